// Chunks are cut without regard to lines, so each has three parts: a head, up to its first
// terminator; a body of whole lines; and a tail. A worker searches the body and prints a draft of
// its output. The commit joins the last tail to this head (see border_line.h), and passes that line
// and the body to the receiver.
#include "search/lines/chunk_scan.h"

#include "base/invariant.h"
#include "search/binary.h"
#include "search/hints/reading.h"
#include "search/lines/border_line.h"
#include "search/lines/line_numbers.h"
#include "search/lines/selected_lines.h"

#include <stdlib.h>

// A draft that outgrows this many times its chunk is dropped, and the commit prints instead.
#define EARLY_OUTPUT_GROWTH 3

enum {
    HEAD_MAP,
    TAIL_MAP
};

// What a worker found out about the chunk in a slot.
struct scanned_chunk {
    _Alignas(CACHE_LINE) struct span body; // starts at zero if the chunk has no terminator
    size_t first_nul;                      // or the chunk's size
    struct census census;
    struct scanned_block found;
    struct early_lines early;
    const char *error; // why the finding stops short of the body's end
};

struct chunk_scan {
    struct file_search *file;
    uint8_t terminator;
    bool formats_early;
    struct scanned_chunk *chunks; // by slot
    struct line_totals totals;    // if drafts have line numbers
    struct border_line border;
    struct block_consumer *consumer;
    bool is_binary;
    bool supplies_terminator; // to a last line that has none
};

static bool numbers_early_lines(const struct chunk_scan *lines) {
    return lines->formats_early && lines->file->options->output.format_options.line_numbers;
}

static uint8_t terminator_of(const struct file_search *file) {
    return (uint8_t)file->workers->plan->pattern->options.terminator;
}

static bool minds_nul(const struct file_search *file) {
    return nul_makes_binary(&file->options->selection, terminator_of(file));
}

bool lines_start_binary(const struct file_search *file) {
    return minds_nul(file) && head_has_nul(file->source);
}

uint64_t lines_count(const struct file_search *file, struct bytes text) {
    const struct search_options *options = file->options;
    const bool needed =
        options->selection.inverts || (options->output.format_options.line_numbers &&
                                       options->selection.listing.kind == LIST_RESULTS);
    return needed ? file->workers->plan->scans->count(text, terminator_of(file)) : 0;
}

// As in GNU grep, each NUL of a binary file ends a line. Returns the offset of the first.
static size_t end_lines_at_nuls(const struct chunk_scan *lines, struct chunk *chunk) {
    const size_t first = bytes_find(chunk->text, 0, '\0');
    const uint8_t terminator = lines->terminator;
    uint8_t *text = chunk_edit(chunk);
    for (size_t at = first, size = chunk->text.size; at < size; at++) {
        text[at] = text[at] == '\0' ? terminator : text[at];
    }
    return first;
}

// Fills in the hits of a finding that has its passage and its count of lines. Returns an error, in
// which case the finding is cut short before the line that caused it.
static const char *find_line_ends(const struct chunk_scan *lines, struct matcher *matcher,
                                  struct scanned_block *found, struct u32_list *line_ends) {
    struct bytes *text = &found->block.text;
    line_ends->count = 0;
    const size_t done =
        text->size > 0 ? matcher_find_lines(matcher, block_to_match(&found->block), line_ends) : 0;
    if (done < text->size) {
        text->size = done;
        found->lines = lines_count(lines->file, *text);
    }
    found->size = done;
    found->matching = line_ends->count;
    found->line_ends = line_ends->items;
    return matcher_take_error(matcher);
}

static void format_early(struct chunk_scan *lines, struct slot *slot, struct scanned_chunk *scanned,
                         struct matcher *matcher) {
    const struct file_search *file = lines->file;
    struct scanned_block *found = &scanned->found;
    struct results results = file->results;
    results.sink =
        early_output_reset(&slot->output, EARLY_OUTPUT_GROWTH * MAX(file->source->chunk_size, KIB));
    context_init(&scanned->early.context, &file->options->selection, file->workers->plan, &results);
    scanned->early.context.writer.matcher = matcher;
    find_selected(&file->options->selection, found->block.text, lines->terminator,
                  u32_all(&slot->line_ends), NO_LIMIT, &slot->selected_spans);
    if (slot->selected_spans.count == 0) {
        return;
    }
    if (numbers_early_lines(lines)) {
        // One for the head, and one because numbers start there.
        found->block.first_line = line_totals_before(&lines->totals, slot->chunk.index) + 2;
    }
    context_add_selected(&scanned->early.context, &found->block, &slot->selected_spans);
    // What follows a hidden line depends on what was printed before the passage.
    const struct line_writer *writer = &scanned->early.context.writer;
    scanned->early.output =
        early_output_end_piece(&slot->output, !writer->error && !writer->hid_a_line);
    scanned->early.start = slot->selected_spans.items[0].start;
    if (early_piece_is_kept(scanned->early.output)) {
        found->early = &scanned->early;
    }
}

