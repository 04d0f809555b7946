// A cover of a branch is some points of its program, one of which every match goes through. In a
// row of steps any one point will do; a choice needs a cover of each alternative.
//
// This finds the cover whose keys would cost least, with a given choice of passes.
#ifndef PDGREP_MATCH_RULES_COVER_H
#define PDGREP_MATCH_RULES_COVER_H

#include "match/rules/pass.h"
#include "match/rules/rarity.h"
#include "match/rules/rule_set.h"

#define LEAST_EFFORT 2

struct cover_search {
    const struct rule_set *set;
    struct rarity rarity;
    // The points of one row that are weighed, not counting those that are known to be common.
    size_t effort;
    float low_cost;      // the search in a row ends at a cover that costs no more
    float most_variants; // of one key

    // By the hash of a head: how many of the covers taken so far have it.
    uint8_t *uses;
    unsigned uses_shift;
    uint32_t counted_every; // only one branch in so many is counted there
    float share_of_use;     // the share of all branches that one use stands for

    struct pass_shapes passes;
    struct pass_facts {
        uint32_t covered; // see gram_shape_covers
        uint32_t reach;
        uint64_t ignored_in_head;
    } facts[MOST_PASSES];
    struct keyed_points cover; // the last that was found
    struct paths straight;     // scratch space
    struct paths forked;       // scratch space
};

void cover_search_init(struct cover_search *search, const struct rule_set *set,
                       struct bytes sample);
void cover_search_free(struct cover_search *search);

// Makes a shape the pass with this index, and the last of them.
void cover_search_set_pass(struct cover_search *search, size_t index, struct pass_shape shape);

// Leaves a branch's best cover in `cover`, and returns its cost in nanoseconds a byte of input, or
// COST_IMPOSSIBLE. `passes` has a bit for each pass that may be used.
float cover_find(struct cover_search *search, uint32_t branch, uint32_t passes);

// Notes that `cover` will be used for its branch. Later covers then avoid its heads.
void cover_take(struct cover_search *search, uint32_t branch);

#endif
