// What --help, --version and --kernel=list print.
#ifndef PDGREP_CLI_HELP_H
#define PDGREP_CLI_HELP_H

#include "output/sink.h"
#include "search/search.h"

void print_help(struct sink *out, const char *program);
// Prints a short reminder on standard error, and exits.
_Noreturn void die_of_usage(enum exit_status status);
void print_version(struct sink *out, enum simd simd);
void print_kernels(struct sink *out, enum simd simd);

#endif
