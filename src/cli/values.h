// Reads the values of options: numbers, and words from a fixed list.
#ifndef PDGREP_CLI_VALUES_H
#define PDGREP_CLI_VALUES_H

#include <stdbool.h>
#include <stdint.h>

// Reads a whole decimal number, which may have a sign. A number out of range gives the nearest one
// that fits. Returns false if the text is anything else.
bool parse_integer(const char *text, int64_t *value);
// Reads a whole decimal number from zero up, which may end in K, M or G. A number above INT64_MAX
// gives INT64_MAX. Returns false if the text is anything else, and *value is then read from as much
// of its start as is a number.
bool parse_size(const char *text, uint64_t *value);

// A word that the user may write, and the enumerator that it stands for. An array of choices ends
// with one whose word is NULL.
struct choice {
    const char *word;
    int value;
};

// The choice whose word is the text, or NULL.
const struct choice *find_choice(const struct choice *choices, const char *text);
// The choice whose word is the text in capital or small letters, or NULL.
const struct choice *find_choice_in_any_case(const struct choice *choices, const char *text);
// The choice whose word starts with the text, or NULL unless there is exactly one.
const struct choice *find_abbreviated_choice(const struct choice *choices, const char *text);

#endif
