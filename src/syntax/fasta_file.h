// A FASTA file of patterns, such as primers or peptides: each record is one, named by its id.
//
// A record that is a plain sequence gives its letters, as it would if it were searched: the gaps,
// digits and final * are dropped. Any other record is a pattern in the syntax in force, less its
// blanks.
#ifndef PDGREP_SYNTAX_FASTA_FILE_H
#define PDGREP_SYNTAX_FASTA_FILE_H

#include "syntax/named_pattern.h"

// Whether the first line that is not blank or a comment is a header.
bool fasta_file_detect(struct bytes text);
// Adds a pattern for each record. The names point into the text.
void fasta_file_read(struct bytes text, struct named_patterns *patterns);

#endif
