// Says what is wrong with the patterns, and where.
#ifndef PDGREP_CLI_PATTERN_ERRORS_H
#define PDGREP_CLI_PATTERN_ERRORS_H

#include "cli/settings.h"

// If the report has an error, prints it as GNU grep would, and those of any later patterns, and
// exits. Unless the program is called grep, each is followed by its pattern, with a caret under the
// place. Otherwise prints the warnings, and prepares the heap for any backtracker.
void act_on_report(const struct settings *settings, const struct syntax_report *report);

#endif
