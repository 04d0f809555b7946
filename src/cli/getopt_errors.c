#include "cli/getopt_errors.h"

#include "base/complain.h"
#include "cli/fatal.h"

#include <stdlib.h>

// Returns the first option that a name may stand for, or NULL. If the name is an abbreviation, each
// later option that it might also mean is added to `others`.
static const struct option *find_name(const struct option *names, struct bytes name,
                                      struct buffer *others) {
    const struct option *first = NULL;
    for (const struct option *option = names; option->name; option++) {
        if (bytes_equal(bytes_of(option->name), name)) {
            others->count = 0;
            return option;
        }
        if (!bytes_start_with(bytes_of(option->name), name)) {
            continue;
        }
        if (!first) {
            first = option;
        } else if (option->val != first->val) {
            buffer_printf(others, " '--%s'", option->name);
        }
    }
    return first;
}

static struct bytes name_in(const char *argument) {
    return bytes_slice(bytes_of(argument), 2, strcspn(argument, "="));
}

bool long_option_is_ambiguous(const struct option *names, const char *argument) {
    struct buffer others = {0};
    find_name(names, name_in(argument), &others);
    free(others.items);
    return others.count > 0;
}

void complain_of_long_option(const struct option *names, const char *argument) {
    struct buffer others = {0};
    const struct option *option = find_name(names, name_in(argument), &others);
    if (!option) {
        complain(program_name(), "unrecognized option '%s'", argument);
    } else if (others.count > 0) {
        complain(program_name(), "option '%s' is ambiguous; possibilities: '--%s'%s", argument,
                 option->name, buffer_string(&others));
    } else if (option->has_arg == no_argument) {
        complain(program_name(), "option '--%s' doesn't allow an argument", option->name);
    } else {
        complain(program_name(), "option '--%s' requires an argument", option->name);
    }
    free(others.items);
}

void complain_of_unknown_letter(int letter) {
    complain(program_name(), "invalid option -- '%c'", letter);
}

void complain_of_missing_value(int letter) {
    complain(program_name(), "option requires an argument -- '%c'", letter);
}
