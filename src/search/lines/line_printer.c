#include "search/lines/line_printer.h"

struct line {
    struct bytes text; // with its terminator
    uint64_t offset;
    uint64_t number;
    uint8_t separator;
    enum color color;
    enum color match_color;
};

static bool may_show(const struct context *context, const struct file_block *lines_in_file,
                     struct bytes text) {
    return lines_in_file->block.is_ascii || context->options->selection.binary == BINARY_AS_TEXT ||
           encoding_is_valid(context->pattern->options.syntax.encoding, text);
}

bool print_verbatim(const struct context *context, const struct file_block *lines_in_file,
                    struct span lines) {
    const struct bytes text = bytes_slice(lines_in_file->block.text, lines.start, lines.end);
    if (printer_has_prefix(&context->printer) || context->pattern->options.with_spans ||
        !may_show(context, lines_in_file, text)) {
        return false;
    }
    sink_write(context->printer.sink, text);
    return true;
}

static bool print_matches(const struct context *context, const struct file_block *lines_in_file,
                          const struct line *line, struct span_finder *spans) {
    const struct printer *printer = &context->printer;
    for (struct span match; span_finder_next(spans, &match);) {
        const struct bytes text = bytes_slice(line->text, match.start, match.end);
        if (!may_show(context, lines_in_file, text)) {
            return false;
        }
        print_prefix(printer, line->number, line->offset + match.start, line->separator, false);
        print_colored(printer, text, line->match_color);
        sink_write_byte(printer->sink, line->text.data[line->text.size - 1]);
    }
    return true;
}

// Prints up to the end of the last match, and returns that offset.
static size_t highlight_matches(const struct printer *printer, const struct line *line,
                                struct span_finder *spans) {
    size_t done = 0;
    for (struct span match; span_finder_next(spans, &match); done = match.end) {
        print_color_start(printer, line->color);
        sink_write(printer->sink, bytes_slice(line->text, done, match.start));
        print_colored(printer, bytes_slice(line->text, match.start, match.end), line->match_color);
    }
    return done;
}

// The line's colour stops before its terminator, and before a CR in front of that.
static void print_rest(const struct printer *printer, const struct line *line, size_t done) {
    size_t end = line->text.size - 1;
    end -= end > done && line->text.data[end - 1] == '\r';
    if (end > done && printer->format->colors.of[line->color].size > 0) {
        print_colored(printer, bytes_slice(line->text, done, end), line->color);
        done = end;
    }
    sink_write(printer->sink, bytes_from(line->text, done));
}

bool print_line(struct context *context, const struct file_block *lines_in_file, struct span span,
                uint64_t number, bool selected) {
    const struct search_options *options = context->options;
    const struct printer *printer = &context->printer;
    const struct colors *colors = &printer->format->colors;
    const bool swapped = options->selection.inverts && colors->swaps_lines;
    const struct line line = {bytes_slice(lines_in_file->block.text, span.start, span.end),
                              lines_in_file->offset + span.start,
                              number,
                              selected ? SEPARATOR_SELECTED : SEPARATOR_CONTEXT,
                              selected != swapped ? COLOR_SELECTED_LINE : COLOR_CONTEXT_LINE,
                              selected ? COLOR_SELECTED_MATCH : COLOR_CONTEXT_MATCH};
    if (!options->output.format_options.only_matches) {
        if (!may_show(context, lines_in_file, line.text)) {
            return false;
        }
        print_prefix(printer, number, line.offset, line.separator, line.text.size == 1);
    }
    bool shown = true;
    size_t done = 0;
    if (selected != options->selection.inverts &&
        (options->output.format_options.only_matches || colors->of[line.match_color].size > 0)) {
        struct span_finder *spans = matcher_spans(context->matcher);
        span_finder_begin(spans, line.text, span.start == 0 ? lines_in_file->bom_size : 0);
        if (options->output.format_options.only_matches) {
            shown = print_matches(context, lines_in_file, &line, spans);
        } else {
            done = highlight_matches(printer, &line, spans);
        }
        context->error = matcher_take_error(context->matcher);
    }
    if (!options->output.format_options.only_matches) {
        print_rest(printer, &line, done);
    }
    return shown;
}
