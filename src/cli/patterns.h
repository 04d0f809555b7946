// Collects the patterns of -e, -f and the first operand, and says where a bad one is.
#ifndef PDGREP_CLI_PATTERNS_H
#define PDGREP_CLI_PATTERNS_H

#include "syntax/syntax.h"

struct pattern_source {
    const char *argument; // the text itself, or the name of a file
    bool is_file;
    struct buffer contents;
    size_t first; // the index of its first pattern
};

struct pattern_sources {
    VECTOR_OF(struct pattern_source);
    struct {
        VECTOR_OF(struct bytes);
    } patterns;
};

// Reads the files, and cuts every source into lines. With `cleans`, a file's byte-order mark and
// the CRs of its line endings are no part of a pattern. Exits if a file cannot be read.
struct pattern_list patterns_load(struct pattern_sources *sources, bool cleans);
void patterns_free(struct pattern_sources *sources);

// Prints the error in GNU grep's form, and below it the pattern with the place marked.
void patterns_complain(const struct pattern_sources *sources, struct remark error,
                       enum encoding encoding);

// The whole of a file, or of standard input for "-". Exits if it cannot be read.
struct buffer read_whole_file(const char *path);

#endif
