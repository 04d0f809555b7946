#include "search/rule_search.h"

#include "base/memory_limits.h"
#include "base/system.h"

#include <stdlib.h>

// Where a piece has been cut from the text, matches are sought only this far from the cut. The rest
// holds the characters that assertions look at.
#define CONTEXT_BYTES ((size_t)2 * UTF8_MAX_LENGTH)
// Two pieces overlap by the longest match, and by this much more.
#define OVERLAP_FOR_CONTEXT (3 * CONTEXT_BYTES)
// Kept text of more than this size is looked at again only when it has doubled, and searched only
// if some of it can then be dropped.
#define ALWAYS_SEARCHED (16 * KIB)

#define KEPT_BEFORE_STREAM (16 * MIB)
// The kept text may have the usable memory divided by this. It needs more while it grows.
#define MEMORY_DIVISOR 8
// The union counts as fast while it takes no longer than this, as checked after each piece.
#define SECONDS_TO_WARM_UP 0.05
#define SECONDS_PER_BYTE 2e-8
#define TIMED_PIECE (16 * KIB)

void rule_search_init(struct rule_search *search, const struct rule_set *set, size_t bom_size) {
    *search = (struct rule_search){.set = set,
                                   .starts_text = true,
                                   .bom_size = bom_size,
                                   .kept_before_stream = KEPT_BEFORE_STREAM};
}

static void drop_stream(struct rule_search *search) {
    if (search->stream) {
        stream_free(search->stream);
    }
    free(search->stream);
    search->stream = NULL;
}

void rule_search_free(struct rule_search *search) {
    drop_stream(search);
    free(search->kept.items);
}

static bool search_piece(struct matcher *matcher, struct bytes piece, bool starts_text,
                         bool ends_text) {
    const size_t before = starts_text ? 0 : CONTEXT_BYTES;
    const size_t terminator_size =
        matcher->plan->pattern->options.terminator == NO_TERMINATOR ? 0 : 1;
    const size_t after = ends_text ? terminator_size : CONTEXT_BYTES;
    if (piece.size < before + after) {
        return false;
    }
    const struct span span = {utf8_boundary_before(piece, before),
                              utf8_boundary_before(piece, piece.size - after)};
    return matcher_test_rules(matcher, piece, span);
}

bool rule_search_inside(struct matcher *matcher, struct bytes chunk) {
    return search_piece(matcher, chunk, false, false);
}

// The pattern may match a text with its byte-order mark or without it.
static bool search_kept(const struct rule_search *search, struct matcher *matcher, bool ends_text) {
    const struct bytes kept = buffer_bytes(&search->kept);
    if (search_piece(matcher, kept, search->starts_text, ends_text)) {
        return true;
    }
    const bool has_bom =
        search->starts_text && search->bom_size > 0 && kept.size >= search->bom_size;
    return has_bom && search_piece(matcher, bytes_from(kept, search->bom_size), true, ends_text);
}

static uint8_t line_ending(const struct rule_set *set) {
    return set->programs.terminator == NO_TERMINATOR ? '\n' : (uint8_t)set->programs.terminator;
}

static size_t bounded_overlap(const struct rule_set *set) {
    return (size_t)set->longest_bounded * UTF8_MAX_LENGTH + OVERLAP_FOR_CONTEXT;
}

// How much of a text's start a match that began before it may need. That may be more than it has.
static size_t needed_at_start(const struct rule_set *set, struct bytes text) {
    const size_t line_end =
        set->has_unbounded ? bytes_find(text, MIN(CONTEXT_BYTES, text.size), line_ending(set)) : 0;
    return MAX(bounded_overlap(set), line_end + OVERLAP_FOR_CONTEXT);
}

// The offset from which a match that goes on past a text may need it.
static size_t needed_from(const struct rule_set *set, struct bytes text) {
    size_t from = text.size - MIN(text.size, bounded_overlap(set));
    if (set->has_unbounded) {
        const size_t line_start = bytes_after_last(
            text, text.size - MIN(text.size, OVERLAP_FOR_CONTEXT), line_ending(set));
        from = MIN(from, line_start - MIN(line_start, OVERLAP_FOR_CONTEXT));
    }
    return from;
}

// Returns false if it gave up, which it does only if the stream `must_be_fast`.
static bool feed_kept(struct rule_search *search, bool must_be_fast) {
    const struct bytes kept = buffer_bytes(&search->kept);
    size_t at = 0;
    if (search->starts_text) {
        stream_begin(search->stream, NULL, search->bom_size);
    } else {
        at = utf8_boundary_before(kept, CONTEXT_BYTES);
        stream_begin_inside(search->stream, kept, at);
    }
    const double started = thread_seconds();
    for (; at < kept.size; at += TIMED_PIECE) {
        if (must_be_fast &&
            thread_seconds() - started > SECONDS_TO_WARM_UP + (double)at * SECONDS_PER_BYTE) {
            return false;
        }
        stream_feed(search->stream, NULL, bytes_slice(kept, at, MIN(at + TIMED_PIECE, kept.size)),
                    NULL);
    }
    return true;
}

static void try_stream(struct rule_search *search, const struct plan *plan) {
    const size_t most_kept = usable_memory() / MEMORY_DIVISOR;
    search->stream = NEW(struct stream);
    stream_init(search->stream, rule_plan_union(rule_plan_of(plan))->pattern);
    if (feed_kept(search, search->kept.count < most_kept)) {
        free(search->kept.items);
        search->kept = (struct buffer){0};
    } else {
        drop_stream(search);
        search->kept_before_stream = most_kept;
    }
}

// Adds a chunk through which a match may run from end to end.
static bool add_whole(struct rule_search *search, struct matcher *matcher, struct bytes chunk) {
    struct buffer *kept = &search->kept;
    buffer_add(kept, chunk);
    if (kept->count >= search->kept_before_stream && matcher->plan->pattern->may_unite) {
        try_stream(search, matcher->plan);
    }
    if (search->stream) {
        return stream_has_matched(search->stream);
    }
    const bool is_large = kept->count > ALWAYS_SEARCHED;
    if (is_large && kept->count < 2 * search->searched) {
        return false;
    }
    const size_t dropped = needed_from(search->set, buffer_bytes(kept));
    const bool matches = (dropped > 0 || !is_large) && search_kept(search, matcher, false);
    buffer_drop_front(kept, dropped);
    search->starts_text &= dropped == 0;
    search->searched = kept->count;
    return matches;
}

bool rule_search_add(struct rule_search *search, struct matcher *matcher, struct bytes chunk) {
    if (search->stream) {
        stream_feed(search->stream, NULL, chunk, NULL);
        return stream_has_matched(search->stream);
    }
    const size_t needed = needed_at_start(search->set, chunk);
    if (needed >= chunk.size) {
        return add_whole(search, matcher, chunk);
    }
    buffer_add(&search->kept, bytes_slice(chunk, 0, needed));
    const bool matches = search_kept(search, matcher, false);
    search->kept.count = 0;
    buffer_add(&search->kept, bytes_from(chunk, needed_from(search->set, chunk)));
    search->starts_text = false;
    search->searched = search->kept.count;
    return matches;
}

bool rule_search_finish(struct rule_search *search, struct matcher *matcher) {
    return search->stream ? stream_accepts(search->stream) : search_kept(search, matcher, true);
}
