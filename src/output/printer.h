// The pieces of grep's output formats. What to print, and when, is for the search layer to decide.
#ifndef PDGREP_OUTPUT_PRINTER_H
#define PDGREP_OUTPUT_PRINTER_H

#include "output/colors.h"
#include "output/sink.h"

#define SEPARATOR_SELECTED ':'
#define SEPARATOR_CONTEXT '-'

struct format_options {
    bool only_matches;
    bool line_numbers;
    bool byte_offsets;
    bool initial_tab;
    bool nul_after_name;
    const char *group_separator; // or NULL
    struct colors colors;
};

// Prints for one file.
struct printer {
    const struct format_options *format;
    struct sink *sink;
    struct bytes name;
    bool shows_name;
    size_t number_width; // numbers are padded to it
};

// Under -T, pads numbers to the largest that a file of this size can have.
void printer_fit_numbers(struct printer *printer, uint64_t size);

// Whether lines have anything in front of them.
static inline bool printer_has_prefix(const struct printer *printer) {
    return printer->shows_name || printer->format->line_numbers || printer->format->byte_offsets;
}

// The name and a separator, if names are shown.
void print_name_prefix(const struct printer *printer, uint8_t separator);
// All that stands in front of a line or a match.
void print_prefix(const struct printer *printer, uint64_t line, uint64_t offset, uint8_t separator,
                  bool is_empty);
// "LINE:COLUMN:"
void print_position(const struct printer *printer, uint64_t line, uint64_t column);
// Two numbers, with a tab before, between and after.
void print_columns(const struct printer *printer, uint64_t first, uint64_t second);

void print_color_start(const struct printer *printer, enum color color);
void print_colored(const struct printer *printer, struct bytes text, enum color color);

// Whole lines of output.
void print_name(const struct printer *printer);
void print_count(const struct printer *printer, uint64_t count);
void print_group_separator(const struct printer *printer);

#endif
