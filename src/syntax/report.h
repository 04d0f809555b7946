// What parsing finds out besides the tree: errors, warnings, and facts about the patterns.
#ifndef PDGREP_SYNTAX_REPORT_H
#define PDGREP_SYNTAX_REPORT_H

#include "base/bytes.h"

#define NO_OFFSET SIZE_MAX

// Something about a pattern, and where in it.
struct remark {
    const char *text; // NULL if there is nothing to say
    size_t pattern;
    size_t offset; // or NO_OFFSET
};

// Facts about one pattern, as bits. They are kept in one byte, which these fill.
enum trait {
    TRAIT_IRREGULAR = 1,          // it has a construct that the tree cannot express
    TRAIT_SPLITS_CHARACTERS = 2,  // an invalid byte in it could be part of a valid character
    TRAIT_WORD_ANCHOR = 4,        // it has a POSIX word anchor, such as \b
    TRAIT_MATCHES_EVERYTHING = 8, // leaving -w and -x aside
    // The tree selects the right lines, but gives other spans than -o must print. In Perl, \K and
    // \Z cause that. In POSIX, GNU grep selects lines with one parser and finds spans with another,
    // and they differ on a repeat operator that has nothing to repeat, and on [A-z] under -i.
    // Parsing again with `for_spans` then gives the tree for the spans.
    TRAIT_SPANS_DIFFER = 16,
    TRAIT_TOO_LARGE_FOR_PCRE = 32, // set by match/pattern.c
    TRAIT_SEES_SEARCH_START = 64,  // it may have \G
    TRAIT_LOOKAROUND = 128,        // its tree has one
};

struct syntax_report {
    struct remark error;
    // GNU grep's second parser would find the error. That parser sees the patterns only if the
    // first has accepted them all, and it is the one that gives the warnings.
    bool error_is_late;
    // The first construct that the tree cannot express. The tree then matches a superset.
    struct remark irregular;
    struct {
        VECTOR_OF(const char *);
    } warnings;
    bool names_cr;
    bool names_escape;
    bool names_raw_bytes; // a NUL, or a byte of the BOMs of UTF-16 and UTF-32
    struct buffer traits; // a set of `enum trait` for each pattern that was parsed
};

void syntax_report_free(struct syntax_report *report);

// Whether any of the patterns that were parsed has the trait.
bool syntax_report_has_trait(const struct syntax_report *report, enum trait trait);

#endif
