#include "cli/caret.h"

#include "base/complain.h"
#include "base/encoding.h"

#include <stdlib.h>

// How many bytes of a pattern are shown on each side of an error.
#define QUOTE_REACH 60

void show_caret(struct bytes pattern, size_t offset) {
    const enum encoding encoding = encoding_of_locale();
    const size_t end = MIN(pattern.size, offset + QUOTE_REACH);
    struct buffer quote = {0};
    size_t column = 1;
    int indent = 0;
    for (size_t at = 0; at < end;) {
        const struct character next = encoding_decode(encoding, bytes_from(pattern, at));
        struct bytes shown = bytes_slice(pattern, at, at + next.length);
        int width = encoding_width(encoding, next.code);
        if (width < 0) {
            shown = bytes_of("?");
            width = 1;
        }
        const bool is_quoted = at + QUOTE_REACH >= offset;
        if (is_quoted) {
            buffer_add(&quote, shown);
        }
        if (at < offset) {
            column++;
            indent += is_quoted ? width : 0;
        }
        at += next.length;
    }
    stderr_printf("  %s\n  %*s^ column %zu\n", buffer_string(&quote), indent, "", column);
    free(quote.items);
}
