// Finds the lines that have one of the pattern's factors. While factors are rare, that is faster
// than any automaton can read the text. A prefilter keeps count of its own cost, and stops when the
// plan finds that too high.
//
// Whether it probes or hashes is chosen by line_plan_choose_prefilter.
#ifndef PDGREP_MATCH_LINES_PREFILTER_H
#define PDGREP_MATCH_LINES_PREFILTER_H

#include "automata/lazy.h"
#include "match/line_plan.h"
#include "match/lines/block.h"
#include "match/lines/hash_filter.h"
#include "match/lines/probe_filter.h"

struct prefilter {
    struct factors *factors;
    const struct scans *scans;
    uint8_t terminator;
    uint32_t longest_match; // in characters
    bool lists_starts;      // its factors are FACTORS_AT_START
    bool hashes;            // `hashed` is in use, and not `probed`
    struct probe_filter probed;
    struct hash_filter hashed;
    // Finds the strays: characters that can be in a match, but that the factors leave out because
    // they have an unusual length (see encoded_set.h). It has no probes if there are none.
    struct probes strays;
    double cost;           // a byte, while nothing is found
    double waste;          // see line_plan_probe_waste
    bool has_every_probe;  // no probe can be added
    bool lists_candidates; // the last text had many: see kernel/candidates.h
    struct u32_list temporary;
};

// A prefilter tuned to the sample, or NULL if the pattern has no factors that one can find.
struct prefilter *prefilter_new(const struct plan *plan, struct bytes sample);
// As prefilter_new, for the factors of any node. It serves only prefilter_list.
struct prefilter *prefilter_of_node(const struct plan *plan, const struct tree *tree, node_id root,
                                    enum factor_place place, struct bytes sample);
void prefilter_free(struct prefilter *filter);

// Adds the ends of a block's matching lines to an empty list, for as long as that costs less a byte
// than `cost_to_beat`. Returns the offset of the first line that it has not dealt with. The lazy
// DFA checks the factors that are not matches by themselves, so lines are left unsure only if they
// have strays, or if it is past its limit of work.
size_t prefilter_run(struct prefilter *filter, struct lazy *lazy, struct block block,
                     double cost_to_beat, struct u32_list *line_ends);

// Replaces the list by the offsets, in order, of a byte of each factor and stray of any text.
// Returns false, with the list unfinished, once that costs more a byte than `cost_to_beat`, where
// each offset costs the caller `cost_of_factor`. Of factors at the start, it lists the first bytes,
// and returns false if the text has a stray.
bool prefilter_list(struct prefilter *filter, struct bytes text, double cost_to_beat,
                    double cost_of_factor, struct u32_list *offsets);

#endif
