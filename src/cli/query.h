// Compiles the lists of patterns that a search has beside the main one: see `struct query`.
#ifndef PDGREP_CLI_QUERY_H
#define PDGREP_CLI_QUERY_H

#include "cli/settings.h"

struct compiled_list {
    struct pattern *pattern;
    struct plan plan;
};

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

// What compiling each list needs.
struct query_compiler {
    struct compiled_query *compiled;
    const struct settings *settings;
    const struct bytes *rule_names; // of all patterns
    struct buffer *traits;
};

// For line search: gives the main plan its query. Exits if any pattern is wrong.
void query_compile(const struct query_compiler *compiler, struct plan *main_plan);

// The steps of query_compile follow, for checks.h.

// Makes the main plan the first term, and leaves room for so many checks.
void query_begin(const struct query_compiler *compiler, struct plan *main_plan, size_t checks);
// Adds a term of the patterns with these indexes.
void query_add_term(const struct query_compiler *compiler, struct span indexes,
                    const struct pattern_options *options, bool is_negated);
// Adds a term for each --and, and one for all of --and-not.
void query_add_given_terms(const struct query_compiler *compiler,
                           const struct pattern_options *options);

void query_free(struct compiled_query *compiled);

#endif
