#include "cli/values.h"

#include <inttypes.h>
#include <string.h>
#include <strings.h>

bool parse_integer(const char *text, int64_t *value) {
    char *end = NULL;
    *value = strtoimax(text, &end, 10);
    return end != text && *end == '\0';
}

// The power of two that a unit stands for, or zero if the letter is no unit.
static unsigned unit_shift(char letter) {
    switch (letter) {
    case 'K':
        return 10;
    case 'M':
        return 20;
    case 'G':
        return 30;
    default:
        return 0;
    }
}

bool parse_size(const char *text, uint64_t *value) {
    char *end = NULL;
    const int64_t number = strtoimax(text, &end, 10);
    const unsigned shift = unit_shift(*end);
    const char *rest = shift > 0 ? end + 1 : end;
    const bool overflows = number > (INT64_MAX >> shift);
    *value = overflows ? INT64_MAX : (uint64_t)number << shift;
    return end != text && number >= 0 && *rest == '\0';
}

const struct choice *find_choice(const struct choice *choices, const char *text) {
    for (const struct choice *choice = choices; choice->word; choice++) {
        if (strcmp(choice->word, text) == 0) {
            return choice;
        }
    }
    return NULL;
}

const struct choice *find_choice_in_any_case(const struct choice *choices, const char *text) {
    for (const struct choice *choice = choices; choice->word; choice++) {
        if (strcasecmp(choice->word, text) == 0) {
            return choice;
        }
    }
    return NULL;
}

const struct choice *find_abbreviated_choice(const struct choice *choices, const char *text) {
    const struct choice *found = NULL;
    for (const struct choice *choice = choices; choice->word; choice++) {
        if (strncmp(choice->word, text, strlen(text)) == 0) {
            if (found) {
                return NULL;
            }
            found = choice;
        }
    }
    return found;
}
