// Prints one line for a report: its prefix, and its text or its matches, in colour or not.
#ifndef PDGREP_SEARCH_LINES_LINE_PRINTER_H
#define PDGREP_SEARCH_LINES_LINE_PRINTER_H

#include "search/lines/context.h"

// Copies any number of lines at once and returns true, if they need nothing added or checked.
bool print_verbatim(const struct context *context, const struct file_block *lines_in_file,
                    struct span lines);

// Returns false if it had to hide text that is not valid in the locale's encoding.
bool print_line(struct context *context, const struct file_block *lines_in_file, struct span line,
                uint64_t number, bool selected);

#endif
