// The line that shows how the program is called.
#ifndef PDGREP_CLI_USAGE_H
#define PDGREP_CLI_USAGE_H

#include "search/search.h"

// A format for the program's name.
#define USAGE_LINE "Usage: %s [OPTION]... PATTERNS [FILE]...\n"

// Prints the usage line and a pointer to --help on standard error, and exits.
_Noreturn void die_of_usage(enum exit_status status);

#endif
