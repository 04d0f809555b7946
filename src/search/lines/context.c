#include "search/lines/context.h"

#include "search/lines/units.h"

#include <stdlib.h>

void context_init(struct context *context, const struct selection_options *options,
                  const struct plan *plan, const struct results *results) {
    *context = (struct context){.selected_to = NOWHERE};
    line_writer_init(&context->writer, options, plan, results);
}

void context_free(struct context *context) {
    free(context->history.items);
}

static const struct context_options *options_of(const struct context *context) {
    return &context->writer.options->context;
}

// The offset in the block of the first line that follows all that has been written.
static size_t first_unwritten(const struct context *context, const struct file_block *block) {
    const uint64_t written_to = context->writer.written_to;
    if (written_to == NOWHERE || written_to < block->offset) {
        return 0;
    }
    return (size_t)(written_to - block->offset);
}

// Adds the lines that are owed, as far as they start before `limit`. A hidden line ends them.
static void add_owed_lines(struct context *context, const struct file_block *block, size_t limit) {
    size_t start = first_unwritten(context, block);
    while (context->units_owed > 0 && start < limit) {
        const size_t end = end_of_unit(context->writer.matcher, block->text, start);
        const bool is_shown =
            line_writer_add(&context->writer, block, (struct span){start, end}, false);
        context->units_owed = is_shown ? context->units_owed - 1 : 0;
        start = end;
    }
}

// The end of the history, from an offset of it on.
static struct file_block history_from(const struct context *context, const struct file_block *block,
                                      size_t start) {
    const struct bytes text = bytes_from(buffer_bytes(&context->history), start);
    return (struct file_block){.text = text, .offset = block->offset - text.size};
}

// The last *wanted units before `end`, but for those that have been written. Leaves in *wanted how
// many are missing.
static struct span lines_before(const struct context *context, const struct file_block *block,
                                size_t end, uint64_t *wanted) {
    const size_t floor = first_unwritten(context, block);
    return (struct span){go_back_units(context->writer.matcher, block->text, floor, end, wanted),
                         end};
}

void context_before(struct context *context, const struct file_block *block, size_t start) {
    struct line_writer *writer = &context->writer;
    // To GNU grep, lines that -v selects in a row are one group, even if some are hidden.
    const bool continues_group =
        writer->options->inverts && context->selected_to == block->offset + start;
    if (!options_of(context)->is_on || continues_group) {
        return;
    }
    add_owed_lines(context, block, start);

    const struct file_block history = history_from(context, block, 0);
    uint64_t wanted = options_of(context)->before;
    const struct span in_block = lines_before(context, block, start, &wanted);
    const struct span in_history = lines_before(context, &history, history.text.size, &wanted);
    const bool needs_history = in_history.start < in_history.end;
    const uint64_t group_start =
        needs_history ? history.offset + in_history.start : block->offset + in_block.start;
    if (context->has_group && group_start != writer->written_to) {
        results_add_group_break(&writer->results);
    }
    context->has_group = true;

    if (needs_history) {
        struct file_block needed = history_from(context, block, in_history.start);
        needed.first_line =
            block->first_line - writer->plan->scans->count(needed.text, writer->terminator);
        writer->cursor = (struct line_cursor){0};
        line_writer_add(writer, &needed, (struct span){0, needed.text.size}, false);
        writer->cursor = (struct line_cursor){0};
    }
    line_writer_add(writer, block, in_block, false);
}

void context_add_selected(struct context *context, const struct file_block *block,
                          const struct spans *selected) {
    struct line_writer *writer = &context->writer;
    line_writer_prepare(writer, block, selected);
    context->has_group = true;
    for (size_t i = 0; i < selected->count && line_writer_flow(writer) == FLOW_GO_ON; i++) {
        const struct span lines = selected->items[i];
        if (i > 0) {
            context_before(context, block, lines.start);
        }
        const bool is_shown = line_writer_add(writer, block, lines, true);
        context->units_owed = is_shown ? options_of(context)->after : 0;
        context->selected_to = block->offset + lines.end;
    }
    line_writer_release(writer);
}

void context_take_over(struct context *context, const struct context *early) {
    context->has_group = true;
    context->selected_to = early->selected_to;
    context->units_owed = early->units_owed;
    context->writer.written_to = early->writer.written_to;
    context->writer.cursor = early->writer.cursor;
    context->writer.selected_lines += early->writer.selected_lines;
    context->writer.matches += early->writer.matches;
}

static void keep_history(struct context *context, struct bytes text) {
    struct matcher *matcher = context->writer.matcher;
    const uint64_t wanted = options_of(context)->before;
    uint64_t missing = wanted;
    const size_t start = go_back_units(matcher, text, 0, text.size, &missing);
    if (missing == 0) {
        context->history.count = 0;
        context->history_units = 0;
    }
    buffer_add(&context->history, bytes_from(text, start));
    context->history_units += wanted - missing;
    // Trimming only at twice the size keeps the cost linear.
    if (context->history_units / 2 > wanted) {
        const struct bytes kept = buffer_bytes(&context->history);
        missing = wanted;
        buffer_drop_front(&context->history, go_back_units(matcher, kept, 0, kept.size, &missing));
        context->history_units = wanted;
    }
}

void context_after(struct context *context, const struct file_block *block) {
    add_owed_lines(context, block, block->text.size);
    if (options_of(context)->before > 0) {
        keep_history(context, block->text);
    }
    context->writer.cursor = (struct line_cursor){0};
}
