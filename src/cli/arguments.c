#include "cli/arguments.h"

#include "cli/option_table.h"

#include <stdlib.h>

static void add_name(struct arguments *arguments, const char *name, const struct option_row *row) {
    const int takes = row->flags & OPTIONAL_VALUE ? optional_argument : required_argument;
    const struct option option = {name, row->value ? takes : no_argument, NULL, row->key};
    VECTOR_PUSH(&arguments->names, option);
}

// The one option of GNU grep's that an abbreviation stands for there, or NULL.
static const struct option_row *gnu_meaning(const char *prefix, size_t size) {
    const struct option_row *found = NULL;
    for (size_t i = 0; option_at(i); i++) {
        const struct option_row *row = option_at(i);
        if (row->name && !(row->flags & OURS) && strncmp(row->name, prefix, size) == 0) {
            if (found && found->key != row->key) {
                return NULL;
            }
            found = row;
        }
    }
    return found;
}

// Our own options must not make GNU grep's abbreviations ambiguous: --t is still --text. An exact
// name wins over any abbreviation, so each one in use is added as a name.
static void add_gnu_abbreviations(struct arguments *arguments) {
    for (int i = 1; i < arguments->count; i++) {
        const char *text = arguments->values[i];
        const size_t size = strncmp(text, "--", 2) == 0 ? strcspn(text + 2, "=") : 0;
        const struct option_row *row = size > 0 ? gnu_meaning(text + 2, size) : NULL;
        if (row && row->name[size] != '\0') {
            add_name(arguments, copy_string(text + 2, size), row);
        }
    }
}

void arguments_init(struct arguments *arguments, int count, char **values) {
    *arguments = (struct arguments){.count = count, .values = values};
    buffer_add(&arguments->letters, bytes_of("0123456789"));
    for (size_t i = 0; option_at(i); i++) {
        const struct option_row *row = option_at(i);
        if (option_has_letter(row)) {
            buffer_add_byte(&arguments->letters, (uint8_t)row->key);
            buffer_add(&arguments->letters,
                       bytes_of(row->value && !(row->flags & OPTIONAL_VALUE) ? ":" : ""));
        }
        if (row->name) {
            add_name(arguments, row->name, row);
        }
    }
    arguments->first_alias = arguments->names.count;
    add_gnu_abbreviations(arguments);
    VECTOR_PUSH(&arguments->names, (struct option){0});
}

void arguments_free(struct arguments *arguments) {
    for (size_t i = arguments->first_alias; i < arguments->names.count; i++) {
        free((char *)arguments->names.items[i].name);
    }
    free(arguments->names.items);
    free(arguments->letters.items);
}

bool arguments_next(struct arguments *arguments, struct argument *argument) {
    int name = -1;
    const int before = optind;
    const int key = getopt_long(arguments->count, arguments->values,
                                buffer_string(&arguments->letters), arguments->names.items, &name);
    const bool digit = key >= '0' && key <= '9';
    *argument = (struct argument){key, optarg, name >= 0, digit && arguments->digits_in == before};
    // getopt stays on an argument until its last letter. It may also have passed operands to get
    // there, in which case the one before its place is an operand.
    const char *passed = arguments->values[optind - 1];
    const bool finished = optind > before && passed[0] == '-' && passed[1] != '\0';
    arguments->digits_in = digit && !finished ? optind : 0;
    return key != -1;
}
