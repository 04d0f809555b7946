#include "search/lines/line_search.h"

#include "base/invariant.h"
#include "search/lines/chunk_scan.h"
#include "search/lines/selected_lines.h"

#include <unistd.h>

static bool turn_binary(struct block_consumer *consumer) {
    struct line_search *search = (struct line_search *)consumer;
    const struct search_options *options = search->file->options;
    if (search->is_binary) {
        return true; // an earlier range has had a NUL
    }
    search->is_binary = true;
    if (options->selection.binary == BINARY_SKIP) {
        search->listing.selected = 0;
        return false;
    }
    listing_turn_binary(&search->listing);
    return listing_flow(&search->listing) == FLOW_GO_ON;
}

// Takes the first `wanted` of the finding's selected lines, which may be all.
static void take_lines(struct line_search *search, const struct scanned_block *found,
                       uint64_t wanted, bool prints) {
    struct context *context = &search->context;
    const struct file_block *block = &found->block;
    struct spans *selected_spans = &search->file->workers->selected_spans;
    listing_add_selected(&search->listing, wanted);
    const bool reaches_limit = listing_is_at_max_count(&search->listing);
    search->end = block->offset + found->size;
    if (prints && found->early && !reaches_limit) {
        context_before(context, block, found->early->start);
        early_piece_write(found->early->output, context->writer.results.sink);
        context_take_over(context, &found->early->context);
        return;
    }
    selected_spans->count = 0;
    if (found->is_one_line) {
        VECTOR_PUSH(selected_spans, ((struct span){0, block->text.size}));
    } else if (prints || reaches_limit) {
        find_selected(&search->file->options->selection, block->text, context->writer.terminator,
                      (struct u32_view){found->line_ends, found->matching},
                      reaches_limit ? wanted : NO_LIMIT, selected_spans);
        search->end = block->offset + selected_spans->items[selected_spans->count - 1].end;
    }
    if (prints) {
        context_before(context, block, selected_spans->items[0].start);
        context_add_selected(context, block, selected_spans);
    }
}

static bool add(struct block_consumer *consumer, struct matcher *matcher,
                struct scanned_block *found) {
    struct line_search *search = (struct line_search *)consumer;
    const struct search_options *options = search->file->options;
    struct context *context = &search->context;
    const bool prints = lists_results(&options->selection) && !search->is_binary;
    ASSERT(!options->selection.inverts || found->matching <= found->lines);
    const uint64_t selected = count_selected(found, options);
    const uint64_t wanted = MIN(selected, listing_wanted(&search->listing));
    found->block.first_line = search->next_line;
    search->next_line += found->lines;
    context->writer.matcher = matcher;
    if (wanted > 0) {
        take_lines(search, found, wanted, prints);
        search->binary_matches = lists_results(&options->selection) && search->is_binary;
    }
    if (prints && !context->writer.error) {
        context_after(context, &found->block);
    }
    if (context->writer.error) {
        return file_abort(search->file, context->writer.error);
    }
    return listing_flow(&search->listing) == FLOW_GO_ON || (prints && context->lines_owed > 0);
}

// As POSIX asks, a seekable standard input is left just past the last line that was wanted.
// Otherwise it is used up, as GNU grep does, but -q, -l and -L do not wait for a stream.
static void leave_standard_input(const struct line_search *search) {
    const struct file_search *file = search->file;
    const enum listing_kind listing = file->options->selection.listing.kind;
    const bool stops_early = file->options->exits_on_match || listing == LIST_SELECTED_FILES ||
                             listing == LIST_OTHER_FILES;
    if (listing_is_at_max_count(&search->listing)) {
        source_leave_at(file->source, search->end);
    } else if (!(stops_early && file->source->reader) && !file->outcome->failed &&
               sink_is_open(file->results.sink)) {
        outcome_flush(file->outcome, file->results.sink, file->progress);
        source_leave_at_end(file->source);
    }
}

// Prints the count or the name, and tells of a binary match.
static void finish(const struct line_search *search) {
    const struct file_search *file = search->file;
    const struct search_options *options = file->options;
    file->outcome->selected = listing_selects_file(&search->listing);
    file->outcome->starts_group = options->selection.context.is_on && search->context.has_group;
    file->outcome->has_group = search->context.has_group || search->binary_matches;
    if (options->selection.binary == BINARY_REPORT &&
        (search->binary_matches || search->context.writer.hid_a_line)) {
        outcome_tell(file->outcome, "binary file matches");
    }
    if (!file->outcome->is_fatal) {
        listing_finish(&search->listing, &file->results);
    }
    if (file->source->fd == STDIN_FILENO) {
        leave_standard_input(search);
    }
}

bool line_search_start(struct line_search *search, struct file_search *file) {
    *search = (struct line_search){.base = {add, turn_binary, true}, .file = file, .next_line = 1};
    listing_init(&search->listing, &file->options->selection);
    context_init(&search->context, &file->options->selection, file->workers->plan, &file->results);
    search->context.has_group = file->outcome->has_group;
    const bool is_binary = lines_start_binary(file);
    return listing_flow(&search->listing) == FLOW_GO_ON &&
           (!is_binary || turn_binary(&search->base)) && lines_find(file, &search->base, is_binary);
}

void line_search_finish(struct line_search *search) {
    struct file_search *file = search->file;
    // What lies past the limit of -m changes no answer, and nor does anything once it is the count.
    if (listing_is_at_max_count(&search->listing)) {
        odd_lines_cut(&file->hints.odd_lines,
                      file->options->selection.listing.kind == LIST_COUNTS ? 0 : search->end);
    }
    finish(search);
    context_free(&search->context);
}

void search_lines(struct file_search *file) {
    struct line_search search;
    line_search_start(&search, file);
    line_search_finish(&search);
}
