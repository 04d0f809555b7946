// Puts an explanation into words. No character of the text can reach a terminal as a control.
#ifndef PDGREP_OUTPUT_EXPLANATION_H
#define PDGREP_OUTPUT_EXPLANATION_H

#include "output/results.h"

// The verdict must have an explanation, and for spell_found and spell_expected one with a place.

// As in "' '" or "end of line".
void spell_found(struct buffer *out, const struct verdict_result *verdict);
// As in "[0-9a-f], end of line or end of file".
void spell_expected(struct buffer *out, const struct verdict_result *verdict);
// As in "found 'x', expected [0-9], in INT".
void spell_reason(struct buffer *out, const struct verdict_result *verdict);

// NULL for CAUSE_UNKNOWN.
const char *words_for_cause(enum likely_cause cause);

// Appends the indented lines that stand under a failure in text.
void spell_explanation(struct buffer *out, const struct verdict_result *verdict);

#endif
