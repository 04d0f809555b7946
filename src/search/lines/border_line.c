#include "search/lines/border_line.h"

#include "base/system.h"
#include "match/line_plan.h"
#include "match/query/query_finder.h"
#include "search/listing.h"

// The most room that is set aside at once for the text of a long line.
#define MOST_SPARE_ROOM (512 * MIB)

void border_line_init(struct border_line *border, const struct file_search *file,
                      struct line_buffers *buffers, const uint64_t *next_line) {
    const bool counts_rules = file->options->listing.kind == LIST_RULE_COUNTS;
    *border = (struct border_line){.file = file,
                                   .buffers = buffers,
                                   .keeps_text = lists_results(file->options) || counts_rules,
                                   .next_line = long_lines_are_possible(file) ? next_line : NULL,
                                   .long_piece = MIN(LONG_LINE_BYTES, file->source->chunk_size)};
    for (size_t term = 0; term < buffers->term_count; term++) {
        struct long_match *match = &buffers->long_matches[term];
        long_match_begin_file(match, file->source);
        border->keeps_text |= !match->plan->pattern->is_regular;
    }
    border_line_begin(border, file->source->bytes_claimed);
}

static bool writes_long_lines(const struct border_line *border) {
    return border->next_line && span_reach_of(border->file->plan)->is_known;
}

void border_line_prepare(struct border_line *border, struct matcher *matcher, struct bytes piece,
                         struct prepared_piece *prepared) {
    prepared->spans.ready = false;
    prepared->has_terms = piece.size >= border->long_piece && border->file->loop.threads > 1;
    if (!prepared->has_terms) {
        return;
    }
    if (writes_long_lines(border)) {
        span_guess_make(&prepared->spans, matcher_pieces(matcher),
                        piece_of_line(border->file, piece));
        prepared->spans.ready &= !matcher_take_error(matcher);
    }
    if (!prepared->by_term) {
        prepared->by_term = allocate_zeroed(border->buffers->term_count, sizeof *prepared->by_term);
    }
    for (size_t term = 0; term < border->buffers->term_count; term++) {
        long_match_prepare(&border->buffers->long_matches[term], matcher_of_term(matcher, term),
                           piece, border->file->loop.threads, &prepared->by_term[term]);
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
    for (size_t term = 0; term < border->buffers->term_count; term++) {
        atomic_store_explicit(&border->buffers->long_matches[term].has_match, false,
                              memory_order_relaxed);
    }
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
    struct long_match *matches = border->buffers->long_matches;
    if (border->is_written && !border->is_binary) {
        struct long_line *line = &border->buffers->long_line;
        long_line_add(line, matcher, piece, prepared ? &prepared->spans : NULL);
        if (line->has_match) {
            matches[0].has_match = true;
        }
    }
    const bool has_terms = prepared && prepared->has_terms;
    for (size_t term = 0; term < border->buffers->term_count; term++) {
        long_match_add(&matches[term], matcher_of_term(matcher, term), piece,
                       has_terms ? &prepared->by_term[term] : NULL);
    }
}

static void turn_long(struct border_line *border, struct matcher *matcher) {
    border->is_long = true;
    border->is_written = writes_long_lines(border);
    if (border->is_written) {
        long_line_begin(&border->buffers->long_line, border->file, border->offset,
                        *border->next_line, border->bom_size);
    }
    for (size_t term = 0; term < border->buffers->term_count; term++) {
        long_match_begin(&border->buffers->long_matches[term], border->bom_size);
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
    return border->is_long && !border->file->plan->query &&
           long_match_is_sure(&border->buffers->long_matches[0]);
}

static bool line_matches(const struct border_line *border, struct matcher *matcher,
                         struct bytes line) {
    if (border->is_long) {
        return matcher_confirm_line(matcher, line);
    }
    if (line.size < LEAST_LINE_AS_BLOCK) {
        return matcher_test_line(matcher, line);
    }
    struct u32_list *line_ends = &border->buffers->lists.line_ends;
    matcher_find_lines(matcher, (struct block){line, false}, line_ends);
    return line_ends->count > 0;
}

static bool matches_term(struct border_line *border, struct matcher *matcher, size_t term) {
    struct matcher *own = matcher_of_term(matcher, term);
    if (border->is_long) {
        const bool may_match = long_match_finish(&border->buffers->long_matches[term], own);
        if (!may_match || own->plan->pattern->is_regular) {
            return may_match;
        }
    }
    const struct bytes line = border_line_text(border);
    if (line_matches(border, own, line)) {
        return true;
    }
    return border->bom_size > 0 && line_matches(border, own, bytes_from(line, border->bom_size));
}

struct line_in_test {
    struct border_line *border;
    struct matcher *matcher;
};

static bool test_term(void *line, size_t term) {
    const struct line_in_test *test = line;
    return matches_term(test->border, test->matcher, term);
}

bool border_line_matches(struct border_line *border, struct matcher *matcher) {
    const struct query *query = border->file->plan->query;
    return query ? query_test(query, test_term, &(struct line_in_test){border, matcher})
                 : matches_term(border, matcher, 0);
}

void border_line_cut(struct border_line *border, struct matcher *matcher,
                     const struct scanned_block *line, struct entry_parts *parts) {
    entry_parts_of_line(parts, border->file->plan->query, line, test_term,
                        &(struct line_in_test){border, matcher});
}
