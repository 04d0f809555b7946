// The plan decides what is worth building for an input, and what runs it. The finders and the
// speculator measure, ask the plan, and do as it says.
//
//   plan.c         threads, memory, the kernel, DFA budgets, and when to try a DFA again
//   line_plan.c    line search: which prefilter, when it gives way, and when a DFA is built
//   stream_plan.c  speculation: how far to look ahead, how to run states, whether to make a map
//   split_plan.c   lists: one union, or a rule set
//   union_plan.c   rule sets: when the union is faster after all
//   costs.h        the costs that those decisions compare
//
// No decision changes an answer.
#ifndef PDGREP_MATCH_PLAN_H
#define PDGREP_MATCH_PLAN_H

#include "automata/decoder.h"
#include "base/once.h"
#include "kernel/scan.h"
#include "match/motif/motif_set.h"
#include "match/pattern.h"
#include "match/prepared_dfa.h"
#include "syntax/capture_pattern.h"

#include <pthread.h>

#define LOOKAHEAD_AUTO SIZE_MAX

// For a user who has asked to see the DFA: some seconds, and 16 million transitions.
#define INSPECTION_BUDGET ((struct budget){(size_t)4e9, 256 * MIB})

// What the user has decided in the plan's place.
struct tuning {
    const struct kernel *kernel; // or NULL. Naming one turns the prefilters off
    enum simd simd;
    size_t lookahead;    // in bytes, or LOOKAHEAD_AUTO
    size_t threads;      // or zero
    size_t cpus;         // that the plan may fill, or zero for all that are usable
    bool always_builds;  // build the DFA however small the input
    bool measures_rules; // keep count of what each rule costs
};

// The last try at building a DFA. Zeroed, there has been none.
struct last_try {
    uint64_t bytes; // the size of input that its budget stood for
};

// A list of patterns that a query asks about, of which any one may match.
struct term {
    struct plan *plan;
    bool is_negated;
};

// What is asked of a text beyond the main patterns. Each plan here lasts as long as the main one.
struct query {
    // The main patterns, each --and, and all of --and-not as one. The start of entries follows
    // them, at the index `count`, with a plan that is NULL without --entries.
    const struct term *terms;
    size_t count;
    // In membership, the first so many terms stand in the place of the main patterns. Each is a
    // check with a verdict of its own, which also needs the terms after them to hold.
    size_t check_count;
    struct plan *shown; // the main patterns and those of --and, if they are wanted for their spans
};

// The patterns of a check, for explaining its failures. An outline is a pattern in which each use
// of a definition is a group that has the definition's name.
struct outlines {
    const struct capture_pattern *items; // of all patterns; NULL unless failures are explained
    struct span own;                     // the indexes of the check's patterns
    struct span required;                // and of those of --and
    bool have_definitions;               // --grok is on
};

struct plan {
    const struct pattern *pattern;
    const struct query *query;      // of which this plan is the first term; or NULL
    const struct motif_set *motifs; // the patterns compiled one by one, for FASTA; or NULL
    const struct bytes *rule_names; // by rule, for the errors of a rule set; or NULL
    const struct capture_pattern *capture_patterns; // by rule; NULL unless captures are wanted
    struct outlines outlines;
    struct tuning tuning;
    const struct scans *scans;
    struct once *rules; // see rules/rule_plan.h; NULL unless the pattern has a rule set

    struct once *references; // see lines/reference_filter.h; NULL unless the pattern has a `source`

    struct once *span_reach; // see spans/span_reach.h; NULL unless the pattern is `with_spans`

    struct once *joints; // see stream/joint_dfa.h; NULL in line search

    // The lock guards the fields after it.
    pthread_mutex_t lock;
    struct prepared_dfa *prepared; // the DFA for streams, whose states all workers agree on
    uint64_t bytes_expected;       // in streams
    struct last_try last_try;
};

// The pattern must outlive the plan.
void plan_init(struct plan *plan, const struct pattern *pattern, const struct tuning *tuning);
void plan_free(struct plan *plan);

