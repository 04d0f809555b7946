// The way in to this layer: patterns in any dialect become one tree.
#ifndef PDGREP_SYNTAX_SYNTAX_H
#define PDGREP_SYNTAX_SYNTAX_H

#include "syntax/tree.h"

#define SYNTAX_MAX_NESTING 1000
#define SYNTAX_MAX_REPEAT 32767 // RE_DUP_MAX
// NFA states that repeat counts may add to what the patterns' own length explains.
#define SYNTAX_MAX_EXPANSION ((size_t)4 << 20)

#define NO_OFFSET SIZE_MAX

enum dialect {
    DIALECT_BASIC,
    DIALECT_EXTENDED,
    DIALECT_FIXED,
    DIALECT_PERL,
    DIALECT_PROSITE,
    DIALECT_GRAIL, // each pattern is the whole text of an automaton
};

struct pattern_list {
    const struct bytes *items;
    size_t count;
};

// Adds the characters of a Perl property such as \p{Greek}. Returns false if it cannot.
typedef bool property_resolver(struct u32_list *set, struct bytes escape, enum encoding encoding,
                               bool ignore_case);

struct syntax_options {
    enum dialect dialect;
    enum encoding encoding;
    bool ignore_case;
    bool whole_words;
    bool whole_lines;
    bool multiline;      // the text is a whole file, in which newline is an ordinary character
    bool matches_to_end; // only a match that ends where that file does is of any use
    bool crlf;           // $ also holds before the CR of a CRLF
    bool strict;         // refuse what GNU grep refuses, even where the meaning is plain
    bool for_spans;      // see syntax_report.spans_differ
    property_resolver *resolve_property;
};

// Something about a pattern, and where in it.
struct remark {
    const char *text; // NULL if there is nothing to say
    size_t pattern;
    size_t offset; // or NO_OFFSET
};

// What one pattern is like.
enum trait {
    TRAIT_IRREGULAR = 1,
    TRAIT_SPLITS_CHARACTERS = 2,  // an invalid byte in it could be part of a valid character
    TRAIT_WORD_ANCHOR = 4,        // a POSIX one, such as \b
    TRAIT_MATCHES_EVERYTHING = 8, // unless -w or -x confines it
};

struct syntax_report {
    struct remark error;
    // GNU grep's second parser would find the error. It gets to see the patterns only if the first
    // has accepted all, and it is the one that gives the warnings.
    bool error_is_late;
    // The first construct that the tree cannot express. The tree then matches a superset.
    struct remark irregular;
    struct {
        VECTOR_OF(const char *);
    } warnings;
    // GNU grep selects lines with one parser and finds -o spans with another. They differ on a
    // repeat operator that has nothing to repeat, and on [A-z] under -i. Parsing again with
    // `for_spans` gives the second.
    bool spans_differ;
    bool names_cr;
    bool names_escape;
    bool names_raw_bytes; // a NUL, or a byte of the marks of UTF-16 and UTF-32
    struct buffer traits; // a set of them for each pattern that was parsed
};

void syntax_report_free(struct syntax_report *report);

// Parses the union of the patterns. The result means nothing if report->error is set.
// Patterns in UTF-8 may be parsed into a tree of ENCODING_BYTES, unless they look at words.
node_id syntax_parse(struct tree *tree, struct pattern_list patterns,
                     const struct syntax_options *options, struct syntax_report *report);

// Whether a backslash stands anywhere before a character of this range, whatever it means there.
bool syntax_may_have_escape(struct bytes pattern, uint8_t first, uint8_t last);

#endif
