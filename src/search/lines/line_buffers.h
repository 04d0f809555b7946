// The memory of line search, which is kept from one file to the next.
#ifndef PDGREP_SEARCH_LINES_LINE_BUFFERS_H
#define PDGREP_SEARCH_LINES_LINE_BUFFERS_H

#include "search/entries/entry_parts.h"
#include "search/lines/chunk_facts.h"
#include "search/lines/line_rules.h"
#include "search/lines/long_match.h"
#include "search/lines/scanned_block.h"

// What a worker has found out about a long piece of a line.
struct prepared_piece {
    bool has_terms;                 // `by_term` is filled in for this piece
    struct prepared_match *by_term; // NULL until the slot has had a long piece
    struct span_guess spans;
};

// What matching a block gives.
struct block_lists {
    struct u32_list line_ends;
    struct rule_matches rule_matches;
    struct entry_parts entry_parts;
    struct spans selected;
};

// What a worker has found out about the chunk in a slot.
struct scanned_chunk {
    _Alignas(CACHE_LINE) struct chunk_facts facts;
    struct scanned_block scanned_body;
    const char *error; // why `scanned_body` stops short of the body's end
    struct early_lines early;

    struct prepared_piece front; // the text before the body
    struct prepared_piece back;  // the text after it
    struct block_lists lists;
    struct early_output output;
};

struct line_buffers {
    struct scanned_chunk *chunks; // by slot
    size_t slot_count;
    size_t term_count;               // see plan_term_count
    struct long_match *long_matches; // by term

    // For whichever worker is committing.
    struct buffer border_text;

    struct long_line long_line;
    struct block_lists lists;
    struct rule_counts rule_counts;
};

void line_buffers_init(struct line_buffers *buffers, struct plan *plan);
void line_buffers_free(struct line_buffers *buffers);
// Makes sure that there is room for so many slots.
void line_buffers_grow(struct line_buffers *buffers, size_t slot_count);

#endif
