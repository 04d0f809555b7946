// The membership test for FASTA, in which each record gets a verdict of its own.
#ifndef PDGREP_SEARCH_FASTA_RECORD_MEMBER_H
#define PDGREP_SEARCH_FASTA_RECORD_MEMBER_H

#include "input/fasta.h"
#include "search/file_search.h"
#include "search/listing.h"

// Where a record that is no member fails.
struct record_failure {
    size_t record;
    size_t check;
    size_t term;   // that does not hold
    size_t offset; // in its sequence, of the fatal residue; or the sequence's size
};

struct record_failures {
    VECTOR_OF(struct record_failure);
};

// Replaces the list by the failures of the records, in order. Any worker may call it.
void test_records(const struct file_search *file, struct matcher *matcher,
                  const struct records *records, struct record_failures *failures);
// Gives the verdicts on one record, whose failures, if any, start at the index `next`. Returns the
// index after them.
size_t add_record_verdicts(const struct file_search *file, struct matcher *matcher,
                           struct listing *listing, const struct records *records, size_t index,
                           const struct record_failures *failures, size_t next);

// A verdict is about the residues alone, and the user may have meant it to be about the whole text.
// Warns if the record is the first of these that has anything else, and returns whether it did.
bool warn_of_non_residue(struct outcome *outcome, const struct records *records, size_t index);

#endif
