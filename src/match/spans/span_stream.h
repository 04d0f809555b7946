// The matches of a line that comes in pieces, found by guessing and verifying.
//
// A worker guesses that no match is under way near the start of its piece, and finds the matches
// from there. Whoever has the stream searches across the border, until it reaches an offset at
// which neither search is within a match. From there on, the guess was right. The stream keeps only
// the text that a match may still need.
#ifndef PDGREP_MATCH_SPANS_SPAN_STREAM_H
#define PDGREP_MATCH_SPANS_SPAN_STREAM_H

#include "match/spans/piece_finder.h"

// What a worker has found in a piece. Zeroed, it is not ready.
struct span_guess {
    struct match_consumer consumer;
    bool ready;
    struct span searched; // from where the guess starts, to where the search must go on
    bool wants_one_match; // set by its owner
    size_t most_matches;
    struct {
        VECTOR_OF(struct piece_match);
    } matches;
};

void span_guess_make(struct span_guess *guess, struct piece_finder *finder,
                     struct line_piece piece);

// Some text of the line, and where it stands in it.
struct line_part {
    struct bytes text;
    uint64_t offset;
    bool is_last;
};

// What takes a stream's results, in order. Offsets are within the part, whose text lasts only until
// the next call of `pass`. Each kind starts with this structure.
struct span_receiver {
    // Returns false if it wants no more. The stream then means nothing.
    bool (*match)(struct span_receiver *receiver, const struct line_part *part,
                  const struct piece_match *match);
    // No later match starts before `end`. Unless that is the line's end, the next part repeats a
    // few bytes before it.
    void (*pass)(struct span_receiver *receiver, const struct line_part *part, size_t end);
};

// Zeroed, it is ready for span_stream_begin. Free `kept.items` to release it.
struct span_stream {
    struct span_receiver *receiver;
    struct buffer kept;     // the end of the text so far
    uint64_t kept_offset;   // in the line
    uint64_t at;            // in the line: where the search goes on
    uint64_t size_to_retry; // the line's size at which the kept text is worth another search
    size_t bom_size;        // while it is not known whether the byte-order mark is passed over
};

void span_stream_begin(struct span_stream *stream, struct span_receiver *receiver, size_t bom_size);
// Takes the next piece. The finder is the calling thread's. The guess is the piece's, or NULL.
void span_stream_add(struct span_stream *stream, struct piece_finder *finder,
                     struct line_piece piece, const struct span_guess *guess);

#endif
