// Ends the process after an error.
#ifndef PDGREP_CLI_FATAL_H
#define PDGREP_CLI_FATAL_H

#include "base/bytes.h"

// The last part of the name that the program was called by.
const char *program_name(void);
// Records the program's name. Call it before any other function of this file.
void fatal_init(const char *argv0);

// Ends the process, and under MPI the other ranks too. Each program defines this function.
_Noreturn void leave(int status);

// Prints "program: text", and exits with status 2.
PRINTF_LIKE(1) _Noreturn void die(const char *format, ...);

// Prints the program's name with the reason straight after it, and exits with status 2. It is safe
// in a signal handler, and on any thread.
_Noreturn void leave_at_once(const char *reason);

#endif
