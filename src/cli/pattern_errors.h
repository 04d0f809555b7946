// Says what is wrong with the patterns, and where.
#ifndef PDGREP_CLI_PATTERN_ERRORS_H
#define PDGREP_CLI_PATTERN_ERRORS_H

#include "cli/settings.h"

// Prints the report's error as GNU grep would, and those of any later patterns. Unless the program
// is called grep, each is followed by its pattern, with a caret under the place.
void complain_of_patterns(const struct settings *settings, const struct syntax_report *report);
// Prints the report's warnings.
void warn_of_patterns(const struct syntax_report *report);

#endif
