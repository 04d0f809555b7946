// Reads the values of options.
#ifndef PDGREP_CLI_VALUES_H
#define PDGREP_CLI_VALUES_H

#include <stdbool.h>
#include <stdint.h>

// A whole decimal number, which may have a sign. One too large gives the largest.
bool parse_integer(const char *text, int64_t *value);
// The same from zero up, and it may end in K, M or G.
bool parse_size(const char *text, uint64_t *value);
// The index of the text among some words between blanks, or -1.
int find_word(const char *text, const char *words);
// The same for a text that is the start of exactly one of them.
int find_abbreviation(const char *text, const char *words);

#endif
