// The colours of GREP_COLORS, as parameters of the terminal's SGR sequence.
#ifndef PDGREP_OUTPUT_COLORS_H
#define PDGREP_OUTPUT_COLORS_H

#include "base/bytes.h"

enum color {
    COLOR_SELECTED_MATCH,
    COLOR_CONTEXT_MATCH,
    COLOR_SELECTED_LINE,
    COLOR_CONTEXT_LINE,
    COLOR_FILE_NAME,
    COLOR_LINE_NUMBER,
    COLOR_BYTE_OFFSET,
    COLOR_SEPARATOR,
    COLOR_COUNT,
};

// Zeroed, it is no colour at all.
struct colors {
    struct bytes of[COLOR_COUNT]; // empty for none
    bool swaps_lines;             // selected and context lines trade colours
    bool keeps_background;        // leave out "erase to the end of the line"
};

// Takes the values of GREP_COLORS and GREP_COLOR, which may be NULL and must outlive the result.
// Returns whether GREP_COLOR, which is deprecated, had any effect.
bool colors_init(struct colors *colors, const char *settings, const char *legacy);

#endif
