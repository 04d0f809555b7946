// What --help, --version and --kernel=list print.
#ifndef PDGREP_CLI_HELP_H
#define PDGREP_CLI_HELP_H

#include "kernel/kernel.h"
#include "output/sink.h"

void print_help(struct sink *out, const char *program);
// Lists the features of this build, and the kernels that run at the given level.
void print_version(struct sink *out, enum simd simd);
// Lists the kernels that run at the given level, one a line.
void print_kernels(struct sink *out, enum simd simd);

#endif
