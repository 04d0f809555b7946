// Runs a program by backtracking. That builds nothing, and on real rules is several times faster
// than a DFA: strings are compared a word at a time, and most runs fail within a few bytes.
//
// Backtracking can take exponential time, so a run has a budget, and gives up when that is spent.
// The caller then asks an automaton.
#ifndef PDGREP_MATCH_RULES_PROGRAM_RUN_H
#define PDGREP_MATCH_RULES_PROGRAM_RUN_H

#include "match/rules/program.h"

// Where matches are sought: a line without its terminator, or in membership a piece of a file.
// Assertions also see the characters on either side, if the text has them.
struct subject {
    struct bytes text;
    struct span span; // of the text. It starts and ends between characters
    bool is_ascii;    // false is always safe
};

struct program_run {
    const struct programs *programs;
    struct subject subject;
    // What the run may still spend, in units of about a nanosecond. If it is negative afterwards,
    // the run has given up, and its answer means nothing.
    int64_t budget;

    // Set by the functions below.
    unsigned depth;
    enum wanted_end {
        WANT_ANY,
        WANT_FURTHEST,
        WANT_PERLS
    } wanted;
    size_t end;          // the best so far, or SIZE_MAX
    bool has_other_ends; // after program_furthest_end: that may not be the only end
};

// Whether the program can be read from a point to one of its ends, at a position of the text. Those
// are the two halves of a match.
bool program_matches_from(struct program_run *run, enum direction direction, struct point point,
                          size_t position);
// The furthest position where such a half can end, or SIZE_MAX if there is none.
size_t program_furthest_end(struct program_run *run, enum direction direction, struct point point,
                            size_t position);
// The end of the match that Perl prefers among those at a position, or SIZE_MAX if there is none.
size_t program_perl_end(struct program_run *run, uint32_t first_step, size_t position);

#endif
