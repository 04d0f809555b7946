// The messages of glibc's getopt_long, word for word, but written with complain.
#ifndef PDGREP_CLI_GETOPT_ERRORS_H
#define PDGREP_CLI_GETOPT_ERRORS_H

#include <getopt.h>
#include <stdbool.h>

// Whether an argument that starts with "--" abbreviates several of the names.
bool long_option_is_ambiguous(const struct option *names, const char *argument);
// Says why getopt_long has refused an argument that starts with "--". `names` is the array that
// getopt_long was given.
void complain_of_long_option(const struct option *names, const char *argument);
void complain_of_unknown_letter(int letter);
// Says that the option with this letter needs a value.
void complain_of_missing_value(int letter);

#endif
