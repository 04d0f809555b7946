// The walk as the dealer needs it: in batches of files that any rank can search, and single entries
// that rank 0 keeps for their turn. It keeps errors, special files, and the large plain files that
// are to be divided among all ranks.
#ifndef PDGREP_SEARCH_RANKS_DEALING_BATCH_WALK_H
#define PDGREP_SEARCH_RANKS_DEALING_BATCH_WALK_H

#include "search/source_search.h"

struct batch_walk {
    struct walk walk;
    const struct file_setup *setup;
    uint64_t least_divided; // the size from which a plain file is divided, or UINT64_MAX
    size_t threads;         // of all ranks
    uint64_t work_so_far;
    struct walk_entry kept; // that has ended the last batch
    bool has_kept;
};

enum walk_step {
    STEP_GIVES_BATCH,
    STEP_GIVES_KEPT_ENTRY,
    STEP_ENDS,
};

// Files are put in a batch until it has this much work, counted in bytes of text: a millisecond or
// more, which hides the time that a message takes.
#define FULL_BATCH (2 * MIB)

// Appends the next batch's files to the message, and sets its work; or gives a kept entry, for the
// caller to free.
enum walk_step batch_walk_next(struct batch_walk *walk, struct buffer *message, uint64_t *work,
                               struct walk_entry *kept);
void batch_walk_free(struct batch_walk *walk);

#endif
