#include "search/multiline/multiline_scan.h"

#include "search/lines/chunk_scan.h"
#include "search/listing.h"
#include "search/multiline/line_cutter.h"
#include "search/multiline/match_ahead.h"

#include <stdlib.h>

// When so much text is kept for an open start, reading ahead takes little beside searching that
// again.
#define KEPT_BEFORE_LOOKING_AHEAD (4 * MIB)

struct multiline_scan {
    struct span_receiver receiver;
    struct file_search *file;
    struct line_buffers *buffers;
    bool one_match_is_enough;
    atomic_bool has_no_more_matches; // the stream has been left, and all further text is decided

    // For whichever worker is committing.
    struct span_stream stream;
    struct line_cutter cutter;
    struct decided_text chunk; // the one in hand, though it is not all decided
    uint64_t match_ahead;      // see look_for_match_ahead; zero before the first look
    bool has_met_nul;
    bool has_begun_captures; // on the part in hand
    const char *error;
};

// A worker's findings take the places that line search has for those of the chunk's front and body.
static void work(void *self, size_t slot, struct chunk *chunk, struct matcher *matcher) {
    const struct multiline_scan *scan = self;
    struct scanned_chunk *found = &scan->buffers->chunks[slot];
    found->facts = examine_chunk(scan->file, chunk);
    found->scanned_body.line_count = count_lines_if_needed(scan->file, chunk->text, false);
    found->front.spans.ready = false;
    found->front.spans.wants_one_match = scan->one_match_is_enough;
    if (scan->file->loop.threads > 1 && !scan->has_no_more_matches) {
        span_guess_make(&found->front.spans, matcher_pieces(matcher),
                        (struct line_piece){chunk->text, false});
        found->front.spans.ready &= !matcher_take_error(matcher);
    }
}

static struct bytes without_end_marker(const struct line_part *part) {
    return bytes_slice(part->text, 0, part->is_last ? part->text.size - 1 : part->text.size);
}

// The part has all the text that the match depends on, so its captures are found now.
static bool take_match(struct span_receiver *receiver, const struct line_part *part,
                       const struct piece_match *match) {
    struct multiline_scan *scan = (struct multiline_scan *)receiver;
    const struct selection_options *options = scan->file->options;
    if (scan->cutter.flow != FLOW_GO_ON || scan->error) {
        return false;
    }
    // An empty match at the end of the file may be in no line.
    if (scan->one_match_is_enough && match->span.start < without_end_marker(part).size) {
        const struct scanned_block line = {.lacks_line_ends = true,
                                           .selection = {.is_given = true, .count = 1}};
        scan->cutter.flow =
            scan->cutter.consumer->add(scan->cutter.consumer, scan->cutter.matcher, &line);
        return false;
    }
    struct known_match known = {.start = part->offset + match->span.start,
                                .end = part->offset + match->span.end,
                                .rule = match->rule};
    struct capture_finder *captures =
        matcher_captures(scan->cutter.matcher, options->line_needs.captures);
    if (captures && !options->inverts) {
        if (!scan->has_begun_captures) {
            scan->has_begun_captures = true;
            capture_finder_begin(captures, without_end_marker(part));
        }
        scan->error = capture_finder_run(captures, match->rule, match->origin, &known.captures);
    }
    line_cutter_add_match(&scan->cutter, known);
    return true;
}

// Most text comes straight from a chunk, whose lines a worker has counted.
static void take_text(struct span_receiver *receiver, const struct line_part *part, size_t end) {
    struct multiline_scan *scan = (struct multiline_scan *)receiver;
    const struct file_search *file = scan->file;
    scan->has_begun_captures = false;
    if (scan->cutter.flow != FLOW_GO_ON || scan->error) {
        return;
    }
    const struct bytes all = without_end_marker(part);
    const struct span span = {(size_t)(scan->cutter.offset - part->offset), MIN(end, all.size)};
    struct decided_text decided = {.text = bytes_slice(all, span.start, span.end)};
    if (all.data == scan->chunk.text.data) {
        decided.is_ascii = scan->chunk.is_ascii;
        decided.line_count = scan->chunk.line_count -
                             count_lines_if_needed(file, bytes_slice(all, 0, span.start), false) -
                             count_lines_if_needed(file, bytes_from(all, span.end), false);
    } else {
        decided.line_count = count_lines_if_needed(file, decided.text, false);
    }
    line_cutter_add_text(&scan->cutter, decided);
}

