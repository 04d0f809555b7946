// Searches the files in an archive, one after another, each as if it were a file of its own.
//
// Such a file is named ARCHIVE{PATH}. One in an archive in the archive is ARCHIVE{INNER:PATH}.
#ifndef PDGREP_SEARCH_ARCHIVE_SEARCH_H
#define PDGREP_SEARCH_ARCHIVE_SEARCH_H

#include "search/source_search.h"

// Hands each file to the receiver, and each fault of the archive as if it were a file. The
// archive's own outcome is left with warnings at most. Returns the receiver's last answer.
enum flow search_archive(const struct entry_search *search, struct source *archive,
                         struct outcome *outcome);

// Completes the outcome of a file that was opened only because it might be an archive, and is none.
// If it could not be read, `problem` says why, and is NULL otherwise.
void pass_over_non_archive(struct outcome *outcome, const char *path, const char *problem);

#endif
