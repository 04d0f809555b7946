#include "cli/help.h"

#include "cli/option_table.h"
#include "cli/usage.h"
#include "input/library_list.h"
#include "kernel/kernel.h"

#include <stdlib.h>

// The width of the column of names, after which an option's help starts.
#define HELP_COLUMN 30

static void print_option(struct sink *out, const struct option_row *row) {
    struct buffer usage = {0};
    if (row->letter != NO_LETTER) {
        buffer_printf(&usage, "  -%c%s", row->letter, row->name ? ", " : "");
    } else {
        buffer_printf(&usage, "      ");
    }
    if (row->name) {
        buffer_printf(&usage, "--%s", row->name);
    }
    const struct option_row *option = option_defining_row(row);
    if (option->flags & OPTIONAL_VALUE) {
        buffer_printf(&usage, "[=%s]", option->value);
    } else if (option->value) {
        buffer_printf(&usage, "=%s", option->value);
    }
    sink_printf(out, "%-*s %s\n", HELP_COLUMN - 1, buffer_string(&usage), row->help);
    free(usage.items);
}

void print_help(struct sink *out, const char *program) {
    sink_printf(out,
                USAGE_LINE
                "Print the lines of each FILE that match PATTERNS, or test each whole FILE.\n"
                "PATTERNS is one pattern a line. FILE may be - for standard input, which is also\n"
                "the default; with -r the default is the working directory.\n",
                program);
    for (size_t i = 0; i < option_row_count; i++) {
        const struct option_row *row = &option_rows[i];
        if (row->flags & IS_HEADING) {
            sink_printf(out, "\n%s\n", row->help);
        } else if (row->help) {
            print_option(out, row);
        }
    }
    sink_printf(out,
                "\nThe exit status is 0 if a line was selected (with --member: if every file is a\n"
                "member), 1 if not, and 2 after an error.\n");
}

static void list_kernels(struct sink *out, enum simd simd, const char *before, const char *after) {
    for (size_t i = 0; kernel_at(i); i++) {
        const struct kernel *kernel = kernel_at(i);
        if (simd_includes(simd, kernel->needs)) {
            sink_printf(out, "%s%s%s", before, kernel->name, after);
        }
    }
}

void print_version(struct sink *out, enum simd simd) {
    sink_printf(out, "pdgrep " PACKAGE_VERSION "\nfeatures:" FEATURES "\nsimd: %s\nkernels:",
                simd_name(simd));
    list_kernels(out, simd, " ", "");
    sink_printf(out, "\n");
    for (size_t i = 0; listed_library_at(i); i++) {
        const struct listed_library *library = listed_library_at(i);
        sink_printf(out, "library for %s: %s, which %s\n", library->feature, library->soname,
                    listed_library_can_be_loaded(library) ? "can be loaded" : "cannot be loaded");
    }
}

void print_kernels(struct sink *out, enum simd simd) {
    list_kernels(out, simd, "", "\n");
}
