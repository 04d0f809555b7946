// The pieces of text that grep's format and the FASTA table have in common.
#ifndef PDGREP_OUTPUT_PRINTER_H
#define PDGREP_OUTPUT_PRINTER_H

#include "output/results.h"

#define SEPARATOR_SELECTED ':'
#define SEPARATOR_CONTEXT '-'
// The digits of UINT64_MAX.
#define MOST_DIGITS 20

// Writes the number's digits so that they end at `end`, and returns them.
static inline struct bytes spell_number(uint64_t number, uint8_t *end) {
    uint8_t *start = end;
    do {
        *--start = (uint8_t)('0' + number % 10);
        number /= 10;
    } while (number > 0);
    return (struct bytes){start, (size_t)(end - start)};
}

static inline bool has_color(const struct results *results, enum color color) {
    return results->options->colors.of[color].size > 0;
}

// Turns a colour on, and leaves it on.
void print_color_start(const struct results *results, enum color color);
// Turns off whichever colour is on.
void print_color_end(const struct results *results);

static inline void print_colored(const struct results *results, struct bytes text,
                                 enum color color) {
    if (!has_color(results, color)) {
        sink_write(results->sink, text);
        return;
    }
    print_color_start(results, color);
    sink_write(results->sink, text);
    print_color_end(results);
}

// Prints the number, padded with spaces to `width`, and then the separator.
void print_number(const struct results *results, uint64_t number, size_t width, enum color color,
                  uint8_t separator);
// Prints the file's name and the separator, if names are shown.
void print_name_prefix(const struct results *results, uint8_t separator);

// Each of the three functions below prints a whole line, and can stand in a `struct format`.

// Prints "FILE: member", or "FILE:LINE:COLUMN: not a member". A record's id follows FILE, and the
// name of a check comes last. An explanation has lines of its own.
void print_verdict(const struct results *results, const struct verdict_result *verdict);
void print_listed_file(const struct results *results);
void print_count(const struct results *results, uint64_t count);

#endif
