// Finds the matches in a piece of a line, as far as the rest of the line cannot change them.
//
// A start is *open* if the search for a match from there may read past the piece's end. The piece
// is given a terminator, and searched like a line, up to the first open start that no earlier match
// takes in. Where the pattern has factors, only the text around them is searched. A piece finder
// belongs to one thread.
//
// Under --multiline, the "line" here and in span_stream.h is the whole file.
#ifndef PDGREP_MATCH_SPANS_PIECE_FINDER_H
#define PDGREP_MATCH_SPANS_PIECE_FINDER_H

#include "match/lines/prefilter.h"
#include "match/spans/span_finder.h"
#include "match/spans/span_reach.h"
#include "match/stream_plan.h"

// Some text of a line.
struct line_piece {
    struct bytes text;
    bool is_last; // it ends with the terminator, or END_MARKER
};

// A match. Outside --multiline, it may be empty only if \K has moved its start.
struct piece_match {
    size_t origin; // where it began
    struct span span;
    uint32_t rule;
};

// The offset from which the search goes on after a match.
static inline size_t offset_after(struct span match) {
    return MAX(match.end, match.start + 1);
}

// What takes the matches. Each kind starts with this structure.
struct match_consumer {
    // Returns false to leave the match, and end the search before it.
    bool (*take)(struct match_consumer *consumer, const struct piece_match *match);
};

struct piece_filter {
    bool has_been_made;
    struct prefilter *prefilter; // or NULL
    size_t longest_factor;       // in bytes, with room for a stray that is cut short
    struct backoff backoff;
};

struct piece_finder {
    const struct plan *plan;
    const struct span_reach *reach;
    struct span_finder *spans; // borrowed
    struct lazy *open_starts;  // or NULL, if the reach has a bound
    struct {
        VECTOR_OF(uint64_t);
    } open_bits; // by distance before the end of the text
    struct buffer room;

    struct piece_filter of_front; // see span_reach.h
    struct piece_filter of_pattern;
    // Under --multiline: see start_search.h.
    struct piece_filter of_starts;
    struct piece_filter of_rest;
    double cost_of_starts; // a byte, on the last piece that they were used for; or zero
    struct u32_list factors;
};

// If the plan's reach is not known, the finder must be given the whole line at once.
struct piece_finder *piece_finder_new(const struct plan *plan, struct span_finder *spans,
                                      size_t workers);
void piece_finder_free(struct piece_finder *finder);

// Passes on the matches from an offset on. Before that offset, the piece must have the line's start
// or the reach's `behind`. Returns the offset from which the search must go on with more of the
// line, which is the piece's size if it is the last.
size_t piece_finder_run(struct piece_finder *finder, struct line_piece piece, size_t from,
                        struct match_consumer *consumer);

#endif
