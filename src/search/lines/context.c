#include "search/lines/context.h"

#include "search/lines/line_printer.h"

#include <stdlib.h>

#define NOWHERE UINT64_MAX

void context_init(struct context *context, const struct search_options *options,
                  const struct plan *plan, struct printer printer) {
    *context = (struct context){.options = options,
                                .pattern = plan->pattern,
                                .scans = plan->scans,
                                .printer = printer,
                                .printed_to = NOWHERE,
                                .selected_to = NOWHERE};
}

void context_free(struct context *context) {
    free(context->history.items);
}

static uint8_t terminator_of(const struct context *context) {
    return (uint8_t)context->pattern->options.terminator;
}

static size_t line_end(const struct context *context, struct bytes text, size_t start) {
    return bytes_find(text, start, terminator_of(context)) + 1;
}

// The start of the line that is *count lines before `at`, or `floor` if that comes first. Leaves in
// *count the lines that it did not pass.
static size_t go_back(const struct context *context, struct bytes text, size_t floor, size_t at,
                      uint64_t *count) {
    for (; *count > 0 && at > floor; --*count) {
        at = bytes_after_last(text, at - 1, terminator_of(context));
    }
    return at;
}

// The cursor goes back only to try a hidden line again, as context.
static uint64_t number_of_line(struct context *context, const struct file_block *lines_in_file,
                               size_t at) {
    struct line_cursor *cursor = &context->cursor;
    if (context->printer.format->line_numbers && at != cursor->at) {
        const uint64_t between = context->scans->count(
            bytes_slice(lines_in_file->block.text, MIN(cursor->at, at), MAX(cursor->at, at)),
            terminator_of(context));
        cursor->lines = at > cursor->at ? cursor->lines + between : cursor->lines - between;
        cursor->at = at;
    }
    return lines_in_file->first_line + cursor->lines;
}

static bool can_go_on(const struct context *context) {
    return !context->error && !context->printer.sink->error;
}

// Returns false if the last of the lines had to be hidden.
static bool print_lines(struct context *context, const struct file_block *lines_in_file,
                        struct span lines, bool selected) {
    const struct bytes text = lines_in_file->block.text;
    if (lines.start < lines.end && print_verbatim(context, lines_in_file, lines)) {
        context->printed_to = lines_in_file->offset + lines.end;
        return true;
    }
    bool shown = true;
    for (size_t start = lines.start; start < lines.end && can_go_on(context);) {
        const size_t end = line_end(context, text, start);
        const uint64_t number = number_of_line(context, lines_in_file, start);
        context->cursor = (struct line_cursor){end, context->cursor.lines + 1};
        shown = print_line(context, lines_in_file, (struct span){start, end}, number, selected);
        context->printed_to = shown ? lines_in_file->offset + end : context->printed_to;
        context->hid_a_line |= !shown;
        start = end;
    }
    return shown;
}

// Where in the passage printing may resume.
static size_t first_unprinted(const struct context *context, uint64_t offset) {
    const bool before = context->printed_to == NOWHERE || context->printed_to < offset;
    return before ? 0 : (size_t)(context->printed_to - offset);
}

static void print_pending(struct context *context, const struct file_block *lines_in_file,
                          size_t limit) {
    for (size_t start = first_unprinted(context, lines_in_file->offset);
         context->pending > 0 && start < limit;) {
        const size_t end = line_end(context, lines_in_file->block.text, start);
        const bool shown = print_lines(context, lines_in_file, (struct span){start, end}, false);
        context->pending = shown ? context->pending - 1 : 0;
        start = end;
    }
}

void context_before(struct context *context, const struct file_block *lines_in_file, size_t start) {
    // To GNU grep, lines that -v selects in a row are one group, even if some are hidden.
    if (!context->options->selection.context.is_on ||
        (context->options->selection.inverts &&
         context->selected_to == lines_in_file->offset + start)) {
        return;
    }
    print_pending(context, lines_in_file, start);
    uint64_t wanted = context->options->selection.context.before;
    const size_t first = go_back(context, lines_in_file->block.text,
                                 first_unprinted(context, lines_in_file->offset), start, &wanted);
    const struct bytes kept = buffer_bytes(&context->history);
    struct file_block history = {{kept, false},
                                 lines_in_file->offset - kept.size,
                                 lines_in_file->first_line - context->history_lines,
                                 0};
    const size_t from =
        go_back(context, kept, first_unprinted(context, history.offset), kept.size, &wanted);
    if (context->has_group && history.offset + from + first != context->printed_to) {
        print_group_separator(&context->printer);
    }
    context->has_group = true;
    if (from < kept.size) {
        context->cursor = (struct line_cursor){0, 0};
        print_lines(context, &history, (struct span){from, kept.size}, false);
        context->cursor = (struct line_cursor){0, 0};
    }
    print_lines(context, lines_in_file, (struct span){first, start}, false);
}

