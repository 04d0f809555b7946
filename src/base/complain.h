// Messages for the user, on standard error. Each is written in one piece. Unlike stdio, these
// functions wait for a non-blocking descriptor that is full.
#ifndef PDGREP_BASE_COMPLAIN_H
#define PDGREP_BASE_COMPLAIN_H

#include "base/bytes.h"

// Writes "program: text" and a newline.
PRINTF_LIKE(2) void complain(const char *program, const char *format, ...);
__attribute__((format(printf, 2, 0))) void vcomplain(const char *program, const char *format,
                                                     va_list arguments);
// Writes the text alone.
PRINTF_LIKE(1) void stderr_printf(const char *format, ...);

#endif
