// Finds out what a search would match its input with, for --explain.
#ifndef PDGREP_CLI_PREVIEW_H
#define PDGREP_CLI_PREVIEW_H

#include "input/source.h"
#include "match/rules/split.h"
#include "search/options.h"

// The names are those that --explain prints.
struct preview {
    const char *engine;
    const char *backtracker; // or NULL
    const struct kernel *kernel;
    const char *filter; // or NULL, if there is none
    size_t factors;
    bool factors_are_exact;
    struct split *split; // of a rule set, or NULL. The caller frees it
};

// What may be spent on a DFA that is only described.
struct budget preview_budget(const struct pattern *pattern);

// For an input that is large enough to repay any DFA, and of which nothing else is known. `minimal`
// is the pattern's minimal DFA, or NULL if that is over preview_budget.
struct preview preview_large_input(const struct plan *plan,
                                   const struct selection_options *selection,
                                   const struct dfa *minimal);

// For a source that so many workers would share. In line search, the plan learns from the text, so
// this searches the first chunks as one of those workers would.
struct preview preview_source(struct plan *plan, const struct selection_options *selection,
                              struct source *source, size_t workers);

#endif