static struct scanned_block block_of(const struct chunk_scan *lines, const struct chunk *chunk,
                                     struct span part, bool is_ascii) {
    const struct bytes text = bytes_slice(chunk->text, part.start, part.end);
    return (struct scanned_block){
        .block = {.text = text, .is_ascii = is_ascii, .offset = chunk->offset + part.start},
        .lines = lines_count(lines->file, text)};
}

static void work(void *self, size_t index, struct chunk *chunk, struct matcher *matcher) {
    (void)chunk;
    struct chunk_scan *lines = self;
    struct slot *slot = &lines->file->workers->slots[index];
    struct scanned_chunk *scanned = &lines->chunks[index];
    const struct census census = lines->file->workers->plan->scans->census(slot->chunk.text);
    scanned->census = census;
    const bool is_binary = census.has_nul && minds_nul(lines->file);
    scanned->first_nul = is_binary ? end_lines_at_nuls(lines, &slot->chunk) : slot->chunk.text.size;

    const struct bytes text = slot->chunk.text;
    const size_t first = bytes_find(text, 0, lines->terminator);
    const bool has_lines = first < text.size;
    scanned->body =
        has_lines ? (struct span){first + 1, bytes_after_last(text, text.size, lines->terminator)}
                  : (struct span){0, 0};
    scanned->found = block_of(lines, &slot->chunk, scanned->body, census.is_ascii);
    if (numbers_early_lines(lines)) {
        line_totals_post(&lines->totals, slot->chunk.index, has_lines + scanned->found.lines);
    }
    border_line_prepare(&lines->border, matcher, bytes_slice(text, 0, scanned->body.start),
                        &slot->maps[HEAD_MAP]);
    border_line_prepare(&lines->border, matcher, bytes_from(text, scanned->body.end),
                        &slot->maps[TAIL_MAP]);
    scanned->error = find_line_ends(lines, matcher, &scanned->found, &slot->line_ends);
    if (lines->formats_early && !is_binary) {
        format_early(lines, slot, scanned, matcher);
    }
}

// The rest return whether more of the file is needed.

static bool turn_binary(struct chunk_scan *lines) {
    const bool was_binary = lines->is_binary;
    lines->is_binary = true;
    return was_binary || lines->consumer->turn_binary(lines->consumer);
}

static bool select_border_line(struct chunk_scan *lines, struct matcher *matcher, bool matches) {
    const struct border_line *border = &lines->border;
    const bool is_ascii =
        matches && lines->file->workers->plan->scans->census(border_line_text(border)).is_ascii;
    struct scanned_block found = {.block = {.text = border_line_text(border),
                                            .is_ascii = is_ascii,
                                            .offset = border->offset,
                                            .bom_size = border->bom_size},
                                  .is_one_line = true,
                                  .size = border->size - lines->supplies_terminator,
                                  .lines = 1};
    const char *error = matcher_take_error(matcher);
    if (error) {
        return file_abort(lines->file, error);
    }
    found.matching = matches;
    return lines->consumer->add(lines->consumer, matcher, &found);
}

static bool close_border_line(struct chunk_scan *lines, struct matcher *matcher,
                              struct bytes last_piece, const struct state_map *map) {
    border_line_add(&lines->border, matcher, last_piece, map);
    return select_border_line(lines, matcher, border_line_matches(&lines->border, matcher));
}

static bool select_block(struct chunk_scan *lines, struct matcher *matcher,
                         struct scanned_block *found, const char *error) {
    return lines->consumer->add(lines->consumer, matcher, found) &&
           (!error || file_abort(lines->file, error));
}

static bool search_part(struct chunk_scan *lines, struct matcher *matcher,
                        const struct chunk *chunk, struct span part) {
    struct scanned_block found = block_of(lines, chunk, part, false);
    const char *error = find_line_ends(lines, matcher, &found, &lines->file->workers->line_ends);
    return select_block(lines, matcher, &found, error);
}

static bool select_body(struct chunk_scan *lines, struct matcher *matcher,
                        const struct chunk *chunk, struct scanned_chunk *scanned) {
    if (scanned->first_nul == chunk->text.size || lines->is_binary) {
        return select_block(lines, matcher, &scanned->found, scanned->error);
    }
    // The file turns binary in this body. That happens once, so simply search each part again.
    const size_t turn = bytes_after_last(chunk->text, scanned->first_nul, lines->terminator);
    return search_part(lines, matcher, chunk, (struct span){scanned->body.start, turn}) &&
           turn_binary(lines) &&
           search_part(lines, matcher, chunk, (struct span){turn, scanned->body.end});
}

