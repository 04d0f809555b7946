// Compiles the lists of patterns that a search has beside the main one: see `struct query`.
#ifndef PDGREP_CLI_QUERY_H
#define PDGREP_CLI_QUERY_H

#include "cli/settings.h"

// Zeroed, there is no query. It holds pointers into itself, so it must not move.
struct compiled_query {
    struct query query;
    struct term *terms;
    struct compiled_list *lists;
    size_t list_count;
};

// Whether the settings have patterns beside the main ones.
bool has_query(const struct settings *settings);

// The options for the main patterns, which find no spans if another list does that for them.
struct pattern_options main_pattern_options(const struct settings *settings);

// Compiles some of the loaded patterns, by their indexes. Adds their traits to those of the
// patterns before them. Prints their warnings, and exits if any is wrong.
struct pattern *compile_patterns(const struct settings *settings, struct span indexes,
                                 const struct pattern_options *options, struct buffer *traits);

// Gives the main plan its query. `rule_names` has those of all patterns. Exits if any is wrong.
void query_compile(struct compiled_query *compiled, const struct settings *settings,
                   struct plan *main_plan, const struct bytes *rule_names, struct buffer *traits);

void query_free(struct compiled_query *compiled);

#endif
