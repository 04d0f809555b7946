// The plan's last decision about a rule set: whether one thread goes back to the union of its
// rules.
//
// The split is fast where keys are rare. In a list of common words they are not, and the union's
// lazy DFA, which never grows large there, is several times faster. For other sets it thrashes.
// Only a try can tell which, so both are timed. Where the split is slow, the union may fall behind
// it by a share of the time that it could save, and it stays for as long as it is ahead.
#ifndef PDGREP_MATCH_UNION_PLAN_H
#define PDGREP_MATCH_UNION_PLAN_H

#include "match/rules/rule_set.h"

enum union_task {
    TASK_FIND_LINES,
    TASK_FIND_SPANS
};

// The speed of the split or of the union. It is measured in rounds, each of a fraction of a
// millisecond or more.
struct timed_rounds {
    double costs[3]; // of the last rounds, in nanoseconds a byte
    size_t count;
    double last_nanoseconds; // that the last round took
    double nanoseconds;      // of the round in hand
    uint64_t bytes;          // of the round in hand
};

struct union_plan {
    double best_cost;    // that can be hoped of the union, in nanoseconds a byte
    double cost_of_size; // what a large union adds to `best_cost`, unless its keys are common
    double build_cost;   // of the union, in nanoseconds. All threads wait for that
    uint64_t bytes_seen;

    // Set by the caller.
    uint64_t bytes_expected; // in all, or zero
    double cost_of_keys;     // of the split, as estimated
    bool has_groups;         // some branches of the split have no keys

    struct timed_rounds of_split;
    struct timed_rounds of_union;
    double loss; // the nanoseconds by which the union is behind; negative if it has gained
    uint64_t bytes_behind;  // that it has taken since it was last ahead
    double since_split_ran; // in nanoseconds
    size_t slice;           // the bytes that the union takes at a time
};

void union_plan_init(struct union_plan *plan, const struct rule_set *set, enum union_task task);

// Whether the union has lately been clearly the faster.
bool union_plan_is_ahead(const struct union_plan *plan);
// About how many bytes the union is to take next. Zero leaves the text to the split.
size_t union_plan_next_slice(const struct union_plan *plan);

void union_plan_note_split(struct union_plan *plan, size_t bytes, double nanoseconds);
void union_plan_note_union(struct union_plan *plan, size_t bytes, double nanoseconds);

#endif
