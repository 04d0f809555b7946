// Finds the hits of motifs in sequences, by ScanProsite's rule: the match at each start is a hit if
// it ends past the motif's last one.
//
// Only the starts near a motif's factors are tried. The index finds the factors of all its motifs
// at once, and wakes those that it finds; the rest of its motifs cost nothing. Letter bitmaps find
// the factors of the others, one motif at a time. A motif finder belongs to one thread.
#ifndef PDGREP_MATCH_MOTIF_MOTIF_FINDER_H
#define PDGREP_MATCH_MOTIF_MOTIF_FINDER_H

#include "match/motif/motif_set.h"

// Sequences of letters, in either case. A newline stands before and after each.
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

// Which positions a request has. A slice is a part of the one sequence. It may repeat hits of the
// slice before it, so the caller must apply the rule again.
enum request_kind {
    REQUEST_WHOLE,     // all of the text, which is at most BITMAP_POSITIONS
    REQUEST_SLICE,     // a slice of at most BITMAP_POSITIONS. Unbounded motifs are postponed
    REQUEST_POSTPONED, // a slice of any size, for one motif that was postponed
};

// What to search, and for what.
struct motif_request {
    struct sequences sequences;
    struct span motifs; // the indexes of those to look for
    struct span positions;
    enum request_kind kind;
    bool wants_one; // any one hit in each sequence is enough
};

// Zeroed, it is empty.
struct findings {
    // Ordered by sequence, and unless one hit was enough, then by motif and start.
    struct hits hits;
    // The unbounded motifs that a slice was not searched for, in order. A motif that no slice of a
    // sequence lists has no hit there.
    struct u32_list postponed;
    const char *error;     // of a backtracker, or NULL
    uint32_t failed_motif; // if there is an error. The motifs before it are done
};

void findings_free(struct findings *findings);

// The size of the slices for a postponed motif, in a sequence that so many workers share.
size_t motif_slice_size(const struct motif *motif, size_t sequence_size, size_t workers);

// So many workers share the memory.
struct motif_finder *motif_finder_new(const struct motif_set *motifs, enum simd simd,
                                      size_t workers);
void motif_finder_free(struct motif_finder *finder);
// Replaces the findings.
void motif_finder_run(struct motif_finder *finder, const struct motif_request *request,
                      struct findings *findings);

#endif
