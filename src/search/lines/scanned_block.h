// What the scan of chunks passes on, in the order of the file: blocks, and which of their lines
// match.
#ifndef PDGREP_SEARCH_LINES_SCANNED_BLOCK_H
#define PDGREP_SEARCH_LINES_SCANNED_BLOCK_H

#include "output/early_output.h"
#include "search/lines/context.h"
#include "search/lines/long_line.h"

// The selected lines of a block, formatted before the block's turn.
struct early_lines {
    struct early_piece output;
    size_t start;           // in the block, of the first selected line
    struct context context; // as it stands after the last
};

// What is selected in a block, where that does not follow from the lines that match.
struct selection {
    bool is_given;
    bool continues_entry; // the block is further lines of an entry that has been selected
    uint64_t count;       // of units, with -v applied
    // Each is one entry, or under --multiline some lines. NULL if the block `lacks_line_ends`: all
    // of it is then selected, or none.
    const struct spans *spans;
};

struct entry_parts;

struct scanned_block {
    struct file_block block;
    uint64_t size;             // in the file
    uint64_t line_count;       // may be zero unless -v or the numbers of later lines need it
    size_t matching;           // how many of its lines match
    const uint32_t *line_ends; // the offsets of the terminators of the matching lines
    // Two kinds of block have no `line_ends`: the line that crossed a border between chunks, which
    // may have any size; and lines that will not be printed, of which another rank has sent only
    // the counts. Such a block has its text only if that may be printed.
    bool lacks_line_ends;
    struct selection selection;
    const struct entry_parts *entry_parts; // under --entries, until entry_joiner.h has taken them
    const struct early_lines *early;       // or NULL
    struct long_line *long_line; // or NULL. It writes the block, which is one line, and has no text
};

// What takes the blocks of a file. Each kind of consumer starts with this structure. Its functions
// say whether more of the file is needed.
struct block_consumer {
    enum flow (*add)(struct block_consumer *consumer, struct matcher *matcher,
                     const struct scanned_block *scanned);
    // Comes before the first line that has a NUL.
    enum flow (*turn_binary)(struct block_consumer *consumer);
    // The number of the next block's first line. NULL if the consumer prints nothing itself, and so
    // takes no long lines.
    const uint64_t *next_line;
    bool sends_early_lines; // to another rank, so they are worth formatting even on one thread
    bool takes_rule_matches;
};

static inline struct u32_view line_ends_of(const struct scanned_block *scanned) {
    return (struct u32_view){scanned->line_ends, scanned->matching};
}

static inline uint64_t count_selected(const struct scanned_block *scanned,
                                      const struct selection_options *options) {
    if (scanned->selection.is_given) {
        return scanned->selection.count;
    }
    return options->inverts ? scanned->line_count - scanned->matching : scanned->matching;
}

#endif
