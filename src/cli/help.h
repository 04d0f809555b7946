// What --help, --version and --kernel=list print.
#ifndef PDGREP_CLI_HELP_H
#define PDGREP_CLI_HELP_H

#include "kernel/simd.h"

void print_help(const char *program);
// On standard error.
void print_usage_hint(const char *program);
void print_version(enum simd simd);
void print_kernels(enum simd simd);

#endif
