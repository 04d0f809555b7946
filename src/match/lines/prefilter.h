// Finds the lines that have one of the pattern's factors, much faster than any automaton can read
// them, so long as factors are rare. It keeps count of its own cost, and stops when they are not.
#ifndef PDGREP_MATCH_LINES_PREFILTER_H
#define PDGREP_MATCH_LINES_PREFILTER_H

#include "automata/lazy.h"
#include "match/lines/block.h"
#include "match/lines/hash_filter.h"
#include "match/lines/probe_filter.h"
#include "match/plan.h"

struct prefilter {
    struct factors *factors;
    const struct scans *scans;
    uint8_t terminator;
    uint32_t longest_match; // in characters
    bool hashes;            // which of the next two is in use
    struct probe_filter probed;
    struct hash_filter hashed;
    struct probes strays; // none if the factors have no strays
    double cost;          // a byte, while nothing is found
    double waste; // what false candidates have cost lately, beyond the price of one more probe
    bool has_every_probe; // there is no probe to add
    struct u32_list scratch;
};

// Tuned to the sample. NULL if the pattern has no factors.
struct prefilter *prefilter_new(const struct plan *plan, struct bytes sample);
void prefilter_free(struct prefilter *filter);

// Adds the hits of a block to an empty list, for as long as that costs less a byte than `rival`.
// Returns the offset of the first line that it has not dealt with. The lazy DFA judges the factors
// that are not matches by themselves, so only lines with strays are left unsure.
size_t prefilter_run(struct prefilter *filter, struct lazy *lazy, struct block block,
                     double cost_to_beat, struct u32_list *line_ends);

#endif
