// The command line, turned into the options of the layers below.
#ifndef PDGREP_CLI_SETTINGS_H
#define PDGREP_CLI_SETTINGS_H

#include "cli/invocation.h"
#include "cli/patterns.h"
#include "match/plan.h"
#include "search/options.h"
#include "search/ranks/partition.h"

// What the program is asked to do.
enum action {
    ACTION_SEARCH,
    ACTION_EXPLAIN,
    ACTION_EMIT_GRAIL,
    ACTION_EMIT_DOT,
    ACTION_EMIT_GROK,
    ACTION_HELP,
    ACTION_VERSION,
    ACTION_LIST_KERNELS,
};

// Whether the action has no use for patterns or files.
static inline bool action_describes_program(enum action action) {
    return action == ACTION_HELP || action == ACTION_VERSION || action == ACTION_LIST_KERNELS;
}

static inline bool action_emits(enum action action) {
    return action == ACTION_EMIT_GRAIL || action == ACTION_EMIT_DOT || action == ACTION_EMIT_GROK;
}

struct settings {
    struct invocation *invocation; // that they are made from
    enum action action;
    struct pattern_sources patterns;
    struct pattern_options pattern;
    struct tuning tuning;
    struct search_options search;
    struct capacities weights; // --weights; empty if they are to be measured
    bool is_called_grep;       // the program's name is grep, egrep or fgrep
    bool has_weights;          // --weights was given, with a list or "profile"
    bool spares_core;          // --spare-core
    bool colors_terminal;      // colours are on, and go to a terminal
};

// Whether the search will read standard input.
bool settings_read_stdin(const struct settings *settings);
void settings_free(struct settings *settings);

#endif
