// Patterns that are compiled one by one, because each hit has to say whose it is. They never
// change, so any number of threads may share them.
#ifndef PDGREP_MATCH_MOTIF_MOTIF_SET_H
#define PDGREP_MATCH_MOTIF_MOTIF_SET_H

#include "kernel/letter_bitmaps.h"
#include "match/motif/gapped_pattern.h"
#include "match/pattern.h"

struct motif {
    struct bytes name;
    struct letter_program factors; // every match has one of its strings, if it has any
    // The length of the longest match, or UNBOUNDED if a match may depend on text at any distance.
    uint32_t longest;
    uint32_t slack;          // how far before its factor a bounded match may start
    struct pattern *pattern; // or NULL, if `gapped` does the matching
    struct gapped_pattern gapped;
};

struct motif_set {
    VECTOR_OF(struct motif);
};

// There is a name for each pattern, and it must outlive the result. Returns NULL if one is refused.
struct motif_set *motif_set_compile(struct pattern_list patterns, const struct bytes *names,
                                    const struct pattern_options *options,
                                    struct compile_report *report);
void motif_set_free(struct motif_set *motifs);

#endif
