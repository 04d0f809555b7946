// Whole lines, and their place in a file.
#ifndef PDGREP_SEARCH_LINES_FILE_BLOCK_H
#define PDGREP_SEARCH_LINES_FILE_BLOCK_H

#include "match/lines/block.h"
#include "search/lines/known_matches.h"

struct file_block {
    struct bytes text;
    bool is_ascii;         // false is always safe
    bool lacks_terminator; // the text's last one is not in the file
    uint64_t offset;       // in the file
    uint64_t first_line;   // the number of the first line, if line numbers are needed
    size_t bom_size;       // of the byte-order mark that starts the text, or zero
    const struct rule_matches *rule_matches; // of its matching lines, if they are known; or NULL
    // Of --multiline. Under -o, the text of a match that starts in the block may be read past its
    // end.
    struct known_matches matches;
};

// The block as the matcher takes it.
static inline struct block block_to_match(const struct file_block *block) {
    return (struct block){block->text, block->is_ascii};
}

// The offset after the terminator of the line that starts at `start`.
static inline size_t end_of_line(struct bytes text, size_t start, uint8_t terminator) {
    return bytes_find(text, start, terminator) + 1;
}

// The start of the line that is *count lines before `at`, or `floor` if that comes first. Leaves in
// *count the lines that it did not pass.
static inline size_t go_back_lines(struct bytes text, size_t floor, size_t at, uint8_t terminator,
                                   uint64_t *count) {
    for (; *count > 0 && at > floor; --*count) {
        at = bytes_after_last(text, at - 1, terminator);
    }
    return at;
}

#endif
