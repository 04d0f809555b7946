// The search of a FASTA file: for motifs, with records in the place of lines; or for membership,
// with records in the place of files.
#ifndef PDGREP_SEARCH_FASTA_FASTA_SEARCH_H
#define PDGREP_SEARCH_FASTA_FASTA_SEARCH_H

#include "search/file_search.h"

void search_fasta(struct file_search *file);

#endif
