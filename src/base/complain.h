// Messages for the user, on standard error. Each is written in one piece. Unlike with stdio,
// nothing is lost if the descriptor is non-blocking and full.
#ifndef PDGREP_BASE_COMPLAIN_H
#define PDGREP_BASE_COMPLAIN_H

#include "base/bytes.h"

// Writes "program: text" and a newline.
PRINTF_LIKE(2) void complain(const char *program, const char *format, ...);
// complain, with its arguments in a va_list.
__attribute__((format(printf, 2, 0))) void vcomplain(const char *program, const char *format,
                                                     va_list arguments);
// Writes the text, with no program name and no newline.
PRINTF_LIKE(1) void stderr_printf(const char *format, ...);

#endif
