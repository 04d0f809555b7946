// The signals that need more than their default.
#ifndef PDGREP_CLI_SIGNALS_H
#define PDGREP_CLI_SIGNALS_H

#include <stdbool.h>

// Makes Ctrl-C leave the terminal clean.
void signals_tidy_terminal(bool has_colors, bool has_progress);
// Turns two kinds of crash into a message and status 2: an overflow of a watched stack
// (base/stack.h), and a crash in a fragile call that lacks memory (base/fragile.h). Any other crash
// kills the process.
void signals_explain_crashes(void);

#endif
