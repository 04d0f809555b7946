// Finds any number of factors in one pass over a text.
//
// Each letter has a code of two or four bits, and a k-mer is the codes of k letters in a row. From
// each factor, one window of k sets is chosen, and every k-mer that it can spell goes into a hash
// table. The pass looks up the k-mer at each position of the text, and checks the factors that it
// finds there. Several letters share a code, which can only add to the checks.
//
// A table never changes, so any number of threads may share it.
#ifndef PDGREP_MATCH_MOTIF_KMER_TABLE_H
#define PDGREP_MATCH_MOTIF_KMER_TABLE_H

#include "match/motif/letter_factors.h"

// A window may spell at most so many k-mers, which bounds the memory for a factor.
#define MOST_KMERS_IN_WINDOW 64

enum coding {
    CODING_NUCLEOTIDES, // four codes, so that a wildcard in DNA multiplies the k-mers only by four
    CODING_AMINO_ACIDS, // sixteen codes
    CODINGS
};

struct kmer_shape {
    enum coding coding;
    uint32_t length; // k, of which the codes fill at most 64 bits
};

// A factor in one coding.
struct coded_factor {
    size_t length;
    uint16_t codes[BITMAP_REACH]; // the set of them, for each place
    uint8_t sizes[BITMAP_REACH];  // of those sets
};

void coded_factor_init(struct coded_factor *coded, struct u32_view sets, enum coding coding);
// The fewest k-mers that a window of this length spells, or SIZE_MAX if no window fits in a table.
size_t coded_factor_fewest_kmers(const struct coded_factor *coded, size_t length);

// A table for the factors that `chosen` lists. Each must have a window that fits. The factors must
// outlive the table.
struct kmer_table *kmer_table_new(struct kmer_shape shape, const struct letter_factors *factors,
                                  struct u32_view chosen);
void kmer_table_free(struct kmer_table *table);

struct kmer_search {
    struct bytes text;     // letters, with a newline after each sequence
    struct span positions; // where a factor may start
    struct span motifs;    // whose factors are wanted
    void *self;
    // Is told of each factor in the text, in no exact order. Returns zero, or the end of the
    // factor's sequence if the rest of that need not be searched.
    size_t (*wake)(void *self, uint32_t motif, size_t position);
};

void kmer_table_search(const struct kmer_table *table, const struct kmer_search *search);

#endif
