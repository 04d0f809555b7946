// Assertions: conditions on the characters on both sides of a position, such as ^ and \b.
//
// Every character is one of six kinds of neighbour. An assertion is the set of the 36 pairs
// (before, after) between which it holds, so the automata need no case for each one.
#ifndef PDGREP_SYNTAX_ASSERTION_H
#define PDGREP_SYNTAX_ASSERTION_H

#include <stdbool.h>
#include <stdint.h>

enum side {
    SIDE_EDGE,    // no character: the start or end of the line, or of the file in membership
    SIDE_NEWLINE, // a newline inside the text
    SIDE_CRLF,    // the CR of a CRLF
    SIDE_WORD,
    // A byte that is invalid in UTF-8 and a letter in Latin-1. As in GNU grep, it is a word
    // character to the POSIX anchors such as \b, but not to -w.
    SIDE_INVALID_LETTER,
    SIDE_OTHER,
    SIDE_COUNT,
};

// Sets of sides.
#define ON(side) (1U << (side))
#define ON_ANY (ON(SIDE_COUNT) - 1)
#define ON_NON_WORD (ON_ANY & ~ON(SIDE_WORD))

typedef uint64_t assertion;

// Holds between any side in the set `before` and any side in the set `after`.
static inline assertion assertion_between(unsigned before, unsigned after) {
    assertion pairs = 0;
    for (unsigned side = 0; side < SIDE_COUNT; side++) {
        if (before & ON(side)) {
            pairs |= (assertion)after << side * SIDE_COUNT;
        }
    }
    return pairs;
}

// The set of sides that may follow the one side `before`.
static inline unsigned assertion_after(assertion pairs, unsigned before) {
    return (unsigned)(pairs >> before * SIDE_COUNT) & ON_ANY;
}

// Whether the assertion holds between two single sides.
static inline bool assertion_holds(assertion pairs, unsigned before, unsigned after) {
    return assertion_after(pairs, before) & ON(after);
}

// The assertion with its two sides swapped, for text that is read backwards.
static inline assertion assertion_mirror(assertion pairs) {
    assertion mirrored = 0;
    for (unsigned side = 0; side < SIDE_COUNT; side++) {
        mirrored |= assertion_between(assertion_after(pairs, side), ON(side));
    }
    return mirrored;
}

// \<, where `word` is the set of sides that count as word characters.
static inline assertion assertion_word_start(unsigned word) {
    return assertion_between(ON_ANY & ~word, word);
}

// \>, where `word` is the set of sides that count as word characters.
static inline assertion assertion_word_end(unsigned word) {
    return assertion_between(word, ON_ANY & ~word);
}

// \b, or \B if `holds` is false. `word` is the set of sides that count as word characters.
static inline assertion assertion_word_boundary(unsigned word, bool holds) {
    const assertion boundary = assertion_word_start(word) | assertion_word_end(word);
    return holds ? boundary : assertion_between(ON_ANY, ON_ANY) & ~boundary;
}

// The anchor ^. As in Perl, no line starts after the newline that ends the text.
static inline assertion assertion_line_start(bool multiline) {
    assertion pairs = assertion_between(ON(SIDE_EDGE), ON_ANY);
    if (multiline) {
        pairs |= assertion_between(ON(SIDE_NEWLINE), ON_ANY & ~ON(SIDE_EDGE));
    }
    return pairs;
}

// The anchor $. With `crlf` it also holds before the CR of a CRLF.
static inline assertion assertion_line_end(bool multiline, bool crlf) {
    unsigned after = ON(SIDE_EDGE);
    if (multiline) {
        after |= ON(SIDE_NEWLINE);
    }
    if (crlf) {
        after |= ON(SIDE_CRLF);
    }
    return assertion_between(ON_ANY, after);
}

#endif
