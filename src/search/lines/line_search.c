#include "search/lines/line_search.h"

#include "base/invariant.h"
#include "base/system.h"
#include "search/entries/entry_joiner.h"
#include "search/lines/chunk_scan.h"
#include "search/lines/selected_lines.h"
#include "search/multiline/multiline_scan.h"

static enum flow turn_binary(struct block_consumer *consumer) {
    struct line_search *search = (struct line_search *)consumer;
    if (search->is_binary) {
        return FLOW_GO_ON;
    }
    search->is_binary = true;
    if (search->file->options->binary == BINARY_SKIP) {
        search->listing.selected = 0;
        return FLOW_STOP;
    }
    listing_turn_binary(&search->listing);
    return listing_flow(&search->listing);
}

static bool still_prints(const struct line_search *search) {
    return lists_results(search->file->options) && !search->is_binary;
}

// Whether the format tells where a file's results begin and end, and what was done.
static bool frames_results(const struct file_search *file) {
    return file->results.format->file_begin && lists_results(file->options);
}

static void begin_results(struct line_search *search) {
    const struct results *results = &search->file->results;
    if (!search->has_begun && frames_results(search->file)) {
        search->has_begun = true;
        results->format->file_begin(results);
    }
}

// What the search has read beyond the line at which -m ended it does not count, because that
// depends on the size of chunks.
static void end_results(const struct line_search *search) {
    const struct file_search *file = search->file;
    const struct odd_lines *odd = &file->hints.odd_lines;
    struct outcome *outcome = file->outcome;
    const bool is_skipped = search->is_binary && file->options->binary == BINARY_SKIP;
    const uint64_t bytes = outcome->reached_max_count ? outcome->selected_end : outcome->bytes;
    outcome->counts = (struct search_counts){
        .seconds = clock_seconds() - search->started,
        .files = 1,
        .selected_files = outcome->selected,
        .bytes_searched = is_skipped ? 0 : bytes,
        .bytes_printed = sink_size(file->results.sink) - search->output_start,
        .selected_lines = search->context.writer.selected_lines,
        .matches = search->context.writer.matches};
    if (search->has_begun) {
        const struct file_end_result end = {.counts = outcome->counts,
                                            .has_nul =
                                                odd->has_met_nul && file->options->tells_of_nul,
                                            .first_nul = odd->first_nul};
        file->results.format->file_end(&file->results, &end);
    }
}

// Takes the first `wanted` of a block's selected lines, which may be all of them.
static void take_lines(struct line_search *search, const struct scanned_block *scanned,
                       const struct file_block *block, uint64_t wanted) {
    struct context *context = &search->context;
    struct spans *selected = &search->buffers->lists.selected;
    const bool continues_entry = scanned->selection.continues_entry;
    listing_add_selected(&search->listing, wanted);
    const bool is_at_max_count = listing_is_at_max_count(&search->listing);
    const bool prints = still_prints(search);
    search->has_binary_match = lists_results(search->file->options) && search->is_binary;

    if (prints) {
        begin_results(search);
    }
    if (prints && scanned->early && !is_at_max_count) {
        context_before(context, block, scanned->early->start);
        early_piece_write(scanned->early->output, search->file->results.sink);
        context_take_over(context, &scanned->early->context);
        return;
    }
    const bool counts_rules = search->file->options->listing.kind == LIST_RULE_COUNTS;
    struct rule_counts *rule_counts = &search->buffers->rule_counts;
    if (counts_rules && block->rule_matches && !is_at_max_count && !scanned->selection.is_given) {
        rule_counts_add_matches(rule_counts, context->writer.matcher, block->rule_matches);
        return;
    }
    if (prints || is_at_max_count || counts_rules) {
        find_selected(search->file->plan, search->file->options, scanned,
                      is_at_max_count ? wanted : NO_LIMIT, selected);
    }
    if (counts_rules) {
        context->writer.error = rule_counts_add_lines(rule_counts, context->writer.matcher, block,
                                                      selected, continues_entry);
    }
    if (is_at_max_count) {
        const uint64_t end =
            scanned->lacks_line_ends ? scanned->size : selected->items[selected->count - 1].end;
        search->selected_end = block->offset + end;
    }
    if (prints && scanned->long_line) {
        context->writer.hid_a_line |= !long_line_finish(scanned->long_line, scanned->size);
        context->writer.error = scanned->long_line->error;
    } else if (prints) {
        if (!continues_entry) {
            context_before(context, block, selected->items[0].start);
        }
        context_add_selected(context, block, selected);
    }
}

