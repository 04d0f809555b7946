// Finds the pieces of a pattern: the parts that expansion may have to write in another way.
//
// This is no parser. It knows only where brackets, quotes, comments and groups start and end, and
// how groups are numbered. It leaves all other errors to the regex's own parser.
#ifndef PDGREP_SYNTAX_GROK_PIECES_H
#define PDGREP_SYNTAX_GROK_PIECES_H

#include "syntax/grok/dictionary.h"
#include "syntax/options.h"

// The number of a group that the pattern does not have.
#define NO_GROUP UINT32_MAX

enum piece_kind {
    PIECE_USE,         // %{NAME}. Its number is the definition's index, and its name the field
    PIECE_GROUP_START, // of a group that captures
    PIECE_GROUP_END,   // it has the number and the name of its start

    // References to a group, by its name or else by its number. Group 0 is the whole pattern.
    PIECE_BACK_REFERENCE,
    PIECE_CALL,       // (?1)
    PIECE_IF_SET,     // (?(1)
    PIECE_IF_IN_CALL, // (?(R1)

    // What would change its meaning in a group, or beside other groups.
    PIECE_OCTAL,        // \12, where fewer groups precede it. Its number is the character's code
    PIECE_BRANCH_RESET, // (?|
    PIECE_COMMENT,      // a # and the rest of the line, under the x flag
    PIECE_OPEN_QUOTE,   // the empty end of a pattern that has a \Q with no \E
    PIECE_LONE_CLOSE,   // in an extended regex, a ) that is a character
};

static inline bool piece_is_reference(enum piece_kind kind) {
    return kind >= PIECE_BACK_REFERENCE && kind <= PIECE_IF_IN_CALL;
}

struct piece {
    enum piece_kind kind;
    uint32_t number;
    struct span span;  // in the pattern
    struct bytes name; // empty if there is none
    bool has_x_flag;   // the x flag is on where the piece stands
};

struct pieces {
    VECTOR_OF(struct piece);
};

// Adds the pieces of a definition, in their order. The dialect is Perl or extended. Returns false,
// and fills in the error, if a %{ is wrong, or if the pattern could not stand in a group.
bool pieces_find(struct pieces *pieces, const struct definition *definition,
                 const struct dictionary *dictionary, enum dialect dialect,
                 struct grok_error *error);

#endif
