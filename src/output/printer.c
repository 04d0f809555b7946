#include "output/printer.h"

#include "output/explanation.h"

#include <stdlib.h>

// The terminal's SGR sequence. With no parameters, it turns the colour off.
static void print_sgr(const struct results *results, struct bytes parameters) {
    sink_write(results->sink, bytes_of("\033["));
    sink_write(results->sink, parameters);
    sink_write(results->sink,
               bytes_of(results->options->colors.keeps_background ? "m" : "m\033[K"));
}

void print_color_start(const struct results *results, enum color color) {
    if (has_color(results, color)) {
        print_sgr(results, results->options->colors.of[color]);
    }
}

void print_color_end(const struct results *results) {
    print_sgr(results, bytes_of(""));
}

static void print_separator(const struct results *results, uint8_t separator) {
    print_colored(results, (struct bytes){&separator, 1}, COLOR_SEPARATOR);
}

void print_number(const struct results *results, uint64_t number, size_t width, enum color color,
                  uint8_t separator) {
    uint8_t digits[MOST_DIGITS];
    memset(digits, ' ', sizeof digits);
    const size_t digit_count = spell_number(number, digits + MOST_DIGITS).size;
    const size_t size = MAX(digit_count, width);
    print_colored(results, (struct bytes){digits + MOST_DIGITS - size, size}, color);
    print_separator(results, separator);
}

void print_name_prefix(const struct results *results, uint8_t separator) {
    if (!results->shows_name) {
        return;
    }
    print_colored(results, results->file_name, COLOR_FILE_NAME);
    if (results->options->nul_after_name) {
        sink_write_byte(results->sink, '\0');
    } else {
        print_separator(results, separator);
    }
}

void print_verdict(const struct results *results, const struct verdict_result *verdict) {
    struct sink *sink = results->sink;
    print_name_prefix(results, SEPARATOR_SELECTED);
    if (verdict->record_id) {
        sink_write(sink, *verdict->record_id);
        sink_write_byte(sink, SEPARATOR_SELECTED);
    }
    if (verdict->position.line > 0) {
        print_number(results, verdict->position.line, 0, COLOR_LINE_NUMBER, SEPARATOR_SELECTED);
        print_number(results, verdict->position.column, 0, COLOR_BYTE_OFFSET, SEPARATOR_SELECTED);
    }
    if (results->shows_name || verdict->record_id || verdict->position.line > 0) {
        sink_write_byte(sink, ' ');
    }
    sink_write(sink, bytes_of(verdict->is_member ? "member" : "not a member"));
    if (!verdict->is_member && results->options->names_checks) {
        sink_write(sink, bytes_of(" ["));
        sink_write(sink, results->options->rule_names[verdict->check]);
        sink_write_byte(sink, ']');
    }
    sink_write_byte(sink, '\n');
    if (verdict->why) {
        struct buffer lines = {0};
        spell_explanation(&lines, verdict);
        sink_write(sink, buffer_bytes(&lines));
        free(lines.items);
    }
}

void print_listed_file(const struct results *results) {
    print_colored(results, results->file_name, COLOR_FILE_NAME);
    sink_write_byte(results->sink, results->options->nul_after_name ? '\0' : '\n');
}

void print_count(const struct results *results, uint64_t count) {
    uint8_t digits[MOST_DIGITS];
    print_name_prefix(results, SEPARATOR_SELECTED);
    sink_write(results->sink, spell_number(count, digits + MOST_DIGITS));
    sink_write_byte(results->sink, '\n');
}
