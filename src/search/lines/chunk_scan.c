// Chunks are cut without regard to lines, so each has three parts:
//
//     ...of a line$   a whole line$ another$   the start of...
//     front           body                     back
//
// A worker matches the body, and formats its selected lines early. The commit joins the previous
// chunk's back to this front (see border_line.h), and passes that line and the body to the
// consumer.
#include "search/lines/chunk_scan.h"

#include "base/invariant.h"
#include "match/query/query_finder.h"
#include "search/binary.h"
#include "search/lines/border_line.h"
#include "search/lines/selected_lines.h"
#include "search/listing.h"

struct chunk_scan {
    struct file_search *file;
    struct line_buffers *buffers;
    struct block_consumer *consumer;
    uint8_t terminator;
    bool formats_early;
    bool numbers_early; // lines that are formatted early have numbers, which come from `totals`
    struct line_totals totals;

    // For whichever worker is committing.
    struct border_line border;
    bool is_binary;
};

bool lines_start_binary(const struct file_search *file) {
    return nul_makes_binary(file->options, file_terminator(file)) && file->source->head_has_nul;
}

uint64_t count_lines_if_needed(const struct file_search *file, struct bytes text, bool ends_file) {
    const bool numbers_later_lines = file->options->line_needs.numbers && !ends_file;
    const bool counts_other_lines = file->options->inverts && !plan_has_entries(file->plan);
    if (!counts_other_lines && !numbers_later_lines) {
        return 0;
    }
    return file->plan->scans->count(text, file_terminator(file));
}

// Some whole lines of a chunk, counted but not yet matched.
static struct scanned_block block_in_chunk(const struct chunk_scan *scan, const struct chunk *chunk,
                                           struct span lines, bool is_ascii) {
    const struct bytes text = bytes_slice(chunk->text, lines.start, lines.end);
    const bool ends_file =
        lines.end == chunk->text.size && source_ends_with(scan->file->source, chunk);
    return (struct scanned_block){
        .block = {.text = text, .is_ascii = is_ascii, .offset = chunk->offset + lines.start},
        .size = text.size,
        .line_count = count_lines_if_needed(scan->file, text, ends_file)};
}

// `rule_matches` is NULL if no rules are wanted.
static size_t find_lines(struct matcher *matcher, struct block block, struct u32_list *line_ends,
                         struct rule_matches *rule_matches) {
    if (matcher->plan->query) {
        return query_find_lines(matcher, block, line_ends, rule_matches);
    }
    return rule_matches ? matcher_name_lines(matcher, block, line_ends, rule_matches)
                        : matcher_find_lines(matcher, block, line_ends);
}

// Finds the block's matching lines, or its entries. Returns the matcher's error, if it has one: the
// block is then cut short before the line that caused it.
static const char *match_block(const struct chunk_scan *scan, struct matcher *matcher,
                               struct scanned_block *scanned, struct block_lists *lists) {
    struct rule_matches *rule_matches =
        scan->consumer->takes_rule_matches ? &lists->rule_matches : NULL;
    if (plan_has_entries(matcher->plan)) {
        scanned->entry_parts = &lists->entry_parts;
        return entry_parts_find(&lists->entry_parts, matcher, scan->file->options, scanned,
                                rule_matches);
    }
    struct bytes *text = &scanned->block.text;
    struct u32_list *line_ends = &lists->line_ends;
    line_ends->count = 0;
    if (text->size > 0) {
        scanned->size =
            find_lines(matcher, block_to_match(&scanned->block), line_ends, rule_matches);
        scanned->block.rule_matches = rule_matches;
    }
    if (scanned->size < text->size) {
        text->size = (size_t)scanned->size;
        scanned->line_count = count_lines_if_needed(scan->file, *text, false);
    }
    scanned->matching = line_ends->count;
    scanned->line_ends = line_ends->items;
    return matcher_take_error(matcher);
}

