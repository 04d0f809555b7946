// The output of --fasta. A hit is a line of five columns between tabs: the record's id, the first
// and last position counting from one, the motif's name, and the residues.
#ifndef PDGREP_OUTPUT_FASTA_FORMAT_H
#define PDGREP_OUTPUT_FASTA_FORMAT_H

#include "output/results.h"

extern const struct format fasta_format;

#endif
