// Ends the process after an error.
#ifndef PDGREP_CLI_FATAL_H
#define PDGREP_CLI_FATAL_H

#include "base/bytes.h"

// The last part of the name that the program was called by.
const char *program_name(void);
// Must be called first.
void fatal_init(const char *argv0);

// Each program defines this: it ends the process, and any others of the same job.
_Noreturn void leave(int status);

// Prints "program: text", and exits with status 2.
PRINTF_LIKE(1) _Noreturn void die(const char *format, ...);

// Likewise, with the reason straight after the name. Safe in a signal handler, and on any thread.
_Noreturn void leave_at_once(const char *reason);

#endif
