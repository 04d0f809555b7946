// Ends the process after an error.
#ifndef PDGREP_CLI_FATAL_H
#define PDGREP_CLI_FATAL_H

#include "base/bytes.h"

// The last part of the name that the program was called by.
const char *program_name(void);
// Must be called first.
void fatal_init(const char *argv0);

// Prints "program: text", and exits with status 2.
PRINTF_LIKE(1) _Noreturn void die(const char *format, ...);

#endif
