#include "cli/values.h"

#include <inttypes.h>
#include <string.h>

bool parse_integer(const char *text, int64_t *value) {
    char *end = NULL;
    *value = strtoimax(text, &end, 10);
    return end != text && *end == '\0';
}

bool parse_size(const char *text, uint64_t *value) {
    static const char units[] = "KMG";
    char *end = NULL;
    const int64_t number = strtoimax(text, &end, 10);
    const char *unit = *end != '\0' ? strchr(units, *end) : NULL;
    const unsigned shift = unit ? 10 * (unsigned)(unit - units + 1) : 0;
    *value = number > INT64_MAX >> shift ? INT64_MAX : (uint64_t)number << shift;
    return end != text && number >= 0 && end[unit != NULL] == '\0';
}

static int find(const char *text, const char *words, bool whole) {
    const size_t size = strlen(text);
    int found = -1;
    for (int index = 0; *words != '\0'; index++) {
        const size_t length = strcspn(words, " ");
        if ((whole ? size == length : size <= length) && strncmp(text, words, size) == 0) {
            if (found >= 0) {
                return -1;
            }
            found = index;
        }
        words += length + (words[length] == ' ');
    }
    return found;
}

int find_word(const char *text, const char *words) {
    return find(text, words, true);
}

int find_abbreviation(const char *text, const char *words) {
    return find(text, words, false);
}