void context_add_selected(struct context *context, const struct file_block *lines_in_file,
                          const struct spans *selected_spans) {
    const bool wants_spans =
        context->pattern->options.with_spans && !context->options->selection.inverts;
    if (wants_spans) {
        span_finder_prepare(matcher_spans(context->matcher), lines_in_file->block, selected_spans);
    }
    context->has_group = true;
    for (size_t i = 0; i < selected_spans->count && can_go_on(context); i++) {
        if (i > 0) {
            context_before(context, lines_in_file, selected_spans->items[i].start);
        }
        const bool shown = print_lines(context, lines_in_file, selected_spans->items[i], true);
        context->pending = shown ? context->options->selection.context.after : 0;
        context->selected_to = lines_in_file->offset + selected_spans->items[i].end;
    }
    if (wants_spans) {
        span_finder_release(matcher_spans(context->matcher));
    }
}

void context_adopt(struct context *context, const struct context *draft) {
    sink_write(context->printer.sink, buffer_bytes(&draft->printer.sink->buffer));
    context->has_group = true;
    context->printed_to = draft->printed_to;
    context->selected_to = draft->selected_to;
    context->pending = draft->pending;
    context->cursor = draft->cursor;
}

static void keep_history(struct context *context, struct bytes text) {
    const uint64_t before = context->options->selection.context.before;
    uint64_t missing = before;
    const size_t start = go_back(context, text, 0, text.size, &missing);
    if (missing == 0) {
        context->history.count = 0;
        context->history_lines = 0;
    }
    buffer_add(&context->history, bytes_from(text, start));
    context->history_lines += before - missing;
    // Trimming only at twice the size keeps the cost linear.
    if (context->history_lines / 2 > before) {
        const struct bytes kept = buffer_bytes(&context->history);
        missing = before;
        buffer_drop_front(&context->history, go_back(context, kept, 0, kept.size, &missing));
        context->history_lines = before;
    }
}

void context_after(struct context *context, const struct file_block *lines_in_file) {
    print_pending(context, lines_in_file, lines_in_file->block.text.size);
    if (context->options->selection.context.before > 0) {
        keep_history(context, lines_in_file->block.text);
    }
    context->cursor = (struct line_cursor){0, 0};
}

static void add_run(struct spans *selected_spans, size_t start, size_t end, bool joins) {
    if (joins && selected_spans->count > 0 &&
        selected_spans->items[selected_spans->count - 1].end == start) {
        selected_spans->items[selected_spans->count - 1].end = end;
    } else if (start < end) {
        VECTOR_PUSH(selected_spans, ((struct span){start, end}));
    }
}

static void truncate_runs(const struct context *context, struct bytes text, uint64_t limit,
                          struct spans *selected_spans) {
    size_t kept = 0;
    for (; kept < selected_spans->count && limit > 0; kept++) {
        size_t end = selected_spans->items[kept].start;
        for (; end < selected_spans->items[kept].end && limit > 0; limit--) {
            end = line_end(context, text, end);
        }
        selected_spans->items[kept].end = end;
    }
    selected_spans->count = kept;
}

void find_selected(const struct context *context, struct bytes text, struct u32_view line_ends,
                   uint64_t limit, struct spans *selected_spans) {
    const bool inverts = context->options->selection.inverts;
    size_t done = 0;
    selected_spans->count = 0;
    for (size_t i = 0; i < line_ends.count; i++) {
        const size_t start = bytes_after_last(text, line_ends.items[i], terminator_of(context));
        const size_t end = (size_t)line_ends.items[i] + 1;
        add_run(selected_spans, inverts ? done : start, inverts ? start : end,
                !context->options->selection.context.is_on);
        done = end;
    }
    if (inverts) {
        add_run(selected_spans, done, text.size, false);
    }
    if (limit != NO_LIMIT) {
        truncate_runs(context, text, limit, selected_spans);
    }
}

struct span context_widen(const struct context *context, struct bytes text, struct span run,
                          size_t floor) {
    uint64_t before = context->options->selection.context.before;
    run.start = go_back(context, text, floor, run.start, &before);
    for (uint64_t left = context->options->selection.context.after;
         left > 0 && run.end < text.size && floor < text.size; left--) {
        run.end = line_end(context, text, run.end);
    }
    run.end = MAX(run.end, floor);
    return run;
}
