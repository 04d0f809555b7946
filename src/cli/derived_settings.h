// Works out the settings that depend on several options, or on the locale, the environment and
// where the output goes.
#ifndef PDGREP_CLI_DERIVED_SETTINGS_H
#define PDGREP_CLI_DERIVED_SETTINGS_H

#include "cli/parsed_options.h"

// Completes parsed->settings. Call it once the operands are known, and conflicts are refused.
void derive_settings(struct parsed_options *parsed);

#endif
