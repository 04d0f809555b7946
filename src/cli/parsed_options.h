// What the options have said so far. The actions of the option table write it.
#ifndef PDGREP_CLI_PARSED_OPTIONS_H
#define PDGREP_CLI_PARSED_OPTIONS_H

#include "cli/option.h"
#include "cli/settings.h"

// A number of lines of context that no option has given.
#define CONTEXT_UNSET (-1)

enum color_choice {
    COLOR_ALWAYS,
    COLOR_NEVER,
    COLOR_AUTO
};

enum format_choice {
    FORMAT_TEXT,
    FORMAT_JSON,
    FORMAT_GITHUB,
    FORMAT_SARIF
};

static inline bool format_annotates(enum format_choice format) {
    return format == FORMAT_GITHUB || format == FORMAT_SARIF;
}

enum why_choice {
    WHY_FOR_PEOPLE, // on a terminal, and in annotations
    WHY_ALWAYS,
    WHY_NEVER
};

// What the program may do in place of a search for lines.
enum task {
    TASK_EMIT,
    TASK_MEMBER,
    TASK_KEEP_GOING,
    TASK_FASTA,
    TASK_FASTA_MEMBER,
    TASK_COUNT
};

// An option whose meaning depends on no other writes straight into `settings`. The other fields
// wait for the last option, and are then read by option_conflicts.c and derived_settings.c.
struct parsed_options {
    struct settings settings;
    bool has_dialect;
    bool strict;             // -U, or the program is called grep
    bool has_case_option;    // -i or --no-ignore-case
    bool has_member_mode;    // the last --member had a value
    bool has_rules;          // --rules
    bool counts;             // -c
    bool counts_rules;       // --count-rules
    bool quiet;              // -q
    enum listing_kind names; // -l or -L, or else LIST_RESULTS
    const char *entry_start; // --entries, or NULL
    bool keeps_going;        // --keep-going
    enum why_choice why;
    enum color_choice color;
    enum format_choice format;
    int64_t before;  // -B, or CONTEXT_UNSET
    int64_t after;   // -A, or CONTEXT_UNSET
    int64_t context; // -C or -NUM, or CONTEXT_UNSET
    size_t automata; // how many of the pattern sources are from --dfa
    // For each task, the first option that it has no use for. Its row is NULL if there is none.
    struct given_option unsuited[TASK_COUNT];
    // The first option that gives patterns beside the main ones. Its row is NULL if there is none.
    struct given_option first_term;
};

#endif
