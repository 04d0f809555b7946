// The PROSITE database, prosite.dat: entries of lines that start with a two-letter code, each ended
// by "//". Only entries with PA lines are patterns; the others are profiles, or the file's heading.
#ifndef PDGREP_SYNTAX_PROSITE_FILE_H
#define PDGREP_SYNTAX_PROSITE_FILE_H

#include "base/bytes.h"

struct prosite_entry {
    struct bytes accession; // in the file's text; empty if the entry has none
    struct buffer pattern;  // its PA lines, joined
    size_t line;            // of the first of those
    bool is_frequent;       // it has /SKIP-FLAG=TRUE
};

struct prosite_entries {
    VECTOR_OF(struct prosite_entry);
};

// Whether the text is such a database, and not a list of patterns.
bool prosite_file_detect(struct bytes text);
void prosite_file_read(struct bytes text, struct prosite_entries *entries);
void prosite_entries_free(struct prosite_entries *entries);

#endif