static enum flow add_block(struct block_consumer *consumer, struct matcher *matcher,
                           const struct scanned_block *scanned) {
    struct line_search *search = (struct line_search *)consumer;
    const struct selection_options *options = search->file->options;
    struct line_writer *writer = &search->context.writer;
    ASSERT(!options->inverts || scanned->matching <= scanned->line_count);
    struct file_block block = scanned->block;
    block.first_line = search->next_line;
    block.lacks_terminator = scanned->size < block.text.size;
    search->next_line += scanned->line_count;
    writer->matcher = matcher;

    const uint64_t wanted = MIN(count_selected(scanned, options), listing_wanted(&search->listing));
    if (wanted > 0 || scanned->selection.continues_entry) {
        take_lines(search, scanned, &block, wanted);
    }
    if (still_prints(search) && !writer->error) {
        context_after(&search->context, &block);
    }
    if (writer->error) {
        outcome_fail_fatally(search->file->outcome, writer->error);
        return FLOW_FAIL;
    }
    const bool owes_context = still_prints(search) && search->context.units_owed > 0;
    return owes_context ? FLOW_GO_ON : listing_flow(&search->listing);
}

static enum flow scan_entries(struct line_search *search) {
    struct file_search *file = search->file;
    struct entry_joiner joiner;
    entry_joiner_init(&joiner, file->plan->query, &search->consumer, &search->listing);
    joiner.is_binary = search->is_binary;
    enum flow flow = scan_chunks(file, search->buffers, &joiner.consumer, search->is_binary);
    if (flow == FLOW_GO_ON) {
        flow = entry_joiner_end_entry(&joiner, workers_own_matcher(file->loop.workers));
    }
    entry_joiner_free(&joiner);
    return flow;
}

enum flow line_search_run(struct line_search *search, struct file_search *file,
                          struct line_buffers *buffers) {
    *search = (struct line_search){
        .consumer = {.add = add_block,
                     .turn_binary = turn_binary,
                     .next_line = &search->next_line,
                     .takes_rule_matches = file->plan->pattern->options.naming != NAME_NO_RULE},
        .file = file,
        .buffers = buffers,
        .next_line = 1};
    if (frames_results(file)) {
        search->started = clock_seconds();
        search->output_start = sink_size(file->results.sink);
    }
    listing_init(&search->listing, file->options);
    context_init(&search->context, file->options, file->plan, &file->results);
    search->context.has_group = file->outcome->follows_group;

    enum flow flow = listing_flow(&search->listing);
    if (flow == FLOW_GO_ON && lines_start_binary(file)) {
        flow = turn_binary(&search->consumer);
    }
    if (flow != FLOW_GO_ON) {
        return flow;
    }
    if (pattern_is_multiline(file->plan->pattern)) {
        return scan_multiline(file, buffers, &search->consumer);
    }
    if (plan_has_entries(file->plan)) {
        return scan_entries(search);
    }
    return scan_chunks(file, buffers, &search->consumer, search->is_binary);
}

void line_search_finish(struct line_search *search) {
    struct file_search *file = search->file;
    const struct selection_options *options = file->options;
    struct outcome *outcome = file->outcome;
    if (listing_is_at_max_count(&search->listing)) {
        outcome->reached_max_count = true;
        outcome->selected_end = search->selected_end;
        // Lines past the limit call for no hint. Under -c none does, for the count cannot rise.
        odd_lines_cut(&file->hints.odd_lines,
                      options->listing.kind == LIST_COUNTS ? 0 : search->selected_end);
    }
    outcome->selected = listing_selects_file(&search->listing);
    rule_counts_end_file(&search->buffers->rule_counts, outcome->selected);
    outcome->starts_group = options->context.is_on && search->context.has_group;
    outcome->has_group = search->context.has_group || search->has_binary_match;
    const bool has_unprinted_match = search->has_binary_match || search->context.writer.hid_a_line;
    if (options->binary == BINARY_REPORT && has_unprinted_match) {
        outcome_tell(outcome, "binary file matches");
    }
    if (!outcome->is_fatal) {
        listing_finish(&search->listing, &file->results);
    }
    if (frames_results(file)) {
        end_results(search);
    }
    context_free(&search->context);
}

void search_lines(struct file_search *file, struct line_buffers *buffers) {
    struct line_search search;
    line_search_run(&search, file, buffers);
    line_search_finish(&search);
}
