#include "search/lines/context.h"

#include "search/lines/line_printer.h"

#include <stdlib.h>

#define NOWHERE UINT64_MAX

void report_init(struct report *report, const struct search_options *options,
                 const struct plan *plan, struct printer printer) {
    *report = (struct report){.options = options,
                              .pattern = plan->pattern,
                              .scans = plan->scans,
                              .printer = printer,
                              .printed_to = NOWHERE,
                              .selected_to = NOWHERE};
}

void report_free(struct report *report) {
    free(report->history.items);
}

static uint8_t terminator_of(const struct report *report) {
    return (uint8_t)report->pattern->options.terminator;
}

static size_t line_end(const struct report *report, struct bytes text, size_t start) {
    return bytes_find(text, start, terminator_of(report)) + 1;
}

// The start of the line that is *count lines before `at`, or `floor` if that comes first. Leaves in
// *count the lines that it did not pass.
static size_t go_back(const struct report *report, struct bytes text, size_t floor, size_t at,
                      uint64_t *count) {
    for (; *count > 0 && at > floor; --*count) {
        at = bytes_after_last(text, at - 1, terminator_of(report));
    }
    return at;
}

// The cursor goes back only to try a hidden line again, as context.
static uint64_t number_of_line(struct report *report, const struct passage *passage, size_t at) {
    struct line_cursor *cursor = &report->cursor;
    if (report->printer.format->line_numbers && at != cursor->at) {
        const uint64_t between = report->scans->count(
            bytes_slice(passage->block.text, MIN(cursor->at, at), MAX(cursor->at, at)),
            terminator_of(report));
        cursor->lines = at > cursor->at ? cursor->lines + between : cursor->lines - between;
        cursor->at = at;
    }
    return passage->first_line + cursor->lines;
}

static bool can_go_on(const struct report *report) {
    return !report->error && !report->printer.sink->error;
}

// Returns false if the last of the lines had to be hidden.
static bool print_lines(struct report *report, const struct passage *passage, struct span lines,
                        bool selected) {
    const struct bytes text = passage->block.text;
    if (lines.start < lines.end && print_verbatim(report, passage, lines)) {
        report->printed_to = passage->offset + lines.end;
        return true;
    }
    bool shown = true;
    for (size_t start = lines.start; start < lines.end && can_go_on(report);) {
        const size_t end = line_end(report, text, start);
        const uint64_t number = number_of_line(report, passage, start);
        report->cursor = (struct line_cursor){end, report->cursor.lines + 1};
        shown = print_line(report, passage, (struct span){start, end}, number, selected);
        report->printed_to = shown ? passage->offset + end : report->printed_to;
        report->hid_a_line |= !shown;
        start = end;
    }
    return shown;
}

// Where in the passage printing may resume.
static size_t first_unprinted(const struct report *report, uint64_t offset) {
    const bool before = report->printed_to == NOWHERE || report->printed_to < offset;
    return before ? 0 : (size_t)(report->printed_to - offset);
}

static void print_pending(struct report *report, const struct passage *passage, size_t limit) {
    for (size_t start = first_unprinted(report, passage->offset);
         report->pending > 0 && start < limit;) {
        const size_t end = line_end(report, passage->block.text, start);
        const bool shown = print_lines(report, passage, (struct span){start, end}, false);
        report->pending = shown ? report->pending - 1 : 0;
        start = end;
    }
}

void report_lead_in(struct report *report, const struct passage *passage, size_t start) {
    // To GNU grep, lines that -v selects in a row are one group, even if some are hidden.
    if (!report->options->has_context ||
        (report->options->inverts && report->selected_to == passage->offset + start)) {
        return;
    }
    print_pending(report, passage, start);
    uint64_t wanted = report->options->before;
    const size_t first = go_back(report, passage->block.text,
                                 first_unprinted(report, passage->offset), start, &wanted);
    const struct bytes kept = buffer_bytes(&report->history);
    struct passage history = {
        {kept, false}, passage->offset - kept.size, passage->first_line - report->history_lines, 0};
    const size_t from =
        go_back(report, kept, first_unprinted(report, history.offset), kept.size, &wanted);
    if (report->has_group && history.offset + from + first != report->printed_to) {
        print_group_separator(&report->printer);
    }
    report->has_group = true;
    if (from < kept.size) {
        report->cursor = (struct line_cursor){0, 0};
        print_lines(report, &history, (struct span){from, kept.size}, false);
        report->cursor = (struct line_cursor){0, 0};
    }
    print_lines(report, passage, (struct span){first, start}, false);
}

