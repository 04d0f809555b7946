// Hints about patterns that cannot mean what was meant. See search/hints/hint_log.h for what a hint
// is.
#ifndef PDGREP_CLI_PATTERN_HINTS_H
#define PDGREP_CLI_PATTERN_HINTS_H

#include "cli/settings.h"

// Fills in what the hints about files need to know of the patterns' text.
void describe_patterns(struct settings *settings, struct pattern_list patterns);
// Whether hints are wanted, and the pattern names a CR and has a $ that also holds before one.
bool minds_crlf(const struct settings *settings, const struct pattern *pattern,
                struct pattern_list patterns);
// Prints the hints that are due. `traits` has a byte of TRAIT_ bits for each pattern, or is empty
// if the patterns were not parsed together.
void hint_at_patterns(const struct settings *settings, struct pattern_list patterns,
                      struct bytes traits);

// For a search that would print captures, outside -P. Its capture patterns must have been prepared.
void hint_at_lost_fields(const struct settings *settings);

#endif
