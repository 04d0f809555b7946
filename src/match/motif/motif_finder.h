// Finds the hits of motifs in sequences, by ScanProsite's rule: the match at each start is a hit if
// it ends past the motif's last one.
//
// Letter bitmaps find a motif's factors, and only the starts near those are tried. A motif finder
// belongs to one thread.
#ifndef PDGREP_MATCH_MOTIF_MOTIF_FINDER_H
#define PDGREP_MATCH_MOTIF_MOTIF_FINDER_H

#include "match/motif/motif_set.h"

// Sequences of capital letters. A newline stands before and after each.
struct sequences {
    struct bytes text;
    const struct span *spans;
    size_t count;
};

// A sequence's first match counts even if it is empty, because it selects the sequence.
struct hit {
    uint32_t sequence;
    uint32_t motif;
    struct span span; // in the text
};

struct hits {
    VECTOR_OF(struct hit);
};

// What to search, and for what.
struct motif_request {
    struct sequences sequences;
    struct span motifs; // the indexes of those to look for
    // Either all of the text, if that is at most BITMAP_POSITIONS; or a slice of its one sequence.
    // A slice may repeat hits of the one before it, so the caller must apply the rule again.
    struct span positions;
    bool is_slice;
    bool wants_one; // one hit of each motif in each sequence is enough
};

// The size of the slices for a motif, in a sequence that so many workers share.
size_t motif_slice_size(const struct motif *motif, size_t sequence_size, size_t workers);

// So many workers share the memory.
struct motif_finder *motif_finder_new(const struct motif_set *motifs, enum simd simd,
                                      size_t workers);
void motif_finder_free(struct motif_finder *finder);
// Replaces the list, ordered by sequence, motif and start. Returns a backtracker's error, or NULL.
const char *motif_finder_run(struct motif_finder *finder, const struct motif_request *request,
                             struct hits *hits);

#endif
