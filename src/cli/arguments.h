// Reads options with getopt_long, from the option table.
#ifndef PDGREP_CLI_ARGUMENTS_H
#define PDGREP_CLI_ARGUMENTS_H

#include "base/bytes.h"

#include <getopt.h>

// arguments_next has said what is wrong.
#define ARGUMENT_INVALID '?'

struct arguments {
    int count;
    char **values;
    struct buffer letters;
    struct {
        VECTOR_OF(struct option);
    } names;
    size_t first_alias; // the names from here on are ours to free
    int digits_in;      // the argument in which the last option was a digit, or zero
};

struct argument {
    int key; // a digit, for each digit of -NUM
    const char *value;
    bool is_long;
    bool continues_number; // it is a digit straight after another
};

void arguments_init(struct arguments *arguments, int count, char **values);
void arguments_free(struct arguments *arguments);
// Returns false after the last option. The operands then start at optind.
bool arguments_next(struct arguments *arguments, struct argument *argument);

#endif
