// Finds a rule set's lines and spans by the union of its rules, where union_plan.h says so, and
// times that and the split for the plan. The pattern must have `may_unite`.
//
// A finder belongs to one thread.
#ifndef PDGREP_MATCH_RULES_UNION_FINDER_H
#define PDGREP_MATCH_RULES_UNION_FINDER_H

#include "match/rules/rule_finder.h"
#include "match/union_plan.h"

struct union_finder {
    struct rule_finder *by_split; // borrowed

    struct union_plan line_plan;
    struct line_finder *lines; // NULL until it is needed
    struct u32_list ends;      // of a part of the block

    struct union_plan span_plan;
    struct span_finder *spans;               // NULL until it is needed
    struct backtracker_scratch *backtracker; // for `spans`, or NULL
    // The lines whose spans are being timed.
    bool is_timing;
    size_t slice; // the union's, or zero while the split has them
    size_t bytes;
    double started;
};

void union_finder_init(struct union_finder *finder, struct rule_finder *by_split);
void union_finder_free(struct union_finder *finder);

// Announces this thread's share of an input.
void union_finder_expect(struct union_finder *finder, uint64_t bytes);
// Replaces the list by the ends of the block's matching lines.
void union_finder_run(struct union_finder *finder, struct block block, struct u32_list *ends);

// As span_finder_prepare and span_finder_release. Only the lines between the two are timed.
void union_finder_prepare_spans(struct union_finder *finder, struct block block,
                                const struct spans *lines);
void union_finder_release_spans(struct union_finder *finder);
// The union's span finder for the next line, or NULL if that is left to the split.
struct span_finder *union_finder_spans(struct union_finder *finder, size_t line_size);

#endif
