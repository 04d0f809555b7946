// What every search for lines finds out about a chunk before it matches, and hands to the hints.
#ifndef PDGREP_SEARCH_LINES_CHUNK_FACTS_H
#define PDGREP_SEARCH_LINES_CHUNK_FACTS_H

#include "search/file_search.h"

struct chunk_facts {
    struct census census;
    size_t first_nul; // if NULs make a file binary; else the chunk's size
    struct span body; // see find_body
};

// As in GNU grep, each NUL of a binary file ends a line. Turns the chunk's NULs into terminators,
// and returns the offset of the first, or the chunk's size.
size_t end_lines_at_nuls(struct chunk *chunk, uint8_t terminator);

// The whole lines of a chunk, which lie between its first terminator and its last. The span starts
// at zero if there is no terminator.
struct span find_body(struct bytes text, uint8_t terminator);

// Any worker may call this. It ends the chunk's lines at NULs, if those make the file binary.
struct chunk_facts examine_chunk(const struct file_search *file, struct chunk *chunk);

// These two are for the worker that commits: before it passes a chunk's lines on, and after.
void keep_odd_lines(struct file_search *file, const struct chunk *chunk,
                    const struct chunk_facts *facts);
void give_hints_if_watched(struct file_search *file, struct matcher *matcher);

#endif
