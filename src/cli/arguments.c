#include "cli/arguments.h"

#include "base/invariant.h"
#include "cli/getopt_errors.h"
#include "cli/option_table.h"
#include "cli/usage.h"

#include <limits.h>
#include <stdlib.h>

// getopt_long returns a key: one of these two errors, an option's letter, or for a long name
// FIRST_NAME_KEY plus the index of the row that defines the option. All names of one option have
// one key, so an abbreviation of several of them is not ambiguous.
#define KEY_INVALID '?'
#define KEY_VALUE_MISSING ':'
#define FIRST_NAME_KEY (UCHAR_MAX + 1)

static bool is_digit_key(int key) {
    return key >= '0' && key <= '9';
}

static const struct option_row *row_of_name_key(int key) {
    return &option_rows[key - FIRST_NAME_KEY];
}

static const struct option_row *row_of_letter_key(int key) {
    const int letter = is_digit_key(key) ? ANY_DIGIT : key;
    size_t index = 0;
    while (option_rows[index].letter != letter) {
        index++;
        ASSERT(index < option_row_count); // getopt_long knows only the table's letters
    }
    return &option_rows[index];
}

static int has_arg_of(const struct option_row *row) {
    if (!row->value) {
        return no_argument;
    }
    return row->flags & OPTIONAL_VALUE ? optional_argument : required_argument;
}

static void add_letter(struct buffer *letters, const struct option_row *row) {
    if (row->letter == ANY_DIGIT) {
        buffer_add(letters, bytes_of("0123456789"));
        return;
    }
    buffer_add_byte(letters, (uint8_t)row->letter);
    if (has_arg_of(row) == required_argument) {
        buffer_add_byte(letters, ':');
    }
}

// `row` must define the option, and be no alias.
static void add_name(struct arguments *arguments, const char *name, const struct option_row *row) {
    const int key = FIRST_NAME_KEY + (int)(row - option_rows);
    const struct option option = {.name = name, .has_arg = has_arg_of(row), .val = key};
    VECTOR_PUSH(&arguments->names, option);
}

// The name that a prefix would mean without the options that have any of these flags, or NULL if it
// would mean none or several.
static const struct option *meaning_without(const struct arguments *arguments, unsigned flags,
                                            const char *prefix, size_t size) {
    const struct option *found = NULL;
    for (size_t i = 0; i < arguments->table_names; i++) {
        const struct option *option = &arguments->names.items[i];
        const bool is_left_out = row_of_name_key(option->val)->flags & flags;
        if (is_left_out || strncmp(option->name, prefix, size) != 0) {
            continue;
        }
        if (found && found->val != option->val) {
            return NULL;
        }
        found = option;
    }
    return found;
}

// An option must not make an older abbreviation ambiguous: --t is still GNU grep's --text, and --en
// is still --encoding. An exact name wins over any abbreviation, so an abbreviation that is in use
// is added as a name.
static void add_older_abbreviation(struct arguments *arguments, const char *argument) {
    if (strncmp(argument, "--", 2) != 0) {
        return;
    }
    const char *prefix = argument + 2;
    const size_t size = strcspn(prefix, "=");
    if (size == 0) {
        return;
    }
    const struct option *meaning = meaning_without(arguments, OURS, prefix, size);
    if (!meaning) {
        meaning = meaning_without(arguments, NEWER, prefix, size);
    }
    if (meaning && meaning->name[size] != '\0') {
        add_name(arguments, copy_string(prefix, size), row_of_name_key(meaning->val));
    }
}

void arguments_init(struct arguments *arguments, int count, char **values) {
    *arguments = (struct arguments){.count = count, .values = values};
    // With this character first, getopt_long tells a missing value from other errors. It also
    // prints no messages, which a non-blocking standard error could lose.
    buffer_add_byte(&arguments->letters, KEY_VALUE_MISSING);
    for (size_t i = 0; i < option_row_count; i++) {
        const struct option_row *row = &option_rows[i];
        if (row->letter != NO_LETTER) {
            add_letter(&arguments->letters, row);
        }
        if (row->name) {
            add_name(arguments, row->name, option_defining_row(row));
        }
    }
    arguments->table_names = arguments->names.count;
    for (int i = 1; i < count; i++) {
        add_older_abbreviation(arguments, values[i]);
    }
    VECTOR_PUSH(&arguments->names, (struct option){0});
}

void arguments_free(struct arguments *arguments) {
    for (size_t i = arguments->table_names; i < arguments->names.count; i++) {
        free((char *)arguments->names.items[i].name);
    }
    free(arguments->names.items);
    free(arguments->letters.items);
}

// The argument that getopt_long has just read to its end, or NULL if more letters follow in it.
// optind stays on an argument until its last letter. It also moves when getopt_long steps over
// operands, and the argument before optind is then an operand.
static const char *finished_argument(const struct arguments *arguments, int optind_before) {
    const char *passed = arguments->values[optind - 1];
    const bool is_operand = passed[0] != '-' || passed[1] == '\0';
    return optind > optind_before && !is_operand ? passed : NULL;
}

// Where a prefix is ambiguous among GNU grep's names alone, the message lists those, as GNU grep's
// does.
static void complain_of_name(const struct arguments *arguments, const char *argument) {
    struct option *gnu_names = allocate_zeroed(arguments->table_names + 1, sizeof *gnu_names);
    for (size_t i = 0, count = 0; i < arguments->table_names; i++) {
        if (!(row_of_name_key(arguments->names.items[i].val)->flags & OURS)) {
            gnu_names[count++] = arguments->names.items[i];
        }
    }
    const bool is_gnus = long_option_is_ambiguous(gnu_names, argument);
    complain_of_long_option(is_gnus ? gnu_names : arguments->names.items, argument);
    free(gnu_names);
}

// `finished` is the result of finished_argument.
static _Noreturn void die_of_error(const struct arguments *arguments, int key,
                                   const char *finished) {
    if (finished && finished[1] == '-') {
        complain_of_name(arguments, finished);
    } else if (key == KEY_VALUE_MISSING) {
        complain_of_missing_value(optopt);
    } else {
        complain_of_unknown_letter(optopt);
    }
    die_of_usage(STATUS_TROUBLE);
}

bool arguments_next(struct arguments *arguments, struct given_option *option) {
    const int optind_before = optind;
    const int key = getopt_long(arguments->count, arguments->values,
                                buffer_string(&arguments->letters), arguments->names.items, NULL);
    if (key == -1) {
        return false;
    }
    const char *finished = finished_argument(arguments, optind_before);
    if (key == KEY_INVALID || key == KEY_VALUE_MISSING) {
        die_of_error(arguments, key, finished);
    }

    *option = (struct given_option){.value = optarg};
    if (key >= FIRST_NAME_KEY) {
        option->row = row_of_name_key(key);
    } else {
        option->row = row_of_letter_key(key);
        option->letter = (char)key;
    }
    option->continues_number = is_digit_key(key) && arguments->digits_in == optind_before;
    const bool number_may_go_on = is_digit_key(key) && !finished;
    arguments->digits_in = number_may_go_on ? optind : 0;
    return true;
}

struct operands arguments_operands(const struct arguments *arguments) {
    return (struct operands){arguments->values + optind, (size_t)(arguments->count - optind)};
}
