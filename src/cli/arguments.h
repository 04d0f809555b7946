// Splits the command line into options and operands, with getopt_long and the option table.
#ifndef PDGREP_CLI_ARGUMENTS_H
#define PDGREP_CLI_ARGUMENTS_H

#include "base/bytes.h"
#include "cli/option.h"

#include <getopt.h>

// getopt_long keeps its place in globals, so a process reads only one command line.
struct arguments {
    int count;
    char **values;
    struct buffer letters; // getopt_long's string of short options
    struct {
        VECTOR_OF(struct option);
    } names;            // getopt_long's long options: the table's names, then abbreviations
    size_t table_names; // how many of `names` are the table's. The abbreviations are allocated
    int digits_in;      // the index of the argument in which -NUM may go on, or zero
};

// The arguments that are no options. items[count] is NULL.
struct operands {
    char **items;
    size_t count;
};

void arguments_init(struct arguments *arguments, int count, char **values);
void arguments_free(struct arguments *arguments);
// Reads the next option, or returns false after the last one. Prints a message and exits if the
// option is unknown or ambiguous, lacks its value, or has a value that it does not take.
bool arguments_next(struct arguments *arguments, struct given_option *option);
// Call it once arguments_next has returned false.
struct operands arguments_operands(const struct arguments *arguments);

#endif
