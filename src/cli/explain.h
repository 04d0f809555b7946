// What --explain prints.
#ifndef PDGREP_CLI_EXPLAIN_H
#define PDGREP_CLI_EXPLAIN_H

#include "cli/settings.h"
#include "output/sink.h"
#include "search/search.h"

// Plans for the first operand, if that is a regular file, and otherwise for a large input.
// The team may be NULL.
enum exit_status print_explanation(struct sink *out, const struct settings *settings,
                                   struct plan *plan, struct transport *transport);

#endif
