#include "cli/help.h"

#include "base/complain.h"
#include "cli/fatal.h"
#include "cli/option_table.h"
#include "kernel/kernel.h"

#include <stdio.h>

#define USAGE "Usage: %s [OPTION]... PATTERNS [FILE]...\n"
#define HELP_COLUMN 30

static void print_option(const struct option_row *row) {
    const bool lettered = option_has_letter(row) && option_with_key(row->key) == row;
    int width = lettered ? printf("  -%c%s", row->key, row->name ? ", " : "") : printf("      ");
    if (row->name) {
        width += printf("--%s", row->name);
    }
    if (row->value) {
        width += printf(row->flags & OPTIONAL_VALUE ? "[=%s]" : "=%s", row->value);
    }
    printf("%*s%s\n", MAX(HELP_COLUMN - width, 1), "", row->help);
}

void print_help(const char *program) {
    printf(USAGE "Print the lines of each FILE that match PATTERNS, or test each whole FILE.\n"
                 "PATTERNS is one pattern a line. FILE may be - for standard input, which is also\n"
                 "the default; with -r the default is the working directory.\n",
           program);
    for (size_t i = 0; option_at(i); i++) {
        const struct option_row *row = option_at(i);
        if (row->key == 0) {
            printf("\n%s\n", row->help);
        } else if (row->help) {
            print_option(row);
        }
    }
    printf("\nThe exit status is 0 if a line was selected (with --member: if every file is a\n"
           "member), 1 if not, and 2 after an error.\n");
}

void die_of_usage(enum exit_status status) {
    stderr_printf(USAGE "Try '%s --help' for more information.\n", program_name(), program_name());
    leave((int)status);
}

static void list_kernels(enum simd simd, const char *before, const char *after) {
    for (size_t i = 0; kernel_at(i); i++) {
        if (simd_includes(simd, kernel_at(i)->needs)) {
            printf("%s%s%s", before, kernel_at(i)->name, after);
        }
    }
}

void print_version(enum simd simd) {
    printf("pdgrep " PACKAGE_VERSION "\nfeatures:" FEATURES "\nsimd: %s\nkernels:",
           simd_name(simd));
    list_kernels(simd, " ", "");
    printf("\n");
}

void print_kernels(enum simd simd) {
    list_kernels(simd, "", "\n");
}
