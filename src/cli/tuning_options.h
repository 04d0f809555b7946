// The options that GNU grep lacks, and that choose how to search rather than what for.
#ifndef PDGREP_CLI_TUNING_OPTIONS_H
#define PDGREP_CLI_TUNING_OPTIONS_H

#include "cli/arguments.h"
#include "cli/settings.h"

// All of these exit if something is wrong.
struct tuning default_tuning(void);
void apply_tuning_option(struct settings *settings, struct argument option);
// Once all options are known.
void settle_tuning(struct settings *settings, bool is_mpi);

#endif
