// What --explain prints.
#ifndef PDGREP_CLI_EXPLAIN_H
#define PDGREP_CLI_EXPLAIN_H

#include "cli/settings.h"
#include "output/sink.h"
#include "search/ranks/transport.h"
#include "search/search.h"

// Prints the plan that a search of the first operand alone would use, if that is a regular file,
// and otherwise the plan for a large input. The transport is NULL if there are no ranks.
enum exit_status print_explanation(struct sink *out, const struct settings *settings,
                                   struct plan *plan, struct transport *transport);

#endif
