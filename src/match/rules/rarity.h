// Estimates how often a gram of a path stands in the input.
//
// The evidence is a sample of the input, and the rules' own strings: what many rules share, such as
// the name of a daemon, is likely to be common in the input too.
#ifndef PDGREP_MATCH_RULES_RARITY_H
#define PDGREP_MATCH_RULES_RARITY_H

#include "match/rules/paths.h"

struct rarity {
    const struct programs *programs;
    uint16_t *counts;   // by the hash of three bytes in a row, or of four
    float share_of_one; // what one of those counts stands for
    float weights[256]; // by byte: by what it multiplies the rate of a gram
    struct set_rarity {
        float weight;
        uint32_t variants;
    } * sets; // by set of the programs
};

// How often a gram stands at a position, and how many spellings it has.
struct estimate {
    float rate;
    float variants;
    bool was_seen; // a part of it is common in the evidence
};

void rarity_init(struct rarity *rarity, const struct programs *programs, struct bytes sample);
void rarity_free(struct rarity *rarity);

// `places` has a bit for each place of the path that is in the gram.
struct estimate rarity_estimate(const struct rarity *rarity, const struct path *path,
                                uint32_t places);

// Just the variants of that estimate.
float rarity_variants(const struct rarity *rarity, const struct path *path, uint32_t places);

#endif
