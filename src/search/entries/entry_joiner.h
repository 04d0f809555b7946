// The commit of --entries. It stands between the scan of chunks and line search, and passes on
// blocks of whole entries.
//
// The open entry is the one that the blocks so far end in. Its lines are held until they decide it,
// or it ends. Once it is selected, its lines go on as they come, so that a live pipe's are not held
// back. Their text is held only if it may be printed.
#ifndef PDGREP_SEARCH_ENTRIES_ENTRY_JOINER_H
#define PDGREP_SEARCH_ENTRIES_ENTRY_JOINER_H

#include "search/entries/entry_parts.h"
#include "search/listing.h"

enum entry_decision {
    ENTRY_UNDECIDED,
    ENTRY_SELECTED,
    ENTRY_UNSELECTED
};

struct entry_joiner {
    struct block_consumer consumer;
    struct block_consumer *next;
    const struct listing *listing; // of the next consumer
    const struct query *query;
    bool is_binary;
    bool has_enough; // -m wants no entry after the open one

    // Of the open entry.
    bool *matched;             // by term
    bool has_been_passed;      // as selected, so far as it has come
    struct scanned_block held; // without its text
    struct buffer held_text;
};

void entry_joiner_init(struct entry_joiner *joiner, const struct query *query,
                       struct block_consumer *next, const struct listing *listing);
void entry_joiner_free(struct entry_joiner *joiner);

// Ends the open entry, as the next start or the end of the file does.
enum flow entry_joiner_end_entry(struct entry_joiner *joiner, struct matcher *matcher);

#endif
