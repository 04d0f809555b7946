// The FASTA job: line search or membership, with records in the place of lines or of files.
#ifndef PDGREP_SEARCH_RECORDS_H
#define PDGREP_SEARCH_RECORDS_H

#include "search/job.h"

void search_records(struct job *job);

#endif
