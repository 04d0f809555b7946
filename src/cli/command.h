// One run of the program, from its settings to its exit status. Both programs use it.
#ifndef PDGREP_CLI_COMMAND_H
#define PDGREP_CLI_COMMAND_H

#include "cli/query.h"
#include "cli/settings.h"
#include "input/archive/name_locale.h"
#include "match/motif/motif_set.h"
#include "search/ranks/transport.h"
#include "search/search.h"

// A command holds pointers into itself, so it must not move.
struct command {
    struct settings settings;
    struct pattern_list patterns;
    struct rule_names rule_names; // empty unless they may be printed
    struct pattern *pattern;      // NULL if there is nothing to run
    struct motif_set *motifs;
    struct plan plan;
    struct compiled_query query;
    struct pattern *pattern_without_crlf; // for a hint, or NULL
    struct plan plan_without_crlf;
    // Each archive opens this locale for itself. While it is open here, glibc loads it only once.
    locale_t name_locale;
    enum exit_status status;
};

// The first thing that a program does.
void command_set_up(const char *argv0);
// Reads the command line, and compiles the patterns. Exits if either is wrong. The invocation must
// outlast the command.
void command_prepare(struct command *command, struct invocation *invocation);
// The transport is that of the ranks, or NULL if there are none.
void command_run(struct command *command, struct transport *transport);
// Frees the command, and returns its exit status.
enum exit_status command_finish(struct command *command);

#endif