static void format_early(struct chunk_scan *scan, const struct chunk *chunk,
                         struct scanned_chunk *found, struct matcher *matcher) {
    const struct file_search *file = scan->file;
    struct entry_parts *parts = found->scanned_body.entry_parts ? &found->lists.entry_parts : NULL;
    struct scanned_block *scanned = parts ? &parts->inner : &found->scanned_body;
    struct spans *selected = &found->lists.selected;
    if (scanned->size == 0) {
        return;
    }
    find_selected(file->plan, file->options, scanned, NO_LIMIT, selected);
    if (selected->count == 0) {
        return;
    }
    struct file_block block = scanned->block;
    if (scan->numbers_early) {
        const uint64_t number_of_front = line_totals_before(&scan->totals, chunk->index) + 1;
        block.first_line = number_of_front + 1 + (parts ? parts->front.lines.line_count : 0);
    }
    struct results in_memory = file->results;
    in_memory.sink = early_output_reset(&found->output, file->options->line_needs.growth *
                                                            MAX(file->source->chunk_size, KIB));
    struct early_lines *early = &found->early;
    context_init(&early->context, file->options, file->plan, &in_memory);
    struct line_writer *writer = &early->context.writer;
    writer->matcher = matcher;
    context_add_selected(&early->context, &block, selected);

    // A hidden line changes the context and the breaks after it, in ways that depend on earlier
    // chunks. The commit then formats the block again.
    const bool is_usable = !writer->error && !writer->hid_a_line;
    early->output = early_output_end_piece(&found->output, is_usable);
    early->start = selected->items[0].start;
    if (early_piece_is_kept(early->output)) {
        scanned->early = early;
    }
}

static void work(void *self, size_t slot, struct chunk *chunk, struct matcher *matcher) {
    struct chunk_scan *scan = self;
    struct scanned_chunk *found = &scan->buffers->chunks[slot];
    found->facts = examine_chunk(scan->file, chunk);
    const bool is_binary = found->facts.first_nul < chunk->text.size;
    const struct bytes front = bytes_slice(chunk->text, 0, found->facts.body.start);
    const struct bytes back = bytes_from(chunk->text, found->facts.body.end);
    found->scanned_body =
        block_in_chunk(scan, chunk, found->facts.body, found->facts.census.is_ascii);
    if (scan->numbers_early) {
        const uint64_t lines_ending_in_front = front.size > 0 ? 1 : 0;
        line_totals_post(&scan->totals, chunk->index,
                         lines_ending_in_front + found->scanned_body.line_count);
    }

    border_line_prepare(&scan->border, matcher, front, &found->front);
    border_line_prepare(&scan->border, matcher, back, &found->back);
    found->error = match_block(scan, matcher, &found->scanned_body, &found->lists);
    if (scan->formats_early && !is_binary) {
        format_early(scan, chunk, found, matcher);
    }
}

static enum flow turn_binary(struct chunk_scan *scan) {
    if (scan->is_binary) {
        return FLOW_GO_ON;
    }
    scan->is_binary = true;
    border_line_turn_binary(&scan->border);
    return scan->consumer->turn_binary(scan->consumer);
}

// The matcher's error counts only if the consumer wants the line that caused it.
static enum flow pass_block(struct chunk_scan *scan, struct matcher *matcher,
                            const struct scanned_block *scanned, const char *error) {
    const enum flow flow = scan->consumer->add(scan->consumer, matcher, scanned);
    if (flow == FLOW_GO_ON && error) {
        outcome_fail_fatally(scan->file->outcome, error);
        return FLOW_FAIL;
    }
    return flow;
}

// `size` is that of the line in the file, where it may lack its terminator.
static struct scanned_block border_block(const struct chunk_scan *scan, bool matches,
                                         uint64_t size) {
    const struct border_line *border = &scan->border;
    const struct bytes text = border_line_text(border);
    const bool is_ascii = matches && scan->file->plan->scans->census(text).is_ascii;
    return (struct scanned_block){.block = {.text = text,
                                            .is_ascii = is_ascii,
                                            .offset = border->offset,
                                            .bom_size = border->bom_size},
                                  .size = size,
                                  .line_count = 1,
                                  .matching = matches ? 1 : 0,
                                  .lacks_line_ends = true,
                                  .long_line =
                                      border->is_written ? &scan->buffers->long_line : NULL};
}

// Matches the border line, which has got its terminator, and passes it on.
static enum flow pass_border_line(struct chunk_scan *scan, struct matcher *matcher, uint64_t size) {
    struct scanned_block line;
    if (plan_has_entries(matcher->plan)) {
        line = border_block(scan, false, size);
        border_line_cut(&scan->border, matcher, &line, &scan->buffers->lists.entry_parts);
        line.entry_parts = &scan->buffers->lists.entry_parts;
    } else {
        line = border_block(scan, border_line_matches(&scan->border, matcher), size);
    }
    const char *error = matcher_take_error(matcher);
    if (error) {
        outcome_fail_fatally(scan->file->outcome, error);
        return FLOW_FAIL;
    }
    return pass_block(scan, matcher, &line, NULL);
}

