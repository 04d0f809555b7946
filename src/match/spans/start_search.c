#include "match/spans/start_search.h"

// The search gives up when it has read the text in vain more than this many times over, and this
// much more. Marking the starts backwards costs about as much.
#define MOST_READINGS 2
#define SLACK_BYTES (32 * KIB)

// As longest_end in span_finder.c, from a place that may be no start, in a text with no terminator.
static enum attempt attempt_posix(struct lazy *lazy, struct bytes text, struct span bounds,
                                  struct span *match, size_t *stop) {
    const struct alphabet *alphabet = lazy->alphabet;
    size_t at = bounds.start;
    const uint32_t before = at > 0 ? alphabet_read_back(alphabet, text, &at) : SYMBOL_END;
    lazy_state state = lazy_start(lazy, alphabet->sides[before]);
    *match = (struct span){bounds.start, SIZE_MAX};
    for (at = bounds.start; state != LAZY_DEAD && at < bounds.end;) {
        const size_t position = at;
        const lazy_state next = lazy_advance(lazy, state, alphabet_read(alphabet, text, &at));
        const bool loops = (next & ~LAZY_MARK) == state;
        match->end = next >= LAZY_MARK ? position : match->end;
        state = next & ~LAZY_MARK;
        if (loops) {
            const struct loop loop = lazy_loop(lazy, next);
            const size_t end =
                wide_loops_pass(&lazy->loops, &loop, bytes_slice(text, 0, bounds.end), at);
            at = end > at ? end - 1 : at; // the last of them is taken next, and may end a match
        }
    }
    *stop = at;
    if (state != LAZY_DEAD) {
        return ATTEMPT_IS_OPEN;
    }
    return match->end == SIZE_MAX ? ATTEMPT_FAILS : ATTEMPT_MATCHES;
}

// What stands in the piece's last bytes may depend on those after it.
static enum attempt attempt(struct start_search *search, struct span *match) {
    const struct span_finder *spans = search->spans;
    const struct bytes piece = search->piece;
    const struct span bounds = {search->at, piece.size - MIN(piece.size, UTF8_MAX_LENGTH)};
    size_t stop = 0;
    enum attempt result = ATTEMPT_FAILS;
    if (spans->perl_ends) {
        result = perl_dfa_attempt(spans->perl_ends, piece, bounds, match);
        stop = perl_dfa_stop(spans->perl_ends);
    } else {
        result = attempt_posix(spans->ends, piece, bounds, match, &stop);
    }
    search->bytes_read += stop - (result == ATTEMPT_MATCHES ? match->end : bounds.start);
    return result;
}

bool start_search_next(struct start_search *search, struct span *match) {
    for (; search->starts.count > 0; search->starts.items++, search->starts.count--) {
        const size_t start = search->base + search->starts.items[0];
        if (start < search->at) {
            continue;
        }
        search->at = start;
        const bool has_read_too_much =
            search->bytes_read > MOST_READINGS * (start - search->base) + SLACK_BYTES;
        const enum attempt result = has_read_too_much ? ATTEMPT_IS_OPEN : attempt(search, match);
        if (result != ATTEMPT_FAILS) {
            search->is_stuck = result == ATTEMPT_IS_OPEN;
            return !search->is_stuck;
        }
    }
    return false;
}
