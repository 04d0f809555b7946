#include "output/colors.h"

#define PARAMETER_CHARACTERS "0123456789;"

// The name has two letters. The value's data is NULL if the item has none.
static void apply(struct colors *colors, const char *name, struct bytes value) {
    static const char names[COLOR_COUNT][3] = {
        [COLOR_SELECTED_MATCH] = "ms", [COLOR_CONTEXT_MATCH] = "mc", [COLOR_SELECTED_LINE] = "sl",
        [COLOR_CONTEXT_LINE] = "cx",   [COLOR_FILE_NAME] = "fn",     [COLOR_LINE_NUMBER] = "ln",
        [COLOR_BYTE_OFFSET] = "bn",    [COLOR_SEPARATOR] = "se"};
    const bool both_matches = strncmp(name, "mt", 2) == 0;
    for (size_t color = 0; color < COLOR_COUNT && value.data; color++) {
        if (strncmp(name, names[color], 2) == 0 ||
            (both_matches && color == COLOR_SELECTED_MATCH)) {
            colors->of[color] = value;
        }
    }
    if (both_matches) {
        colors->of[COLOR_CONTEXT_MATCH] = colors->of[COLOR_SELECTED_MATCH];
    }
    colors->swaps_lines |= strncmp(name, "rv", 2) == 0;
    colors->keeps_background |= strncmp(name, "ne", 2) == 0;
}

// Reads NAME or NAME=VALUE items between colons. Stops at one that is malformed, so that nothing
// but digits and semicolons ever reaches the terminal.
static void parse(struct colors *colors, const char *item) {
    for (;;) {
        const size_t name_size = strcspn(item, "=:");
        const char *end = item + name_size;
        struct bytes value = {NULL, 0};
        if (*end == '=') {
            value = (struct bytes){(const uint8_t *)end + 1, strspn(end + 1, PARAMETER_CHARACTERS)};
            end += 1 + value.size;
            if (name_size == 0 || (*end != ':' && *end != '\0')) {
                return;
            }
        }
        if (name_size == 2) {
            apply(colors, item, value);
        }
        if (*end == '\0') {
            return;
        }
        item = end + 1;
    }
}

bool colors_init(struct colors *colors, const char *settings, const char *legacy) {
    *colors = (struct colors){0};
    parse(colors, "mt=01;31:fn=35:ln=32:bn=32:se=36");
    const bool has_legacy =
        legacy && *legacy && legacy[strspn(legacy, PARAMETER_CHARACTERS)] == '\0';
    if (has_legacy) {
        apply(colors, "mt", bytes_of(legacy));
    }
    if (settings) {
        parse(colors, settings);
    }
    return has_legacy && (colors->of[COLOR_SELECTED_MATCH].data == (const uint8_t *)legacy ||
                          colors->of[COLOR_CONTEXT_MATCH].data == (const uint8_t *)legacy);
}
