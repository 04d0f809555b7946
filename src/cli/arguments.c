#include "cli/arguments.h"

#include "base/complain.h"
#include "cli/fatal.h"
#include "cli/option_table.h"

#include <stdlib.h>

// What getopt_long returns for a missing value, if its letters start with the same character.
#define VALUE_MISSING ':'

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
    // This also silences getopt_long, whose messages a non-blocking standard error may lose.
    buffer_add_byte(&arguments->letters, VALUE_MISSING);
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

// Returns the option that a name stands for, or NULL. If the name is an abbreviation, each later
// option that it might also mean is added to `others`.
static const struct option *find_name(const struct arguments *arguments, struct bytes name,
                                      struct buffer *others) {
    const struct option *first = NULL;
    for (const struct option *option = arguments->names.items; option->name; option++) {
        if (bytes_equal(bytes_of(option->name), name)) {
            others->count = 0;
            return option;
        }
        if (!bytes_start_with(bytes_of(option->name), name)) {
            continue;
        }
        if (!first) {
            first = option;
        } else if (option->val != first->val || option->has_arg != first->has_arg) {
            buffer_printf(others, " '--%s'", option->name);
        }
    }
    return first;
}

// The messages here and in complain_of_letter are those of glibc's getopt_long.
static void complain_of_name(const struct arguments *arguments, const char *text) {
    const struct bytes name = bytes_slice(bytes_of(text), 2, strcspn(text, "="));
    struct buffer others = {0};
    const struct option *option = find_name(arguments, name, &others);
    if (!option) {
        complain(program_name(), "unrecognized option '%s'", text);
    } else if (others.count > 0) {
        complain(program_name(), "option '%s' is ambiguous; possibilities: '--%s'%s", text,
                 option->name, buffer_string(&others));
    } else if (option->has_arg == no_argument) {
        complain(program_name(), "option '--%s' doesn't allow an argument", option->name);
    } else {
        complain(program_name(), "option '--%s' requires an argument", option->name);
    }
    free(others.items);
}

static void complain_of_letter(int key, int letter) {
    const char *problem = key == VALUE_MISSING ? "option requires an argument" : "invalid option";
    complain(program_name(), "%s -- '%c'", problem, letter);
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
    if (key == ARGUMENT_INVALID || key == VALUE_MISSING) {
        argument->key = ARGUMENT_INVALID;
        if (finished && passed[1] == '-') {
            complain_of_name(arguments, passed);
        } else {
            complain_of_letter(key, optopt);
        }
    }
    return key != -1;
}
