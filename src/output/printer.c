#include "output/printer.h"

#define MOST_DIGITS 20

// Writes the digits so that they end at `end`, and returns them.
static struct bytes spell_number(uint64_t number, uint8_t *end) {
    uint8_t *start = end;
    do {
        *--start = (uint8_t)('0' + number % 10);
        number /= 10;
    } while (number > 0);
    return (struct bytes){start, (size_t)(end - start)};
}

void printer_fit_numbers(struct printer *printer, uint64_t size) {
    if (printer->format->initial_tab) {
        uint8_t digits[MOST_DIGITS];
        const uint64_t largest = MIN(size, INT64_MAX - 1) + printer->format->line_numbers;
        printer->number_width = spell_number(largest, digits + MOST_DIGITS).size;
    }
}

static void print_sequence(const struct printer *printer, struct bytes parameters) {
    sink_write(printer->sink, bytes_of("\033["));
    sink_write(printer->sink, parameters);
    sink_write(printer->sink, bytes_of(printer->format->colors.keeps_background ? "m" : "m\033[K"));
}

void print_color_start(const struct printer *printer, enum color color) {
    if (printer->format->colors.of[color].size > 0) {
        print_sequence(printer, printer->format->colors.of[color]);
    }
}

void print_colored(const struct printer *printer, struct bytes text, enum color color) {
    print_color_start(printer, color);
    sink_write(printer->sink, text);
    if (printer->format->colors.of[color].size > 0) {
        print_sequence(printer, bytes_of(""));
    }
}

static void print_separator(const struct printer *printer, uint8_t separator) {
    print_colored(printer, (struct bytes){&separator, 1}, COLOR_SEPARATOR);
}

// With its separator.
static void print_number(const struct printer *printer, uint64_t number, enum color color,
                         uint8_t separator) {
    uint8_t digits[MOST_DIGITS];
    memset(digits, ' ', sizeof digits);
    const size_t size = spell_number(number, digits + MOST_DIGITS).size;
    const size_t width = MAX(size, printer->number_width);
    print_colored(printer, (struct bytes){digits + MOST_DIGITS - width, width}, color);
    print_separator(printer, separator);
}

void print_position(const struct printer *printer, uint64_t line, uint64_t column) {
    print_number(printer, line, COLOR_LINE_NUMBER, SEPARATOR_SELECTED);
    print_number(printer, column, COLOR_BYTE_OFFSET, SEPARATOR_SELECTED);
}

void print_columns(const struct printer *printer, uint64_t first, uint64_t second) {
    uint8_t text[2 * MOST_DIGITS + 3];
    size_t start = sizeof text - 1;
    text[start] = '\t';
    start -= spell_number(second, text + start).size + 1;
    text[start] = '\t';
    start -= spell_number(first, text + start).size + 1;
    text[start] = '\t';
    sink_write(printer->sink, (struct bytes){text + start, sizeof text - start});
}

void print_name_prefix(const struct printer *printer, uint8_t separator) {
    if (!printer->shows_name) {
        return;
    }
    print_colored(printer, printer->name, COLOR_FILE_NAME);
    if (printer->format->nul_after_name) {
        sink_write_byte(printer->sink, '\0');
    } else {
        print_separator(printer, separator);
    }
}

void print_prefix(const struct printer *printer, uint64_t line, uint64_t offset, uint8_t separator,
                  bool is_empty) {
    const struct format_options *format = printer->format;
    print_name_prefix(printer, separator);
    if (format->line_numbers) {
        print_number(printer, line, COLOR_LINE_NUMBER, separator);
    }
    if (format->byte_offsets) {
        print_number(printer, offset, COLOR_BYTE_OFFSET, separator);
    }
    if (format->initial_tab && printer_has_prefix(printer) && !is_empty) {
        sink_write_byte(printer->sink, '\t');
    }
}

void print_name(const struct printer *printer) {
    print_colored(printer, printer->name, COLOR_FILE_NAME);
    sink_write_byte(printer->sink, printer->format->nul_after_name ? '\0' : '\n');
}

void print_count(const struct printer *printer, uint64_t count) {
    uint8_t digits[MOST_DIGITS];
    print_name_prefix(printer, SEPARATOR_SELECTED);
    sink_write(printer->sink, spell_number(count, digits + MOST_DIGITS));
    sink_write_byte(printer->sink, '\n');
}

void print_group_separator(const struct printer *printer) {
    if (printer->format->group_separator) {
        print_colored(printer, bytes_of(printer->format->group_separator), COLOR_SEPARATOR);
        sink_write_byte(printer->sink, '\n');
    }
}
