#include "match/motif/kmer_index.h"

#include "base/bits.h"

#include <math.h>
#include <stdlib.h>

// Nanoseconds for each residue of the text, measured with random 20-mers on one thread with AVX2.
#define COST_OF_PASS 1.5F
#define COST_OF_BITMAPS_IN_DNA 0.04F
#define COST_OF_BITMAPS_IN_PROTEIN 0.015F
// What a k-mer adds to that by its room in the caches. It is an estimate, whose main effect is to
// prefer a window with fewer k-mers where the checks are rare anyway.
#define COST_OF_KMER 5e-6F
// Nanoseconds to look up a k-mer and check its factor: an estimate of a few misses in the L1 cache
// and a wrong branch.
#define COST_OF_CHECK 25.0F

// The chance that two residues have the same code, if four codes are in use, and if all sixteen
// are.
#define CHANCE_AMONG_FOUR 0.25F
#define CHANCE_AMONG_SIXTEEN 0.07F

#define LETTER_BIT(letter) (1U << ((letter) - 'A'))
#define NUCLEOTIDES \
    (LETTER_BIT('A') | LETTER_BIT('C') | LETTER_BIT('G') | LETTER_BIT('T') | LETTER_BIT('U'))

// The tables to choose from.
static const struct kmer_shape SHAPES[] = {
    {CODING_NUCLEOTIDES, 5},  {CODING_NUCLEOTIDES, 6},  {CODING_NUCLEOTIDES, 7},
    {CODING_NUCLEOTIDES, 8},  {CODING_NUCLEOTIDES, 9},  {CODING_NUCLEOTIDES, 10},
    {CODING_NUCLEOTIDES, 12}, {CODING_NUCLEOTIDES, 14}, {CODING_NUCLEOTIDES, 18},
    {CODING_AMINO_ACIDS, 3},  {CODING_AMINO_ACIDS, 4},  {CODING_AMINO_ACIDS, 5},
    {CODING_AMINO_ACIDS, 6},  {CODING_AMINO_ACIDS, 8},  {CODING_AMINO_ACIDS, 12}};
#define SHAPE_COUNT COUNT_OF(SHAPES)
_Static_assert(SHAPE_COUNT <= MOST_KMER_TABLES, "an index may have a table of each shape");
// In the place of an index into SHAPES: the letter bitmaps.
#define NO_SHAPE SHAPE_COUNT

// What a motif would cost in each table, and where it is cheapest so far.
struct placement {
    float costs[SHAPE_COUNT + 1]; // the last is for NO_SHAPE
    uint32_t shape;
};

// The cost of one k-mer of each shape, with the checks that it causes.
struct kmer_costs {
    float in_dna[SHAPE_COUNT];
    float in_protein[SHAPE_COUNT];
};

static float cost_of_kmer(float chance_of_code, size_t length) {
    float chance = 1;
    for (size_t i = 0; i < length; i++) {
        chance *= chance_of_code;
    }
    return COST_OF_KMER + chance * COST_OF_CHECK;
}

static struct kmer_costs price_kmers(void) {
    struct kmer_costs costs;
    for (size_t shape = 0; shape < SHAPE_COUNT; shape++) {
        const bool has_four = SHAPES[shape].coding == CODING_NUCLEOTIDES;
        costs.in_dna[shape] = cost_of_kmer(CHANCE_AMONG_FOUR, SHAPES[shape].length);
        costs.in_protein[shape] =
            cost_of_kmer(has_four ? CHANCE_AMONG_FOUR : CHANCE_AMONG_SIXTEEN, SHAPES[shape].length);
    }
    return costs;
}

// The text is not known yet, so it is taken to be like the factor. That is DNA if at least two in
// three of the sets that leave out a nucleotide list nothing else.
static bool looks_like_dna(struct u32_view sets) {
    size_t telling = 0;
    size_t nucleotides = 0;
    for (size_t i = 0; i < sets.count; i++) {
        telling += (sets.items[i] & NUCLEOTIDES) != NUCLEOTIDES;
        nucleotides += (sets.items[i] & ~NUCLEOTIDES) == 0;
    }
    return 3 * nucleotides >= 2 * telling;
}

