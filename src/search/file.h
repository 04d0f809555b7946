// Opens one entry of the walk, and has it searched.
#ifndef PDGREP_SEARCH_FILE_H
#define PDGREP_SEARCH_FILE_H

#include "search/source_search.h"

// Searches an entry to its end, with as many threads as it is worth and the scratch may have.
// Returns the receiver's last answer.
enum flow search_entry(const struct file_setup *setup, struct scratch *scratch,
                       const struct walk_entry *entry, struct file_receiver *receiver);
// Searches an entry if it suits one thread, as a regular file that is small or compressed does. For
// any other entry, does nothing and returns false.
bool search_entry_early(const struct file_setup *setup, struct scratch *scratch,
                        const struct walk_entry *entry, struct file_receiver *receiver);

#endif
