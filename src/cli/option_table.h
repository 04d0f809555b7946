// Every option, defined once: its names, its help and its action. The parser and --help read this
// table, and tests/cli/manual.bats holds the manual and the completions to it.
#ifndef PDGREP_CLI_OPTION_TABLE_H
#define PDGREP_CLI_OPTION_TABLE_H

#include "cli/option.h"

// The order is that of --help, and of the possibilities that an ambiguous abbreviation lists.
extern const struct option_row option_rows[];
extern const size_t option_row_count;

// The row that defines an option: the row itself, unless it is an alias.
static inline const struct option_row *option_defining_row(const struct option_row *row) {
    while (row->flags & IS_ALIAS) {
        row--;
    }
    return row;
}

#endif