// Whether a long line that has not ended yet answers the whole question.
static bool is_settled_early(const struct chunk_scan *lines) {
    const struct search_options *options = lines->file->options;
    return one_line_settles(options, lines->is_binary) && !options->selection.inverts &&
           options->selection.listing.max_count > 1 && options->selection.binary != BINARY_SKIP &&
           border_line_has_matched(&lines->border);
}

static void keep_odd_lines(const struct chunk_scan *lines, const struct chunk *chunk,
                           const struct scanned_chunk *scanned) {
    struct odd_lines *odd = &lines->file->hints.odd_lines;
    const struct bytes text = bytes_slice(chunk->text, 0, scanned->first_nul);
    const bool turns_binary = text.size < chunk->text.size;
    const size_t lines_end =
        turns_binary ? bytes_after_last(text, text.size, lines->terminator) : scanned->body.end;
    odd_lines_add(odd, text, lines_end, chunk->offset, scanned->census);
    if (turns_binary) {
        odd_lines_note_nul(odd, chunk->offset + text.size, true);
    } else if (scanned->census.has_nul && lines->terminator != '\0' && !odd->has_met_nul) {
        odd_lines_note_nul(odd, chunk->offset + bytes_find(text, 0, '\0'), false); // under -a
    }
}

static bool commit_chunk(void *self, size_t index, struct matcher *matcher) {
    struct chunk_scan *lines = self;
    const struct slot *slot = &lines->file->workers->slots[index];
    const struct chunk *chunk = &slot->chunk;
    struct scanned_chunk *scanned = &lines->chunks[index];
    ASSERT(lines->border.offset + lines->border.size ==
           chunk->offset); // no byte is lost or repeated
    keep_odd_lines(lines, chunk, scanned);
    if (scanned->body.start > 0) {
        const struct bytes head = bytes_slice(chunk->text, 0, scanned->body.start);
        if ((scanned->first_nul < head.size && !turn_binary(lines)) ||
            !close_border_line(lines, matcher, head, &slot->maps[HEAD_MAP]) ||
            !select_body(lines, matcher, chunk, scanned)) {
            return false;
        }
        border_line_begin(&lines->border, chunk->offset + scanned->body.end);
    }
    border_line_add(&lines->border, matcher, bytes_from(chunk->text, scanned->body.end),
                    &slot->maps[TAIL_MAP]);
    readings_keep_up(&lines->file->hints, matcher);
    if (lines->file->hints.is_watched && lines->file->outcome->messages.count > 0) {
        outcome_flush(lines->file->outcome, lines->file->results.sink, lines->file->progress);
    }
    return !is_settled_early(lines) || select_border_line(lines, matcher, true);
}

static enum flow commit(void *self, size_t slot, const struct chunk *chunk,
                        struct matcher *matcher) {
    (void)chunk;
    return commit_chunk(self, slot, matcher) ? FLOW_GO_ON : FLOW_STOP;
}

bool lines_find(struct file_search *file, struct block_consumer *consumer, bool is_binary) {
    const struct source *source = file->source;
    const size_t slots = file->threads * SLOTS_PER_WORKER;
    // Each small file of a tree comes here, and an aligned allocation takes the heap's lock.
    struct scanned_chunk only_chunk;
    struct scanned_chunk *chunks =
        file->threads > 1 ? allocate_aligned(slots * sizeof *chunks) : NULL;
    struct chunk_scan lines = {
        .file = file,
        .terminator = terminator_of(file),
        .formats_early = consumer->takes_early_lines && file->threads > 1 &&
                         file->options->selection.listing.kind == LIST_RESULTS && !is_binary,
        .chunks = chunks ? chunks : &only_chunk,
        .consumer = consumer,
        .is_binary = is_binary};
    if (numbers_early_lines(&lines)) {
        line_totals_init(&lines.totals, slots);
    }
    for (size_t i = 0; i < file->threads && source->size != SIZE_UNKNOWN; i++) {
        matcher_expect(&file->workers->each[i].matcher,
                       (MIN(source->size, source->end) - source->bytes_claimed) / file->threads);
    }
    border_line_init(&lines.border, file);
    bool reached_end = file_run(file, &(struct chunk_stages){&lines, work, commit}) == FLOW_GO_ON;
    if (reached_end && lines.border.size > 0) {
        lines.supplies_terminator = true;
        reached_end = close_border_line(&lines, &file->workers->each[0].matcher,
                                        (struct bytes){&lines.terminator, 1}, NULL);
    }
    if (reached_end) {
        odd_lines_finish(&file->hints.odd_lines);
    }
    border_line_free(&lines.border);
    if (numbers_early_lines(&lines)) {
        line_totals_free(&lines.totals);
    }
    free(chunks);
    return reached_end;
}
