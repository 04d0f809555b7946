// Turns the hits of motifs into results.
#ifndef PDGREP_SEARCH_FASTA_HIT_RESULTS_H
#define PDGREP_SEARCH_FASTA_HIT_RESULTS_H

#include "input/fasta.h"
#include "match/motif/motif_finder.h"
#include "output/results.h"

// The hits lie in the text of the records. An empty one selects its record, but gives no result.
void add_hit_results(const struct results *results, const struct motif_set *motifs,
                     const struct records *records, const struct hit *hits, size_t count);

#endif
