// Compiles what a membership test has beside its first check: the other rules of --rules, and the
// terms of --and and --and-not.
#ifndef PDGREP_CLI_CHECKS_H
#define PDGREP_CLI_CHECKS_H

#include "cli/query.h"

// How many of the `count` main patterns make the first check.
size_t first_check_size(const struct settings *settings, size_t count);

// Gives the first check's plan its query, if it needs one. There are `count` main patterns. Exits
// if any pattern is wrong.
void checks_compile(const struct query_compiler *compiler, struct pattern *first,
                    struct plan *first_plan, size_t count);

// Gives each check's plan what it needs to explain its failures.
void checks_prepare_explanations(struct settings *settings, struct plan *first_plan, size_t count);

#endif
