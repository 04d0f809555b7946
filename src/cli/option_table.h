// Every option, defined once. The parser and --help read this table, and a test holds the manual
// and the completions to it.
#ifndef PDGREP_CLI_OPTION_TABLE_H
#define PDGREP_CLI_OPTION_TABLE_H

#include <stdbool.h>
#include <stddef.h>

// An option that has a letter is known by it. These are the others.
enum {
    OPTION_BINARY_FILES = 256,
    OPTION_CHUNK_SIZE,
    OPTION_COLOR,
    OPTION_DECOMPRESS,
    OPTION_DFA,
    OPTION_EMIT,
    OPTION_ENCODING,
    OPTION_EXCLUDE,
    OPTION_EXCLUDE_DIR,
    OPTION_EXCLUDE_FROM,
    OPTION_EXPLAIN,
    OPTION_FASTA,
    OPTION_GROUP_SEPARATOR,
    OPTION_HELP,
    OPTION_INCLUDE,
    OPTION_KERNEL,
    OPTION_LABEL,
    OPTION_LINE_BUFFERED,
    OPTION_LOOKAHEAD,
    OPTION_MMAP,
    OPTION_NORMALIZE,
    OPTION_NO_GROUP_SEPARATOR,
    OPTION_NO_IGNORE_CASE,
    OPTION_NO_MMAP,
    OPTION_NO_PROGRESS,
    OPTION_PROGRESS,
    OPTION_PROSITE,
    OPTION_SIMD,
    OPTION_SKIP_FREQUENT,
    OPTION_SPARE_CORE,
    OPTION_STATS,
    OPTION_WEIGHTS,
};

enum option_flag {
    OPTIONAL_VALUE = 1, // of the long form; the letter then takes none
    OURS = 2,           // GNU grep does not have it
    LINES_ONLY = 4,     // it means nothing with --member or --fasta
    RECORDS_TOO = 8,    // but this one does with --fasta
    ONE_PROCESS = 16,   // pdgrep-mpi cannot distribute it
};

// A row with no key is a heading, and one with no help is not shown.
struct option_row {
    int key;
    unsigned flags;
    const char *name;  // or NULL
    const char *value; // what --help calls it, or NULL if the option takes none
    const char *help;
};

// NULL past the last.
const struct option_row *option_at(size_t index);
// The first row with this key, or NULL.
const struct option_row *option_with_key(int key);

static inline bool option_has_letter(const struct option_row *row) {
    return row->key > 0 && row->key < OPTION_BINARY_FILES;
}

#endif
