// What the FASTA job prints for a record.
#ifndef PDGREP_SEARCH_FASTA_RECORD_PRINTER_H
#define PDGREP_SEARCH_FASTA_RECORD_PRINTER_H

#include "input/fasta.h"
#include "search/file_search.h"

// Each hit is a line of tab-separated columns: id, start, end, motif, residues. An empty one is not
// printed.
void print_hits(const struct printer *printer, const struct motif_set *motifs,
                const struct records *records, const struct hit *hits, size_t count);

void print_record_id(const struct printer *printer, const struct records *records, size_t index);

// `failure` is NULL for a member. Otherwise its span starts at the fatal residue.
void print_record_verdict(const struct printer *printer, const struct records *records,
                          size_t index, const struct hit *failure, bool locates);

#endif
