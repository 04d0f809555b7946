#include "output/grep_format.h"

#include "output/printer.h"

// Enough for a name, a number and colours on lines of ordinary length.
#define GROWTH_OF_LINES 3

// What sets a selected line apart from a line of context.
struct line_style {
    uint8_t separator;
    enum color line_color;
    enum color match_color;
};

static struct line_style style_of(const struct results *results, bool is_selected) {
    const bool looks_selected = is_selected != results->options->colors.swaps_lines;
    return (struct line_style){
        .separator = is_selected ? SEPARATOR_SELECTED : SEPARATOR_CONTEXT,
        .line_color = looks_selected ? COLOR_SELECTED_LINE : COLOR_CONTEXT_LINE,
        .match_color = is_selected ? COLOR_SELECTED_MATCH : COLOR_CONTEXT_MATCH};
}

static bool has_prefix(const struct results *results) {
    return results->shows_name || results->options->line_numbers || results->options->byte_offsets;
}

static struct line_needs line_needs(const struct format_options *options) {
    const struct bytes *colors = options->colors.of;
    const bool only_matches = options->only_matches;
    const bool replaces = options->replacement.text != NULL;
    const bool shows_matches = only_matches || replaces;
    struct line_needs needs = {
        .numbers = options->line_numbers,
        .matches_of_selected_lines = shows_matches || colors[COLOR_SELECTED_MATCH].size > 0,
        .matches_of_context_lines = shows_matches || colors[COLOR_CONTEXT_MATCH].size > 0,
        .only_matches = only_matches,
        .empty_matches = (replaces || options->columns) && !only_matches,
        .captures = replacement_wants(&options->replacement),
        .all_text_at_once = replaces || options->columns,
        .joining = replaces && !only_matches ? JOIN_BY_MATCHES : JOIN_NO_LINES,
        .growth = GROWTH_OF_LINES,
        .rules_of_line = options->shows_rules && !only_matches,
        .rules_of_matches = options->shows_rules && only_matches};
    if (options->columns) {
        needs.only_first_match = !needs_any_matches(needs);
        needs.matches_of_selected_lines = true;
        needs.matches_of_context_lines = true;
    }
    const bool has_plain_prefix = !options->byte_offsets && !options->initial_tab &&
                                  colors[COLOR_LINE_NUMBER].size == 0 &&
                                  colors[COLOR_SEPARATOR].size == 0;
    const bool colors_lines =
        colors[COLOR_SELECTED_LINE].size > 0 || colors[COLOR_CONTEXT_LINE].size > 0;
    needs.only_text =
        has_plain_prefix && !options->shows_rules && !needs_any_matches(needs) && !colors_lines;
    return needs;
}

// Under -T, numbers are padded to the largest that a file of this size can have.
static size_t number_width(const struct results *results) {
    if (!results->options->initial_tab) {
        return 0;
    }
    uint64_t largest = MIN(results->file_size, INT64_MAX - 1);
    if (results->options->line_numbers) {
        largest++;
    }
    size_t width = 1;
    for (uint64_t power = 10; power <= largest; power *= 10) {
        width++;
    }
    return width;
}

// Prints all that stands in front of `shown`, which is the line without its terminator, or a match.
// A line that has no match has no column.
static void print_prefix(const struct results *results, const struct line_result *line,
                         struct span shown, uint8_t separator) {
    const struct format_options *options = results->options;
    const size_t width = number_width(results);
    print_name_prefix(results, separator);
    if (options->line_numbers) {
        print_number(results, line->number, width, COLOR_LINE_NUMBER, separator);
    }
    if (options->columns && line->match_count > 0) {
        const size_t start = options->only_matches ? shown.start : line->matches[0].start;
        print_number(results, start + 1, width, COLOR_LINE_NUMBER, separator);
    }
    if (options->byte_offsets) {
        print_number(results, line->offset + shown.start, width, COLOR_BYTE_OFFSET, separator);
    }
    if (options->initial_tab && shown.start < shown.end) {
        sink_write_byte(results->sink, '\t');
    }
}

static void print_rule(const struct results *results, uint32_t rule) {
    sink_write_byte(results->sink, '[');
    sink_write(results->sink, results->options->rule_names[rule]);
    sink_write(results->sink, bytes_of("] "));
}

static void print_replacement(const struct results *results, struct bytes match,
                              struct captures captures, enum color color) {
    print_color_start(results, color);
    replacement_write(&results->options->replacement, match, captures, results->sink);
    if (has_color(results, color)) {
        print_color_end(results);
    }
}

static inline void print_match(const struct results *results, const struct line_result *line,
                               struct span match, enum color color) {
    const struct bytes text = bytes_slice(line->text, match.start, match.end);
    if (results->options->replacement.text) {
        print_replacement(results, text, line->captures, color);
    } else {
        print_colored(results, text, color);
    }
}

static void print_only_matches(const struct results *results, const struct line_result *line,
                               struct line_style style) {

    for (size_t i = 0; i < line->match_count; i++) {
        const struct span match = line->matches[i];
        if (has_prefix(results)) {
            print_prefix(results, line, match, style.separator);
        }
        if (results->options->shows_rules) {
            print_rule(results, line->rules_of_matches[i]);
        }
        print_match(results, line, match, style.match_color);
        sink_write_byte(results->sink, line->terminator);
    }
}

