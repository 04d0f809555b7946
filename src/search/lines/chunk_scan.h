// Finds the matching lines of a source, and passes them on in order.
#ifndef PDGREP_SEARCH_LINES_CHUNK_SCAN_H
#define PDGREP_SEARCH_LINES_CHUNK_SCAN_H

#include "search/file_search.h"
#include "search/lines/context.h"
#include "search/listing.h"

// The selected lines of a block, formatted before the block's turn.
struct early_lines {
    struct early_piece output;
    size_t start;           // in the block, of the first of them
    struct context context; // as it stands after the last
};

// A passage, and what was found in it.
struct scanned_block {
    struct file_block block;
    bool is_one_line; // of any size: it has no `hits`, and no text unless it may be printed
    uint64_t size;
    uint64_t lines; // needed only for -n and -v
    size_t matching;
    const uint32_t *line_ends;       // the terminators of those
    const struct early_lines *early; // or NULL
};

// What takes the findings: the selection, or a helper's excerpts. Each kind starts with this
// structure. Both functions return whether more of the file is needed.
struct block_consumer {
    bool (*add)(struct block_consumer *consumer, struct matcher *matcher,
                struct scanned_block *found);
    // Called once at most, before the first line that has a NUL.
    bool (*turn_binary)(struct block_consumer *consumer);
    bool takes_early_lines;
};

// Whether the first selected line settles the file.
static inline bool one_line_settles(const struct search_options *options, bool is_binary) {
    return asks_yes_or_no(&options->selection) || (is_binary && lists_results(&options->selection));
}

static inline uint64_t count_selected(const struct scanned_block *found,
                                      const struct search_options *options) {
    return options->selection.inverts ? found->lines - found->matching : found->matching;
}

// Whether the file is binary from its start, as line search sees it.
bool lines_start_binary(const struct file_search *file);
// The lines of a text, or zero if the options have no use for the number.
uint64_t lines_count(const struct file_search *file, struct bytes text);
// Returns whether it reached the end of the source.
bool lines_find(struct file_search *file, struct block_consumer *consumer, bool is_binary);

#endif
