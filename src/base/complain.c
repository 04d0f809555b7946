#include "base/complain.h"

#include "base/system.h"

#include <stdlib.h>
#include <unistd.h>

// A failure to write is ignored: there is nowhere left to report it.
static void write_and_free(struct buffer *text) {
    write_fully(STDERR_FILENO, buffer_bytes(text));
    free(text->items);
}

void vcomplain(const char *program, const char *format, va_list arguments) {
    struct buffer text = {0};
    buffer_printf(&text, "%s: ", program);
    buffer_vprintf(&text, format, arguments);
    buffer_add_byte(&text, '\n');
    write_and_free(&text);
}

void complain(const char *program, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vcomplain(program, format, arguments);
    va_end(arguments);
}

void stderr_printf(const char *format, ...) {
    struct buffer text = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&text, format, arguments);
    va_end(arguments);
    write_and_free(&text);
}