static void add_costs(struct placement *placement, struct u32_view sets,
                      const struct kmer_costs *kmer_costs) {
    const bool is_dna = looks_like_dna(sets);
    const float *of_kmer = is_dna ? kmer_costs->in_dna : kmer_costs->in_protein;
    struct coded_factor coded[CODINGS];
    coded_factor_init(&coded[CODING_NUCLEOTIDES], sets, CODING_NUCLEOTIDES);
    coded_factor_init(&coded[CODING_AMINO_ACIDS], sets, CODING_AMINO_ACIDS);
    for (size_t shape = 0; shape < SHAPE_COUNT; shape++) {
        const size_t kmers =
            coded_factor_fewest_kmers(&coded[SHAPES[shape].coding], SHAPES[shape].length);
        placement->costs[shape] += kmers == SIZE_MAX ? INFINITY : (float)kmers * of_kmer[shape];
    }
    placement->costs[NO_SHAPE] += is_dna ? COST_OF_BITMAPS_IN_DNA : COST_OF_BITMAPS_IN_PROTEIN;
}

// The shape of the table that would save most, or NO_SHAPE if none would repay its pass.
static uint32_t best_new_shape(const struct placement *placements, size_t motifs) {
    double savings[SHAPE_COUNT] = {0};
    for (size_t motif = 0; motif < motifs; motif++) {
        const float *costs = placements[motif].costs;
        const float now = costs[placements[motif].shape];
        for (size_t shape = 0; shape < SHAPE_COUNT; shape++) {
            savings[shape] += MAX(now - costs[shape], 0);
        }
    }
    uint32_t best = NO_SHAPE;
    double most = COST_OF_PASS;
    for (uint32_t shape = 0; shape < SHAPE_COUNT; shape++) {
        if (savings[shape] > most) {
            best = shape;
            most = savings[shape];
        }
    }
    return best;
}

// A motif without factors costs nothing anywhere, and so never moves into a table.
static struct placement *place_motifs(const struct letter_factors *factors, size_t motifs) {
    struct placement *placements = allocate(motifs, sizeof *placements);
    for (size_t motif = 0; motif < motifs; motif++) {
        placements[motif] = (struct placement){.shape = NO_SHAPE};
    }
    const struct kmer_costs kmer_costs = price_kmers();
    for (size_t i = 0; i < factors->count; i++) {
        add_costs(&placements[factors->items[i].motif], letter_factor_sets(factors, i),
                  &kmer_costs);
    }
    for (uint32_t shape = best_new_shape(placements, motifs); shape != NO_SHAPE;
         shape = best_new_shape(placements, motifs)) {
        for (size_t motif = 0; motif < motifs; motif++) {
            struct placement *placement = &placements[motif];
            if (placement->costs[shape] < placement->costs[placement->shape]) {
                placement->shape = shape;
            }
        }
    }
    return placements;
}

void kmer_index_init(struct kmer_index *index, const struct letter_factors *factors,
                     size_t motifs) {
    *index =
        (struct kmer_index){.has_motif = allocate_zeroed(bits_words(motifs), sizeof(uint64_t))};
    struct placement *placements = place_motifs(factors, motifs);
    struct u32_list chosen[SHAPE_COUNT] = {0};
    for (uint32_t i = 0; i < factors->count; i++) {
        const uint32_t motif = factors->items[i].motif;
        if (placements[motif].shape != NO_SHAPE) {
            u32_push(&chosen[placements[motif].shape], i);
            bits_set(index->has_motif, motif);
        }
    }
    free(placements);
    for (size_t shape = 0; shape < SHAPE_COUNT; shape++) {
        if (chosen[shape].count > 0) {
            index->tables[index->count++] =
                kmer_table_new(SHAPES[shape], factors, u32_all(&chosen[shape]));
        }
        free(chosen[shape].items);
    }
}

void kmer_index_free(struct kmer_index *index) {
    for (size_t i = 0; i < index->count; i++) {
        kmer_table_free(index->tables[i]);
    }
    free(index->has_motif);
}
