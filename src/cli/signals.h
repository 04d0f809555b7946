// The signals that need more than their default.
#ifndef PDGREP_CLI_SIGNALS_H
#define PDGREP_CLI_SIGNALS_H

#include <stdbool.h>

// Makes Ctrl-C leave the terminal clean.
void signals_tidy_terminal(bool has_colors, bool has_progress);
// Turns an overflow of the stack into a message and status 2. glibc's regex recurses without limit.
void signals_guard_stack(void);

// Likewise for a crash that follows a failed allocation. glibc 2.36's regex then frees blocks
// twice.
void signals_guard_memory(void);

#endif
