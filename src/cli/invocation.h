// All that the settings are made from, besides the environment and the locale.
//
// The ranks of pdgrep-mpi repeat rank 0's invocation, and so come to the same settings by the same
// code, whatever the options. For that to hold, no code that makes settings may ask the system for
// anything that is not here.
#ifndef PDGREP_CLI_INVOCATION_H
#define PDGREP_CLI_INVOCATION_H

#include "base/bytes.h"

// Where standard output goes.
enum destination {
    TO_TERMINAL,
    TO_NULL_DEVICE,
    TO_ELSEWHERE,
};

struct invocation {
    int argc;
    char **argv; // which parsing reorders
    enum destination destination;
    bool is_mpi;
    // Rank 0 has made its settings from this invocation, which therefore has no mistake, and has
    // given the warnings.
    bool is_repeated;
    // Under MPI, the contents of the files that options name, in the order in which they are read.
    struct buffer files;
    size_t files_taken; // the bytes of `files` that a repeat has used
};

// The invocation of this process.
struct invocation invocation_of(int argc, char **argv);

// read_whole_file, for a file that an option names.
struct buffer invocation_read_file(struct invocation *invocation, const char *path,
                                   bool decompresses);
// Writes "program: text" and a newline to standard error, unless the invocation is repeated.
PRINTF_LIKE(2) void invocation_warn(const struct invocation *invocation, const char *format, ...);

#endif
