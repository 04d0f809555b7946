// Searches one FASTA record that is too long for the motif finder to take at once. The workers
// share it slice by slice.
#ifndef PDGREP_SEARCH_FASTA_LONG_RECORD_H
#define PDGREP_SEARCH_FASTA_LONG_RECORD_H

#include "input/fasta.h"
#include "search/file_search.h"

struct long_record {
    const struct records *records; // of which it is the last
    uint64_t end;                  // in the file
    bool prints_hits;              // if not, the search ends at the first hit
    bool has_hit;                  // set by the search
};

// Returns FLOW_GO_ON if the records after this one may be searched.
enum flow search_long_record(const struct file_search *file, struct long_record *record);

#endif
