// Finds the definitions, such as TIMESTAMP_ISO8601, that a text was in when it failed.
#ifndef PDGREP_MATCH_WHY_DEFINITION_FINDER_H
#define PDGREP_MATCH_WHY_DEFINITION_FINDER_H

#include "base/expected.h"
#include "match/plan.h"
#include "match/why/preceding_text.h"

struct definition_names {
    VECTOR_OF(struct bytes);
};

// It belongs to one thread.
struct definition_finder;

// The plan must have outlines. `memory` limits the cache.
struct definition_finder *definition_finder_new(const struct plan *plan, size_t memory);
void definition_finder_free(struct definition_finder *finder);

// Adds the names, from the innermost outwards. Where the text leaves several definitions open, only
// those around all of them are named.
void definition_finder_run(struct definition_finder *finder, struct preceding_text before,
                           const struct expected *expected, struct definition_names *names);

#endif
