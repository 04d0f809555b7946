#include "match/spans/span_stream.h"

// A guess keeps one match for so many bytes of its piece, which bounds its memory.
#define BYTES_PER_GUESSED_MATCH 6
// So much of a piece is searched first, to get past a border or to meet a guess. It then grows.
#define FIRST_STRETCH 256
#define STRETCH_GROWTH 4
// A match that has stayed open for so much text is left until the line's end. Each search copies
// it.
#define MOST_RETRIED (16 * MIB)

// Under --multiline, the file's end may be far off, or never come, so no open match waits for it. A
// match that has been open for less text than this is tried again with every piece.
#define ALWAYS_RETRIED (16 * KIB)

// Passes a finder's matches on to the receiver.
struct relay {
    struct match_consumer consumer;
    struct span_receiver *receiver;
    struct line_part part;
};

static bool keep_match(struct match_consumer *consumer, const struct piece_match *match) {
    struct span_guess *guess = (struct span_guess *)consumer;
    const bool has_room = guess->matches.count < guess->most_matches;
    if (has_room) {
        VECTOR_PUSH(&guess->matches, *match);
    }
    return has_room;
}

void span_guess_make(struct span_guess *guess, struct piece_finder *finder,
                     struct line_piece piece) {
    guess->consumer.take = keep_match;
    guess->matches.count = 0;
    guess->most_matches = guess->wants_one_match ? 1 : piece.text.size / BYTES_PER_GUESSED_MATCH;
    guess->searched.start = finder->reach->behind;
    guess->ready = finder->reach->is_known && guess->searched.start < piece.text.size;
    if (guess->ready) {
        guess->searched.end =
            piece_finder_run(finder, piece, guess->searched.start, &guess->consumer);
    }
}

void span_stream_begin(struct span_stream *stream, struct span_receiver *receiver,
                       size_t bom_size) {
    *stream =
        (struct span_stream){.receiver = receiver, .kept = stream->kept, .bom_size = bom_size};
    stream->kept.count = 0;
}

static bool relay_match(struct match_consumer *consumer, const struct piece_match *match) {
    struct relay *relay = (struct relay *)consumer;
    return relay->receiver->match(relay->receiver, &relay->part, match);
}

// Searches the start of a part, from where the stream stands.
static void search_part(struct span_stream *stream, struct piece_finder *finder,
                        struct line_part part, size_t end) {
    struct relay relay = {{relay_match}, stream->receiver, part};
    const size_t from = (size_t)(stream->at - part.offset);
    const struct line_piece piece = {bytes_slice(part.text, 0, end),
                                     part.is_last && end == part.text.size};
    stream->at = part.offset + piece_finder_run(finder, piece, from, &relay.consumer);
}

struct first_match {
    struct match_consumer consumer;
    size_t start; // or SIZE_MAX
};

static bool note_first_match(struct match_consumer *consumer, const struct piece_match *match) {
    const bool is_empty = match->span.start == match->span.end;
    if (!is_empty) {
        ((struct first_match *)consumer)->start = match->span.start;
    }
    return is_empty;
}

// As in span_finder_begin, the line starts after its byte-order mark unless a match takes that in.
// Clears `bom_size`, unless the kept text does not tell yet.
static void decide_bom(struct span_stream *stream, struct piece_finder *finder, bool is_last) {
    const struct line_part kept = {buffer_bytes(&stream->kept), 0, is_last};
    struct first_match first = {{note_first_match}, SIZE_MAX};
    const size_t searched =
        piece_finder_run(finder, (struct line_piece){kept.text, is_last}, 0, &first.consumer);
    if (searched < stream->bom_size && first.start == SIZE_MAX) {
        return;
    }
    if (first.start >= stream->bom_size) {
        stream->receiver->pass(stream->receiver, &kept, stream->bom_size);
        buffer_drop_front(&stream->kept, stream->bom_size);
        stream->at = stream->kept_offset = stream->bom_size;
    }
    stream->bom_size = 0;
}

