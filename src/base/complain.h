// Messages for the user.
#ifndef PDGREP_BASE_COMPLAIN_H
#define PDGREP_BASE_COMPLAIN_H

#include "base/bytes.h"

// Writes "program: text" and a newline to standard error, in one piece.
PRINTF_LIKE(2) void complain(const char *program, const char *format, ...);

#endif
