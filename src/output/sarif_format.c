// Results are formatted side by side, and none knows whether it is the first. So each starts with a
// comma, and the sink drops the first byte after the log's opening.
#include "output/sarif_format.h"

#include "base/interner.h"
#include "output/annotation.h"
#include "output/json.h"

#include <stdlib.h>

static size_t find_text(struct bytes text, const char *sought) {
    size_t at = bytes_find(text, 0, (uint8_t)sought[0]);
    while (at < text.size && !bytes_start_with(bytes_from(text, at), bytes_of(sought))) {
        at = bytes_find(text, at + 1, (uint8_t)sought[0]);
    }
    return at;
}

// If the log is printed in a GitHub workflow, a "##[" anywhere in it would start a command.
static void put_string(struct sink *sink, struct bytes text) {
    json_put(sink, "\"");
    for (size_t at = find_text(text, "##["); at < text.size; at = find_text(text, "##[")) {
        json_put_characters(sink, bytes_slice(text, 0, at));
        json_put(sink, "\\u0023");
        text = bytes_from(text, at + 1);
    }
    json_put_characters(sink, text);
    json_put(sink, "\"");
}

// In a message, {0} is a placeholder and [text](target) a link. The standard doubles a brace that
// is meant as text, and puts a backslash before such a bracket.
static void put_message(struct sink *sink, struct bytes text) {
    const bool may_have_link = find_text(text, "](") < text.size;
    struct buffer escaped = {0};
    for (size_t at = 0; at < text.size; at++) {
        const uint8_t byte = text.data[at];
        if (byte == '{' || byte == '}') {
            buffer_add_byte(&escaped, byte);
        } else if (may_have_link && (byte == '[' || byte == ']' || byte == '\\')) {
            buffer_add_byte(&escaped, '\\');
        }
        buffer_add_byte(&escaped, byte);
    }
    put_string(sink, text.size > 0 ? buffer_bytes(&escaped) : bytes_of("(empty)"));
    free(escaped.items);
}

static void put_uri(struct sink *sink, struct bytes path) {
    json_put(sink, bytes_start_with(path, bytes_of("/")) ? "\"file://" : "\"");
    for (size_t at = 0; at < path.size; at++) {
        const uint8_t byte = path.data[at];
        if (is_ascii_alphanumeric(byte) || strchr("/-._~", byte)) {
            sink_write_byte(sink, byte);
        } else {
            sink_printf(sink, "%%%02X", byte);
        }
    }
    json_put(sink, "\"");
}

// Ends a region, which has some fields.
static void end_region(struct sink *sink, struct bytes snippet) {
    if (snippet.size > 0) {
        json_put(sink, ",\"snippet\":{\"text\":");
        put_string(sink, snippet);
        json_put(sink, "}");
    }
    json_put(sink, "}");
}

static void add_regions(struct sink *sink, const struct annotation *annotation) {
    json_put(sink, ",\"region\":{\"startLine\":");
    json_put_number(sink, annotation->start.line);
    json_add_number(sink, "startColumn", annotation->start.utf16_column);
    if (annotation->end.line == 0) {
        end_region(sink, annotation->line);
        return;
    }
    json_add_number(sink, "endLine", annotation->end.line);
    json_add_number(sink, "endColumn", annotation->end.utf16_column);
    end_region(sink, annotation->match);
    if (annotation->line.size > 0) {
        json_put(sink, ",\"contextRegion\":{\"startLine\":");
        json_put_number(sink, annotation->start.line);
        end_region(sink, annotation->line);
    }
}

static void write_result(const struct results *results, const struct annotation *annotation) {
    struct sink *sink = results->sink;
    json_put(sink, ",{\"ruleId\":");
    put_string(sink, annotation->rule);
    json_put(sink, ",\"level\":\"error\",\"message\":{\"text\":");
    put_message(sink, annotation->message);
    json_put(sink, "},\"locations\":[{\"physicalLocation\":{\"artifactLocation\":{\"uri\":");
    put_uri(sink, results->file_name);
    json_put(sink, "}");
    if (annotation->start.line > 0) {
        add_regions(sink, annotation);
    }
    json_put(sink, "}}]}\n");
}

static void print_line(const struct results *results, const struct line_result *line) {
    annotate_line(results, line, write_result);
}

static void print_verdict(const struct results *results, const struct verdict_result *verdict) {
    annotate_verdict(results, verdict, write_result);
}

// The schema allows no rule twice. Names are compared as they are written, for that replaces
// invalid bytes.
static void put_rules(struct sink *sink, const struct format_options *options) {
    struct interner seen = {0};
    struct sink written = {0};
    for (size_t i = 0; i < options->rule_count; i++) {
        if (options->rule_names[i].size == 0) {
            continue;
        }
        sink_reset_in_memory(&written, SIZE_MAX / 2);
        put_string(&written, options->rule_names[i]);
        const struct bytes name = buffer_bytes(&written.buffer);
        if (intern_new_text(&seen, name)) {
            json_put(sink, interner_count(&seen) > 1 ? ",{\"id\":" : "{\"id\":");
            sink_write(sink, name);
            json_put(sink, "}");
        }
    }
    interner_free(&seen);
    free(written.buffer.items);
}

static void begin_log(const struct results *results) {
    struct sink *sink = results->sink;
    json_put(sink,
             "{\"$schema\":\"https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/"
             "schemas/sarif-schema-2.1.0.json\",\"version\":\"2.1.0\",\"runs\":[{\"tool\":{"
             "\"driver\":{\"name\":\"pdgrep\",\"version\":\"" PACKAGE_VERSION "\",\"rules\":[");
    put_rules(sink, results->options);
    json_put(sink, "]}},\"columnKind\":\"utf16CodeUnits\",\"results\":[\n");
    sink_drop_next_byte(sink);
}

// If there has been no result, it is the blank that is dropped.
static void end_log(const struct results *results, bool had_error) {
    json_put(results->sink, " ],\"invocations\":[{\"executionSuccessful\":");
    json_put(results->sink, had_error ? "false" : "true");
    json_put(results->sink, "}]}]}\n");
}

const struct format sarif_format = {.run_begin = begin_log,
                                    .run_end = end_log,
                                    .line_needs = annotation_line_needs,
                                    .line = print_line,
                                    .verdict = print_verdict,
                                    .names_every_check = true,
                                    .needs_utf16_columns = true};