// Prints what follows a line's last match. The line's colour stops before its terminator, and
// before a CR in front of that.
static void print_end_of_line(const struct results *results, struct bytes rest, enum color color,
                              bool is_color_on) {
    size_t colored = 0;
    if (has_color(results, color)) {
        const bool has_cr = rest.size > 1 && rest.data[rest.size - 2] == '\r';
        colored = rest.size - (has_cr ? 2 : 1);
    }
    if (colored > 0) {
        if (!is_color_on) {
            print_color_start(results, color);
        }
        sink_write(results->sink, bytes_slice(rest, 0, colored));
        print_color_end(results);
    }
    sink_write(results->sink, bytes_from(rest, colored));
}

// Under --multiline, a line's last match may have taken its terminator.
static void end_replaced_line(const struct results *results, const struct line_result *line) {
    const struct span match = line->matches[line->match_count - 1];
    if (!replacement_ends_with(&results->options->replacement,
                               bytes_slice(line->text, match.start, match.end), line->captures,
                               line->terminator)) {
        sink_write_byte(results->sink, line->terminator);
    }
}

static void print_portion(const struct results *results, const struct line_result *line,
                          struct line_style style) {
    if (line->starts_line && has_prefix(results)) {
        const bool has_terminator = line->text.data[line->text.size - 1] == line->terminator;
        const size_t end = has_terminator ? line->text.size - 1 : line->text.size;
        print_prefix(results, line, (struct span){0, end}, style.separator);
    }
    if (line->starts_line && line->rules.count > 0) {
        print_rule(results, line->rules.items[0]);
    }
    size_t printed = line->portion.start;
    bool is_color_on = line->continues_gap;
    for (size_t i = 0; i < line->match_count; i++) {
        const struct span match = line->matches[i];
        if (match.start == match.end && !results->options->replacement.text) {
            continue;
        }
        if (!is_color_on) {
            print_color_start(results, style.line_color);
        }
        sink_write(results->sink, bytes_slice(line->text, printed, match.start));
        print_match(results, line, match, style.match_color);
        printed = match.end;
        is_color_on = false;
    }
    const struct bytes rest = bytes_slice(line->text, printed, line->portion.end);
    if (line->ends_line && rest.size == 0) {
        end_replaced_line(results, line);
    } else if (line->ends_line) {
        print_end_of_line(results, rest, style.line_color, is_color_on);
    } else if (rest.size > 0) {
        if (!is_color_on) {
            print_color_start(results, style.line_color);
        }
        sink_write(results->sink, rest);
    }
}

static void print_line(const struct results *results, const struct line_result *line) {
    const struct line_style style = style_of(results, line->is_selected);
    if (results->options->only_matches) {
        print_only_matches(results, line, style);
    } else {
        print_portion(results, line, style);
    }
}

// Adds one to the digits that end at `end`, and returns where they then start.
static uint8_t *increment_digits(uint8_t *start, uint8_t *end) {
    while (end > start && end[-1] == '9') {
        *--end = '0';
    }
    if (end == start) {
        *--start = '0';
    }
    end[-1]++;
    return start;
}

static uint64_t print_plain_lines(const struct results *results,
                                  const struct plain_lines_result *lines) {
    const struct bytes text = lines->text;
    if (!has_prefix(results)) {
        sink_write(results->sink, text);
        return 0;
    }
    uint8_t number[MOST_DIGITS + 1];
    uint8_t *const separator = number + MOST_DIGITS;
    uint8_t *digits = separator - spell_number(lines->first_number, separator).size;
    uint64_t count = 0;
    *separator = lines->is_selected ? SEPARATOR_SELECTED : SEPARATOR_CONTEXT;
    for (size_t start = 0, end = 0; start < text.size; start = end, count++) {
        end = bytes_find(text, start, lines->terminator) + 1;
        if (results->shows_name) {
            print_name_prefix(results, *separator);
        }
        if (results->options->line_numbers) {
            sink_write(results->sink, (struct bytes){digits, (size_t)(separator + 1 - digits)});
            digits = increment_digits(digits, separator);
        }
        sink_write(results->sink, bytes_slice(text, start, end));
    }
    return count;
}

static void print_group_break(const struct results *results) {
    const char *separator = results->options->group_separator;
    if (separator) {
        print_colored(results, bytes_of(separator), COLOR_SEPARATOR);
        sink_write_byte(results->sink, '\n');
    }
}

static void print_rule_count(const struct results *results, uint32_t rule, uint64_t count) {
    uint8_t digits[MOST_DIGITS];
    sink_write(results->sink, spell_number(count, digits + MOST_DIGITS));
    sink_write_byte(results->sink, '\t');
    sink_write(results->sink, results->options->rule_names[rule]);
    sink_write_byte(results->sink, '\n');
}

const struct format grep_format = {.line_needs = line_needs,
                                   .line = print_line,
                                   .plain_lines = print_plain_lines,
                                   .group_break = print_group_break,
                                   .verdict = print_verdict,
                                   .listed_file = print_listed_file,
                                   .count = print_count,
                                   .rule_count = print_rule_count};
