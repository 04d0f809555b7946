// The runner reads standard output and standard error by lines, which a CR ends too. A line is a
// command if it starts with "::", or failing that if it has "##[" anywhere. So text is safe inside
// a command as long as it cannot end the line, and in a message only if it has no "##[" either.
#include "output/github_format.h"

#include "base/utf8.h"
#include "output/annotation.h"

#include <inttypes.h>
#include <stdlib.h>

// The bytes that the runner decodes from %XX, in a command's text and in its properties.
#define ENCODED_IN_TEXT "%\r\n"
#define ENCODED_IN_PROPERTY ENCODED_IN_TEXT ":,"

// Control characters that the runner cannot decode, and invalid bytes, are shown as \xHH.
static void add_encoded(struct buffer *out, struct bytes text, const char *encoded) {
    for (size_t at = 0; at < text.size;) {
        const struct character next = utf8_decode(bytes_from(text, at));
        const uint32_t code = next.code;
        const bool is_control = (code < ' ' && code != '\t') || (code >= 0x7F && code < 0xA0);
        if (code > 0 && code < 0x80 && strchr(encoded, (int)code)) {
            buffer_printf(out, "%%%02X", code);
        } else if (is_control || code >= UTF8_INVALID) {
            buffer_printf(out, "\\x%02X", code % UTF8_INVALID);
        } else {
            buffer_add(out, bytes_slice(text, at, at + next.length));
        }
        at += next.length;
    }
}

static void name_in_message(struct buffer *message, struct bytes file_name) {
    add_encoded(message, file_name, ENCODED_IN_TEXT "[");
}

static void write_command(const struct results *results, const struct annotation *annotation) {
    struct buffer command = {0};
    buffer_add(&command, bytes_of("::error file="));
    add_encoded(&command, results->file_name, ENCODED_IN_PROPERTY);
    if (annotation->start.line > 0) {
        buffer_printf(&command, ",line=%" PRIu64 ",col=%" PRIu64, annotation->start.line,
                      annotation->start.column);
    }
    buffer_add(&command, bytes_of(",title="));
    add_encoded(&command, annotation->rule, ENCODED_IN_PROPERTY);
    buffer_add(&command, bytes_of("::"));
    add_encoded(&command, annotation->message, ENCODED_IN_TEXT);
    buffer_add_byte(&command, '\n');
    sink_write(results->sink, buffer_bytes(&command));
    free(command.items);
}

static void print_line(const struct results *results, const struct line_result *line) {
    annotate_line(results, line, write_command);
}

static void print_verdict(const struct results *results, const struct verdict_result *verdict) {
    annotate_verdict(results, verdict, write_command);
}

const struct format github_format = {.name_in_message = name_in_message,
                                     .line_needs = annotation_line_needs,
                                     .line = print_line,
                                     .verdict = print_verdict,
                                     .names_every_check = true};