static void look_ahead_if_due(struct multiline_scan *scan, struct matcher *matcher) {
    const struct span_stream *stream = &scan->stream;
    const struct line_part kept = {buffer_bytes(&stream->kept), stream->kept_offset, false};
    const uint64_t end = kept.offset + kept.text.size;
    const bool is_due = kept.text.size >= KEPT_BEFORE_LOOKING_AHEAD &&
                        stream->at >= scan->match_ahead && end < scan->file->source->size;
    if (is_due && can_look_for_match_ahead(scan->file)) {
        scan->match_ahead = look_for_match_ahead(scan->file, matcher, stream);
    }
    if (scan->match_ahead == NOWHERE) {
        scan->has_no_more_matches = true;
        take_text(&scan->receiver, &kept, kept.text.size);
    }
}

static enum flow add_piece(struct multiline_scan *scan, struct matcher *matcher,
                           struct line_piece piece, const struct span_guess *guess) {
    scan->cutter.matcher = matcher;
    if (scan->has_no_more_matches) {
        const struct line_part part = {piece.text, scan->cutter.offset, piece.is_last};
        take_text(&scan->receiver, &part, piece.text.size);
    } else {
        span_stream_add(&scan->stream, matcher_pieces(matcher), piece, guess);
        look_ahead_if_due(scan, matcher);
    }
    const char *error = scan->error ? scan->error : matcher_take_error(matcher);
    if (error && scan->cutter.flow == FLOW_GO_ON) {
        outcome_fail_fatally(scan->file->outcome, error);
        return FLOW_FAIL;
    }
    return scan->cutter.flow;
}

static enum flow commit(void *self, size_t slot, const struct chunk *chunk,
                        struct matcher *matcher) {
    struct multiline_scan *scan = self;
    const struct scanned_chunk *found = &scan->buffers->chunks[slot];
    keep_odd_lines(scan->file, chunk, &found->facts);
    if (found->facts.first_nul < chunk->text.size && !scan->has_met_nul) {
        scan->has_met_nul = true;
        scan->cutter.first_nul = chunk->offset + found->facts.first_nul;
    }
    scan->chunk = (struct decided_text){chunk->text, found->facts.census.is_ascii,
                                        found->scanned_body.line_count};
    const enum flow flow =
        add_piece(scan, matcher, (struct line_piece){chunk->text, false}, &found->front.spans);
    give_hints_if_watched(scan->file, matcher);
    return flow;
}

static enum flow finish(struct multiline_scan *scan) {
    static const uint8_t end_marker = END_MARKER;
    scan->chunk = (struct decided_text){0};
    const enum flow flow = add_piece(scan, workers_own_matcher(scan->file->loop.workers),
                                     (struct line_piece){{&end_marker, 1}, true}, NULL);
    if (flow != FLOW_GO_ON) {
        return flow;
    }
    line_cutter_finish(&scan->cutter);
    odd_lines_finish(&scan->file->hints.odd_lines);
    return scan->cutter.flow;
}

enum flow scan_multiline(struct file_search *file, struct line_buffers *buffers,
                         struct block_consumer *consumer) {
    struct multiline_scan scan = {.receiver = {take_match, take_text},
                                  .file = file,
                                  .buffers = buffers,
                                  .one_match_is_enough = one_match_is_enough(file->options, false)};
    line_buffers_grow(buffers, chunk_loop_slots(&file->loop));
    line_cutter_init(&scan.cutter, file, consumer);
    span_stream_begin(&scan.stream, &scan.receiver, file_bom_size(file));
    if (file->plan->pattern->rules) {
        chunk_loop_announce_size(&file->loop);
    }
    enum flow flow = chunk_loop_run(
        &file->loop, &(struct chunk_stages){.self = &scan, .work = work, .commit = commit});
    if (flow == FLOW_GO_ON) {
        flow = finish(&scan);
    }
    line_cutter_free(&scan.cutter);
    free(scan.stream.kept.items);
    return flow;
}
