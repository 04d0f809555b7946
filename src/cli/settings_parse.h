// Turns the command line into settings.
#ifndef PDGREP_CLI_SETTINGS_PARSE_H
#define PDGREP_CLI_SETTINGS_PARSE_H

#include "cli/settings.h"

// Prints a message and exits if the command line is wrong. The invocation must outlast the
// settings.
void settings_parse(struct settings *settings, struct invocation *invocation);

#endif
