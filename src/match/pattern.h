// A compiled pattern. It never changes, so any number of threads may share it.
//
// Compiling stops at the NFA, and so never pays for the subset construction. DFAs and prefilters
// are built later, when the plan finds that the input is large enough to pay for them.
#ifndef PDGREP_MATCH_PATTERN_H
#define PDGREP_MATCH_PATTERN_H

#include "automata/nfa.h"
#include "match/backtrack/backtracker.h"
#include "match/parts.h"

struct pattern_options {
    struct syntax_options syntax;
    enum goal goal;  // GOAL_CONTAINS for line search
    int terminator;  // of lines, or NO_TERMINATOR for membership
    bool with_spans; // -o or colours will ask where the matches are
    // For motifs: make `ends` for a regular pattern, even if a backtracker finds its spans.
    bool with_ends;
};

struct pattern {
    struct pattern_options options;
    struct tree tree;
    node_id root;
    struct alphabet *alphabet;
    struct nfa *nfa;
    bool is_regular;   // if not, the NFA accepts too much, and the backtracker or the parts decide
    bool names_cr;     // see syntax_report
    bool names_escape; // see syntax_report
    bool names_raw_bytes;            // see syntax_report
    struct backtracker *backtracker; // NULL if the automata need no help
    // Finds where matches start. NULL unless spans are wanted and the automata find them.
    struct nfa *starts;
    // Finds the latest that a match can end. NULL unless there is `starts`, or `with_ends` asks.
    struct nfa *ends;
    // There are parts only if the list cannot be compiled as one: see parts.h. A part has no parts.
    struct pattern *parts[MOST_PARTS];
    size_t part_count;
};

// What there is to tell the user. Zero it before compiling.
struct compile_report {
    struct syntax_report syntax; // `error` is the reason for a failure
    struct buffer message;       // holds that error's text, where it is not a constant
};

void compile_report_free(struct compile_report *report);

// Returns NULL if the patterns are refused.
struct pattern *pattern_compile(struct pattern_list patterns, const struct pattern_options *options,
                                struct compile_report *report);
void pattern_free(struct pattern *pattern);

// The backtracker that the pattern or one of its parts uses, or NULL.
const struct backtracker *pattern_backtracker(const struct pattern *pattern);

#endif
