// The settings while options are still being read. Private to this layer.
#ifndef PDGREP_CLI_PARSED_OPTIONS_H
#define PDGREP_CLI_PARSED_OPTIONS_H

#include "cli/arguments.h"
#include "cli/settings.h"

#define UNSET (-1)

enum color_choice {
    COLOR_ALWAYS,
    COLOR_NEVER,
    COLOR_AUTO
};

// What is known only until the last option has been read.
struct parsed_options {
    struct settings *settings;
    bool is_mpi;
    bool has_dialect;
    bool strict;
    bool has_case_option;
    bool has_member_mode;
    bool counts;
    bool quiet;
    enum listing_kind names; // LIST_RESULTS without -l or -L
    enum color_choice color;
    int64_t before;
    int64_t after;
    int64_t context;
    size_t automata; // the pattern sources that --dfa has added
    // The first option that --member, or --fasta, has no use for.
    struct argument not_for_member;
    struct argument not_for_fasta;
};

bool is_member_mode(const char *word);
// These exit if something is wrong.
void set_dialect(struct parsed_options *parsed, enum dialect dialect);
void apply_option(struct parsed_options *parsed, struct argument option);
// Calls the option what the user did.
_Noreturn void refuse_option(struct argument option, const char *reason);

#endif
