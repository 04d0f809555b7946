// Decides which k-mer tables a list of motifs is worth, and builds them.
//
// A table costs a pass over the text, however many motifs it has. A motif costs the checks that its
// k-mers cause, which are fewer the longer they are; or else a run of the letter bitmaps. Tables
// are added one at a time, the one that saves most first, while one saves more than its pass. Each
// motif then goes where it is cheapest. No decision changes an answer.
#ifndef PDGREP_MATCH_MOTIF_KMER_INDEX_H
#define PDGREP_MATCH_MOTIF_KMER_INDEX_H

#include "match/motif/kmer_table.h"

#define MOST_KMER_TABLES 15

struct kmer_index {
    struct kmer_table *tables[MOST_KMER_TABLES];
    size_t count;
    uint64_t *has_motif; // a bit for each motif: whether a table has all its factors
};

// The factors are those of so many motifs, and must outlive the index.
void kmer_index_init(struct kmer_index *index, const struct letter_factors *factors, size_t motifs);
void kmer_index_free(struct kmer_index *index);

#endif