void report_runs(struct report *report, const struct passage *passage, const struct spans *runs) {
    const bool wants_spans = report->pattern->options.with_spans && !report->options->inverts;
    if (wants_spans) {
        span_finder_prepare(matcher_spans(report->matcher), passage->block, runs);
    }
    report->has_group = true;
    for (size_t i = 0; i < runs->count && can_go_on(report); i++) {
        if (i > 0) {
            report_lead_in(report, passage, runs->items[i].start);
        }
        const bool shown = print_lines(report, passage, runs->items[i], true);
        report->pending = shown ? report->options->after : 0;
        report->selected_to = passage->offset + runs->items[i].end;
    }
    if (wants_spans) {
        span_finder_release(matcher_spans(report->matcher));
    }
}

void report_adopt(struct report *report, const struct report *draft) {
    sink_write(report->printer.sink, buffer_bytes(&draft->printer.sink->buffer));
    report->has_group = true;
    report->printed_to = draft->printed_to;
    report->selected_to = draft->selected_to;
    report->pending = draft->pending;
    report->cursor = draft->cursor;
}

static void keep_history(struct report *report, struct bytes text) {
    const uint64_t before = report->options->before;
    uint64_t missing = before;
    const size_t start = go_back(report, text, 0, text.size, &missing);
    if (missing == 0) {
        report->history.count = 0;
        report->history_lines = 0;
    }
    buffer_add(&report->history, bytes_from(text, start));
    report->history_lines += before - missing;
    // Trimming only at twice the size keeps the cost linear.
    if (report->history_lines / 2 > before) {
        const struct bytes kept = buffer_bytes(&report->history);
        missing = before;
        buffer_drop_front(&report->history, go_back(report, kept, 0, kept.size, &missing));
        report->history_lines = before;
    }
}

void report_lead_out(struct report *report, const struct passage *passage) {
    print_pending(report, passage, passage->block.text.size);
    if (report->options->before > 0) {
        keep_history(report, passage->block.text);
    }
    report->cursor = (struct line_cursor){0, 0};
}

static void add_run(struct spans *runs, size_t start, size_t end, bool joins) {
    if (joins && runs->count > 0 && runs->items[runs->count - 1].end == start) {
        runs->items[runs->count - 1].end = end;
    } else if (start < end) {
        VECTOR_PUSH(runs, ((struct span){start, end}));
    }
}

static void truncate_runs(const struct report *report, struct bytes text, uint64_t limit,
                          struct spans *runs) {
    size_t kept = 0;
    for (; kept < runs->count && limit > 0; kept++) {
        size_t end = runs->items[kept].start;
        for (; end < runs->items[kept].end && limit > 0; limit--) {
            end = line_end(report, text, end);
        }
        runs->items[kept].end = end;
    }
    runs->count = kept;
}

void find_runs(const struct report *report, struct bytes text, struct u32_view line_ends,
               uint64_t limit, struct spans *runs) {
    const bool inverts = report->options->inverts;
    size_t done = 0;
    runs->count = 0;
    for (size_t i = 0; i < line_ends.count; i++) {
        const size_t start = bytes_after_last(text, line_ends.items[i], terminator_of(report));
        const size_t end = (size_t)line_ends.items[i] + 1;
        add_run(runs, inverts ? done : start, inverts ? start : end, !report->options->has_context);
        done = end;
    }
    if (inverts) {
        add_run(runs, done, text.size, false);
    }
    if (limit != NO_LIMIT) {
        truncate_runs(report, text, limit, runs);
    }
}

struct span report_widen(const struct report *report, struct bytes text, struct span run,
                         size_t floor) {
    uint64_t before = report->options->before;
    run.start = go_back(report, text, floor, run.start, &before);
    for (uint64_t left = report->options->after;
         left > 0 && run.end < text.size && floor < text.size; left--) {
        run.end = line_end(report, text, run.end);
    }
    run.end = MAX(run.end, floor);
    return run;
}
