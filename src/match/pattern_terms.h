// Narrows a pattern's language by those of others, for --member with --and and --and-not.
#ifndef PDGREP_MATCH_PATTERN_TERMS_H
#define PDGREP_MATCH_PATTERN_TERMS_H

#include "match/plan.h"

// From now on, a member must also be one of each term, or of none that is negated. All have the
// same options, with GOAL_EXACT or GOAL_WHOLE. The pattern keeps nothing of the terms.
void pattern_add_terms(struct pattern *pattern, const struct term *terms, size_t count);

#endif
