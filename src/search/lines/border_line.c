#include "search/lines/border_line.h"

#include "base/system.h"
#include "match/line_plan.h"
#include "search/listing.h"

// The most room that is set aside at once for the text of a long line.
#define MOST_SPARE_ROOM (512 * MIB)

void border_line_init(struct border_line *border, const struct file_search *file,
                      struct line_buffers *buffers, const uint64_t *next_line) {
    const struct pattern *pattern = file->plan->pattern;
    const bool needs_backtracker = !pattern->is_regular;
    const bool counts_rules = file->options->listing.kind == LIST_RULE_COUNTS;
    *border = (struct border_line){.file = file,
                                   .buffers = buffers,
                                   .keeps_text = lists_results(file->options) ||
                                                 needs_backtracker || counts_rules,
                                   .next_line = long_lines_are_possible(file) ? next_line : NULL,
                                   .rules = needs_backtracker ? NULL : pattern->rules,
                                   .long_piece = MIN(LONG_LINE_BYTES, file->source->chunk_size)};
    mutex_init(&border->lock);
    border_line_begin(border, file->source->bytes_claimed);
}

void border_line_free(struct border_line *border) {
    rule_search_free(&border->rule_search);
    pthread_mutex_destroy(&border->lock);
}

static const struct prepared_dfa *dfa_for_long_lines(struct border_line *border) {
    mutex_lock(&border->lock);
    if (!border->has_asked) {
        border->has_asked = true;
        const struct source *source = border->file->source;
        border->prepared =
            plan_stream_dfa(border->file->plan, plan_expected_size(source->size), source->head);
    }
    const struct prepared_dfa *prepared = border->prepared;
    mutex_unlock(&border->lock);
    return prepared;
}

static bool writes_long_lines(const struct border_line *border) {
    return border->next_line && span_reach_of(border->file->plan)->is_known;
}

void border_line_prepare(struct border_line *border, struct matcher *matcher, struct bytes piece,
                         struct prepared_piece *prepared) {
    prepared->map.ready = false;
    prepared->spans.ready = false;
    prepared->is_searched = false;
    if (piece.size < border->long_piece || border->file->loop.threads == 1) {
        return;
    }
    if (writes_long_lines(border)) {
        span_guess_make(&prepared->spans, matcher_pieces(matcher), piece);
        prepared->spans.ready &= !matcher_take_error(matcher);
    }
    // If the line in hand has matched, the piece is likely to be more of it.
    if (atomic_load_explicit(&border->has_match, memory_order_relaxed)) {
        return;
    }
    if (border->rules) {
        prepared->is_searched = true;
        prepared->has_rule_match = rule_search_inside(matcher, piece);
    } else {
        speculate(matcher_speculator(matcher, dfa_for_long_lines(border)), piece,
                  border->file->loop.threads, &prepared->map);
    }
}

void border_line_turn_binary(struct border_line *border) {
    border->is_binary = true;
}

void border_line_begin(struct border_line *border, uint64_t offset) {
    border->buffers->border_text.count = 0;
    border->bom_size = offset == 0 ? file_bom_size(border->file) : 0;
    border->offset = offset;
    border->size = 0;
    border->is_long = false;
    border->is_written = false;
    atomic_store_explicit(&border->has_match, false, memory_order_relaxed);
}

struct bytes border_line_text(const struct border_line *border) {
    return buffer_bytes(&border->buffers->border_text);
}

// Moving a large buffer is slow, so room grows in large steps, but never past the end of the file.
static void keep_text(const struct border_line *border, struct bytes piece) {
    struct buffer *line = &border->buffers->border_text;
    const uint64_t file_size = border->file->source->size;
    const bool must_move = line->count + piece.size > line->capacity && line->count >= MIB;
    const bool knows_end = file_size != SIZE_UNKNOWN && file_size >= border->offset + border->size;
    if (must_move && knows_end) {
        const uint64_t rest_of_file = file_size - border->offset - line->count;
        VECTOR_RESERVE(line, (size_t)MIN(rest_of_file + 1, MOST_SPARE_ROOM));
    }
    buffer_add(line, piece);
}

static void feed(struct border_line *border, struct matcher *matcher, struct bytes piece,
                 const struct prepared_piece *prepared) {
    struct stream *stream = &border->buffers->border_stream;
    if (border->is_written && !border->is_binary) {
        struct long_line *line = &border->buffers->long_line;
        long_line_add(line, matcher, piece, prepared ? &prepared->spans : NULL);
        if (line->has_match) {
            border->has_match = true;
        }
    }
    if (border->has_match) {
        return;
    }
    if (!border->rules) {
        stream_feed(stream, matcher_speculator(matcher, stream->prepared), piece,
                    prepared ? &prepared->map : NULL);
    } else {
        const bool is_inside = prepared && prepared->is_searched
                                   ? prepared->has_rule_match
                                   : rule_search_inside(matcher, piece);
        border->has_match = is_inside || rule_search_add(&border->rule_search, matcher, piece);
    }
}

static void turn_long(struct border_line *border, struct matcher *matcher) {
    border->is_long = true;
    border->is_written = writes_long_lines(border);
    if (border->is_written) {
        long_line_begin(&border->buffers->long_line, border->file, border->offset,
                        *border->next_line, border->bom_size);
    }
    if (border->rules) {
        rule_search_free(&border->rule_search);
        rule_search_init(&border->rule_search, border->rules, border->bom_size);
    } else {
        stream_begin(&border->buffers->border_stream, dfa_for_long_lines(border), border->bom_size);
    }
    feed(border, matcher, border_line_text(border), NULL);
}

void border_line_add(struct border_line *border, struct matcher *matcher, struct bytes piece,
                     const struct prepared_piece *prepared) {
    border->size += piece.size;
    if (!border->is_long &&
        (piece.size >= border->long_piece || border->size >= LONG_LINE_OF_SMALL_PIECES)) {
        turn_long(border, matcher);
    }
    if (border->is_long) {
        feed(border, matcher, piece, prepared);
    }
    if (!border->is_long || (border->keeps_text && !border->is_written)) {
        keep_text(border, piece);
    }
}

bool border_line_has_matched(const struct border_line *border) {
    if (border->rules || border->has_match) {
        return border->has_match;
    }
    return border->is_long && border->file->plan->pattern->is_regular &&
           stream_has_matched(&border->buffers->border_stream);
}

static bool line_matches(const struct border_line *border, struct matcher *matcher,
                         struct bytes line) {
    if (border->is_long) {
        return matcher_confirm_line(matcher, line);
    }
    if (line.size < LEAST_LINE_AS_BLOCK) {
        return matcher_test_line(matcher, line);
    }
    struct u32_list *line_ends = &border->buffers->line_ends;
    matcher_find_lines(matcher, (struct block){line, false}, line_ends);
    return line_ends->count > 0;
}

bool border_line_matches(struct border_line *border, struct matcher *matcher) {
    if (border->has_match) {
        return true;
    }
    if (border->is_long && border->rules) {
        return rule_search_finish(&border->rule_search, matcher);
    }
    if (border->is_long && !stream_accepts(&border->buffers->border_stream)) {
        return false;
    }
    const struct bytes line = border_line_text(border);
    if (line_matches(border, matcher, line)) {
        return true;
    }
    return border->bom_size > 0 &&
           line_matches(border, matcher, bytes_from(line, border->bom_size));
}