// Searches the kept text, and drops what no match can need any more. While a match stays open, the
// text doubles between two searches.
static void search_kept(struct span_stream *stream, struct piece_finder *finder, bool is_last) {
    const uint64_t size = stream->kept_offset + stream->kept.count;
    const bool is_worth_trying = finder->reach->is_known && size >= stream->size_to_retry;
    if (!is_worth_trying && !is_last) {
        return;
    }
    if (stream->bom_size > 0) {
        decide_bom(stream, finder, is_last);
    }
    if (stream->bom_size == 0) {
        const struct line_part kept = {buffer_bytes(&stream->kept), stream->kept_offset, is_last};
        search_part(stream, finder, kept, kept.text.size);
        const size_t done = (size_t)(stream->at - kept.offset);
        stream->receiver->pass(stream->receiver, &kept, done);
        const size_t dropped = done - MIN(done, finder->reach->behind);
        buffer_drop_front(&stream->kept, dropped);
        stream->kept_offset += dropped;
    }
    const uint64_t open = size - stream->at;
    if (pattern_is_multiline(finder->plan->pattern)) {
        stream->size_to_retry = open < ALWAYS_RETRIED ? size : size + open;
    } else {
        stream->size_to_retry = open > MOST_RETRIED ? UINT64_MAX : size + open;
    }
}

// Takes the guess's matches from where the stream stands, unless the guess is within a match there.
// *next is the first of them that the stream has not passed.
static bool take_guess(struct span_stream *stream, const struct span_guess *guess,
                       struct line_part piece, size_t *next) {
    const size_t at = (size_t)(stream->at - piece.offset);
    const struct piece_match *matches = guess->matches.items;
    while (*next < guess->matches.count && matches[*next].origin < at) {
        ++*next;
    }
    const bool is_within_match = *next > 0 && offset_after(matches[*next - 1].span) > at;
    if (is_within_match && at < guess->searched.end) {
        return false;
    }
    struct relay relay = {{relay_match}, stream->receiver, piece};
    for (size_t i = *next; i < guess->matches.count; i++) {
        relay_match(&relay.consumer, &matches[i]);
    }
    stream->at = piece.offset + MAX(at, guess->searched.end);
    return true;
}

// The stream stands far enough into the piece to need no text before it.
static void search_piece(struct span_stream *stream, struct piece_finder *finder,
                         struct line_part piece, const struct span_guess *guess) {
    const bool has_guess = guess && guess->ready;
    size_t next = 0;
    size_t end = 0;
    for (size_t stretch = FIRST_STRETCH; has_guess && end < piece.text.size;
         stretch *= STRETCH_GROWTH) {
        if (take_guess(stream, guess, piece, &next)) {
            break;
        }
        end = MIN((size_t)(stream->at - piece.offset) + stretch, piece.text.size);
        search_part(stream, finder, piece, end);
    }
    const bool is_guess_whole = has_guess && guess->matches.count < guess->most_matches &&
                                stream->at == piece.offset + guess->searched.end;
    if (end < piece.text.size && !is_guess_whole) {
        search_part(stream, finder, piece, piece.text.size);
    }
    const size_t done = (size_t)(stream->at - piece.offset);
    stream->receiver->pass(stream->receiver, &piece, done);
    stream->kept.count = 0;
    buffer_add(&stream->kept, bytes_from(piece.text, done - finder->reach->behind));
    stream->kept_offset = stream->at - finder->reach->behind;
    stream->size_to_retry = 0;
}

void span_stream_add(struct span_stream *stream, struct piece_finder *finder,
                     struct line_piece of_line, const struct span_guess *guess) {
    const struct bytes piece = of_line.text;
    const struct line_part part = {piece, stream->kept_offset + stream->kept.count,
                                   of_line.is_last};
    for (size_t taken = 0, stretch = FIRST_STRETCH; taken < piece.size; stretch *= STRETCH_GROWTH) {
        // The margin keeps the search from looking back into a byte-order mark.
        if (stream->at >= part.offset + finder->reach->behind + UTF8_MAX_LENGTH) {
            search_piece(stream, finder, part, guess);
            return;
        }
        const size_t end = MIN(taken + stretch, piece.size);
        buffer_add(&stream->kept, bytes_slice(piece, taken, end));
        taken = end;
        search_kept(stream, finder, part.is_last && end == piece.size);
    }
}
