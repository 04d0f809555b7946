#include "base/complain.h"

#include <stdio.h>
#include <stdlib.h>

void complain(const char *program, const char *format, ...) {
    struct buffer text = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&text, format, arguments);
    va_end(arguments);
    fprintf(stderr, "%s: %s\n", program, buffer_string(&text));
    free(text.items);
}
