// What --help, --version and --kernel=list print.
#ifndef PDGREP_CLI_HELP_H
#define PDGREP_CLI_HELP_H

#include "search/search.h"

void print_help(const char *program);
// Prints a short reminder on standard error, and exits.
_Noreturn void die_of_usage(enum exit_status status);
void print_version(enum simd simd);
void print_kernels(enum simd simd);

#endif
