// What --explain prints.
#ifndef PDGREP_CLI_EXPLAIN_H
#define PDGREP_CLI_EXPLAIN_H

#include "cli/settings.h"

// Plans for the first operand, if that is a regular file, and otherwise for a large input.
void print_explanation(const struct settings *settings, struct plan *plan);

#endif