static inline bool query_has_entries(const struct query *query) {
    return query->terms[query->count].plan != NULL;
}

static inline bool plan_has_entries(const struct plan *plan) {
    return plan->query && query_has_entries(plan->query);
}

// How many lists of patterns are matched against lines: the terms, and the start of entries.
static inline size_t plan_term_count(const struct plan *plan) {
    return plan->query ? plan->query->count + plan_has_entries(plan) : 1;
}

static inline struct plan *plan_of_term(struct plan *plan, size_t term) {
    return term == 0 ? plan : plan->query->terms[term].plan;
}

static inline bool plan_negates_term(const struct plan *plan, size_t term) {
    return term > 0 && plan->query->terms[term].is_negated;
}

static inline size_t plan_check_count(const struct plan *plan) {
    return plan->query ? plan->query->check_count : 1;
}

// The size to plan for, given an input's size or UINT64_MAX if that is unknown.
uint64_t plan_expected_size(uint64_t size);

// The threads for so many bytes, or for a size of UINT64_MAX the most that there may be.
size_t plan_threads(const struct plan *plan, uint64_t size);
// The threads for a file of this size, or of UINT64_MAX if that is unknown. Many motifs make a
// file worth more threads than its bytes alone would.
size_t plan_threads_for_file(const struct plan *plan, uint64_t size);
// How many of a file's threads the search of one FASTA record of this size is worth.
size_t plan_threads_for_record(const struct plan *plan, size_t size, size_t threads);

// The bytes that one cache or table may take, for one of so many workers.
size_t plan_memory(size_t workers);
// The bytes that the cache of reverse lookahead may take, for one of so many workers.
size_t plan_lookahead_memory(size_t workers);
// The bytes that one motif's lazy DFA may take, for one of so many workers.
size_t plan_motif_memory(const struct motif_set *motifs, size_t workers);

// The kernel that the user named, if it holds such a table, and otherwise the cheapest that does.
const struct priced_kernel *plan_kernel(const struct plan *plan, uint32_t states, uint32_t classes);

// What may be spent on a DFA that would save `saving` nanoseconds on each of so many bytes.
struct budget plan_budget(const struct plan *plan, uint64_t bytes, double saving, size_t workers);
// The part of a budget that is risked where there may be another fast way.
struct budget plan_first_budget(struct budget earned);
// The NFA states that a lazy automaton may visit in building its own, for so many bytes of text.
// Past that, PCRE2 stands in for it where it can.
size_t plan_lazy_work(uint64_t bytes);
// Whether an input of so many bytes has grown enough since the last try to deserve another.
bool plan_may_try_again(struct last_try last_try, uint64_t bytes);
// What to remember of a try for so many bytes.
struct last_try plan_note_try(uint64_t bytes, struct budget budget);

// The NFA's minimal DFA over bytes (see expand.h), or NULL if that is over budget.
struct dfa *plan_build_dfa(const struct nfa *nfa, const struct repertoire *repertoire,
                           struct budget budget);

// As plan_build_dfa, for the part that a lazy DFA has built so far: see dfa_from_lazy.
struct dfa *plan_build_partial_dfa(struct lazy *lazy, const struct repertoire *repertoire,
                                   size_t workers);

// Announces more bytes, like the sample, to be matched as streams. Returns the prepared DFA for
// them, or NULL if they are left to the lazy DFA. Once there is a prepared DFA, it stays.
const struct prepared_dfa *plan_stream_dfa(struct plan *plan, uint64_t bytes, struct bytes sample);

// The bytes that have been announced so far.
uint64_t plan_stream_bytes(struct plan *plan);

// The prepared DFA that ranks use, or NULL if it is over budget. Ranks exchange its states, so all
// must come to the same decision. The budget is therefore the largest, whatever the input's size.
const struct prepared_dfa *plan_agreed_dfa(struct plan *plan);

#endif
