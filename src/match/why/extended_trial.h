// Finds out whether a text fails only because its basic regex was meant to be an extended one.
#ifndef PDGREP_MATCH_WHY_EXTENDED_TRIAL_H
#define PDGREP_MATCH_WHY_EXTENDED_TRIAL_H

#include "match/plan.h"
#include "match/why/preceding_text.h"

// It belongs to one thread.
struct extended_trial;

// The plan must have outlines.
struct extended_trial *extended_trial_new(const struct plan *plan);
void extended_trial_free(struct extended_trial *trial);

// Whether -E would take the text further, over the character that was found. That is empty at the
// end of the text. In doubt, the answer is no.
bool extended_trial_gets_further(struct extended_trial *trial, struct preceding_text before,
                                 struct bytes found);

#endif
