// Patterns that are compiled one by one, because each hit has to say whose it is. They never
// change, so any number of threads may share them.
#ifndef PDGREP_MATCH_MOTIF_MOTIF_SET_H
#define PDGREP_MATCH_MOTIF_MOTIF_SET_H

#include "match/motif/gapped_pattern.h"
#include "match/motif/kmer_index.h"
#include "match/pattern.h"

// What finds the match at a start.
enum motif_kind {
    MOTIF_PLAIN,
    MOTIF_GAPPED,
    MOTIF_GENERAL, // automata, or a backtracker
};

struct motif {
    struct bytes name;
    // Its factors, for the letter bitmaps. There are none if it has none, or the index has them.
    struct letter_program program;
    // The length of the longest match, or UNBOUNDED if a match may depend on text at any distance.
    uint32_t longest;
    uint32_t slack; // how far before its factor a bounded match may start
    enum motif_kind kind;
    uint32_t scratch; // of a general motif: which of a finder's scratches it uses
    union {
        struct plain_pattern plain;
        struct gapped_pattern gapped;
        struct pattern *pattern;
    };
};

struct motif_set {
    VECTOR_OF(struct motif);
    struct letter_factors factors;
    struct kmer_index index;
    struct u32_list unindexed; // the motifs that are not in the index, in order
    size_t scratches;          // that a finder needs
};

// There is a name for each pattern, and it must outlive the result. Returns NULL if one is refused.
struct motif_set *motif_set_compile(struct pattern_list patterns, const struct bytes *names,
                                    const struct pattern_options *options,
                                    struct compile_report *report);
void motif_set_free(struct motif_set *motifs);

#endif