static enum flow pass_front(struct chunk_scan *scan, struct matcher *matcher,
                            const struct chunk *chunk, const struct scanned_chunk *found) {
    const struct bytes front = bytes_slice(chunk->text, 0, found->facts.body.start);
    if (found->facts.first_nul < front.size) {
        const enum flow flow = turn_binary(scan);
        if (flow != FLOW_GO_ON) {
            return flow;
        }
    }
    border_line_add(&scan->border, matcher, front, &found->front);
    return pass_border_line(scan, matcher, scan->border.size);
}

static enum flow match_and_pass(struct chunk_scan *scan, struct matcher *matcher,
                                const struct chunk *chunk, struct span lines) {
    struct scanned_block scanned = block_in_chunk(scan, chunk, lines, false);
    const char *error = match_block(scan, matcher, &scanned, &scan->buffers->lists);
    return pass_block(scan, matcher, &scanned, error);
}

static enum flow pass_body(struct chunk_scan *scan, struct matcher *matcher,
                           const struct chunk *chunk, const struct scanned_chunk *found) {
    if (found->facts.first_nul == chunk->text.size || scan->is_binary) {
        return pass_block(scan, matcher, &found->scanned_body, found->error);
    }
    // The file turns binary in this body. That happens once, so each part is simply matched again.
    const size_t binary_start =
        bytes_after_last(chunk->text, found->facts.first_nul, scan->terminator);
    enum flow flow =
        match_and_pass(scan, matcher, chunk, (struct span){found->facts.body.start, binary_start});
    if (flow == FLOW_GO_ON) {
        flow = turn_binary(scan);
    }
    if (flow == FLOW_GO_ON) {
        flow = match_and_pass(scan, matcher, chunk,
                              (struct span){binary_start, found->facts.body.end});
    }
    return flow;
}

static enum flow commit(void *self, size_t slot, const struct chunk *chunk,
                        struct matcher *matcher) {
    struct chunk_scan *scan = self;
    struct border_line *border = &scan->border;
    const struct scanned_chunk *found = &scan->buffers->chunks[slot];
    ASSERT(border->offset + border->size == chunk->offset); // no byte is lost or repeated
    keep_odd_lines(scan->file, chunk, &found->facts);
    if (found->facts.body.start > 0) {
        enum flow flow = pass_front(scan, matcher, chunk, found);
        if (flow == FLOW_GO_ON) {
            flow = pass_body(scan, matcher, chunk, found);
        }
        if (flow != FLOW_GO_ON) {
            return flow;
        }
        border_line_begin(border, chunk->offset + found->facts.body.end);
    }
    border_line_add(border, matcher, bytes_from(chunk->text, found->facts.body.end), &found->back);
    give_hints_if_watched(scan->file, matcher);
    if (one_match_is_enough(scan->file->options, scan->is_binary) &&
        border_line_has_matched(border)) {
        const struct scanned_block line = border_block(scan, true, border->size);
        return pass_block(scan, matcher, &line, NULL);
    }
    return FLOW_GO_ON;
}

// A last line that has no terminator is given one.
static enum flow pass_last_line(struct chunk_scan *scan) {
    struct matcher *matcher = workers_own_matcher(scan->file->loop.workers);
    const uint64_t size = scan->border.size;
    border_line_add(&scan->border, matcher, (struct bytes){&scan->terminator, 1}, NULL);
    return pass_border_line(scan, matcher, size);
}

enum flow scan_chunks(struct file_search *file, struct line_buffers *buffers,
                      struct block_consumer *consumer, bool is_binary) {
    const bool prints = lists_results(file->options) && !is_binary;
    const bool shares_formatting = consumer->next_line && file->loop.threads > 1;
    const bool formats_early = prints && (shares_formatting || consumer->sends_early_lines);
    struct chunk_scan scan = {.file = file,
                              .buffers = buffers,
                              .consumer = consumer,
                              .terminator = file_terminator(file),
                              .formats_early = formats_early,
                              .numbers_early = formats_early && file->options->line_needs.numbers,
                              .is_binary = is_binary};
    line_buffers_grow(buffers, chunk_loop_slots(&file->loop));
    if (scan.numbers_early) {
        line_totals_init(&scan.totals, chunk_loop_slots(&file->loop));
    }
    border_line_init(&scan.border, file, buffers, prints ? consumer->next_line : NULL);
    chunk_loop_announce_size(&file->loop);

    enum flow flow = chunk_loop_run(
        &file->loop, &(struct chunk_stages){.self = &scan, .work = work, .commit = commit});
    if (flow == FLOW_GO_ON && scan.border.size > 0) {
        flow = pass_last_line(&scan);
    }
    if (flow == FLOW_GO_ON) {
        odd_lines_finish(&file->hints.odd_lines);
    }

    if (scan.numbers_early) {
        line_totals_free(&scan.totals);
    }
    return flow;
}
