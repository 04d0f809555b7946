// The PROSITE database, prosite.dat: entries of lines that start with a two-letter code, each ended
// by "//". Only entries with PA lines are patterns; the others are profiles, or the file's heading.
#ifndef PDGREP_SYNTAX_PROSITE_FILE_H
#define PDGREP_SYNTAX_PROSITE_FILE_H

#include "syntax/named_pattern.h"

// Whether the text is a PROSITE database, and not a list of patterns.
bool prosite_file_detect(struct bytes text);
// Adds the database's patterns. Each is named by its accession, and starts at its first PA line.
void prosite_file_read(struct bytes text, struct named_patterns *patterns);

#endif
