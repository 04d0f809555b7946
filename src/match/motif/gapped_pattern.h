// Matches a pattern that is just a row of elements: character sets, each with a least and a most
// count. Nearly every PROSITE pattern is one.
//
// It builds no automaton, so a gap such as x(10,115) costs nothing to compile. It backtracks, and
// remembers where it has failed, which bounds the time. Each element in turn takes as many
// characters as it can. For such a pattern, that gives the longest match: given two matches from
// one start, ending each element at the later of its two ends makes a match as well.
#ifndef PDGREP_MATCH_MOTIF_GAPPED_PATTERN_H
#define PDGREP_MATCH_MOTIF_GAPPED_PATTERN_H

#include "base/bits.h"
#include "syntax/tree.h"

#define NO_MATCH_END SIZE_MAX

struct element {
    struct byte_set bytes;
    uint32_t min;
    uint32_t max;
    // If not zero: the element takes one character, or else nothing where this assertion holds.
    assertion instead;
};

struct gapped_pattern {
    VECTOR_OF(struct element);
    bool has_choices;
    size_t memo_size; // the failures that one start can come across
};

// Returns false if the tree is not such a row, or is too large. Free the elements in either case.
bool gapped_pattern_init(struct gapped_pattern *gapped, const struct tree *tree, node_id root);

// One thread's memory of failures. Zeroed, it is empty.
struct gapped_memo {
    uint64_t *failures;
    size_t size;
    uint64_t first_key; // of the text in hand; older keys are lower
    uint64_t next_key;
};

// Forgets all failures. Call it for each new pattern or text.
void gapped_memo_renew(struct gapped_memo *memo, const struct gapped_pattern *gapped,
                       size_t text_size);

// The end of the match that starts here, or NO_MATCH_END. The text is letters, with a newline
// before and after each sequence.
size_t gapped_pattern_match(const struct gapped_pattern *gapped, struct gapped_memo *memo,
                            const uint8_t *text, size_t start);

#endif
