// Turns a text and its matches, which come in pieces of any size, into blocks of whole lines in
// which those that a match touches are selected.
//
// The text after the last cut is held until more comes. A cut is at the start of a line, but not
// between two lines that the format joins.
#ifndef PDGREP_SEARCH_MULTILINE_LINE_CUTTER_H
#define PDGREP_SEARCH_MULTILINE_LINE_CUTTER_H

#include "search/file_search.h"
#include "search/lines/scanned_block.h"

// Text that no further match can touch.
struct decided_text {
    struct bytes text;
    bool is_ascii;       // false is always safe
    uint64_t line_count; // its newlines, if count_lines_if_needed would count them
};

// For whichever worker is committing.
struct line_cutter {
    const struct file_search *file;
    struct block_consumer *consumer;
    struct matcher *matcher; // of that worker; set it before each call
    enum flow flow;          // the consumer's. Once it is not FLOW_GO_ON, nothing more is passed
    uint64_t first_nul; // that turns the file binary, until that has been passed on; or NOWHERE

    uint64_t offset;     // of the text that comes next
    uint64_t line_start; // of the line that it goes on
    struct buffer held;
    struct {
        VECTOR_OF(struct known_match); // which own their captures
    } matches;
    struct spans touched;
    struct spans untouched;
};

void line_cutter_init(struct line_cutter *cutter, const struct file_search *file,
                      struct block_consumer *consumer);
void line_cutter_free(struct line_cutter *cutter);

// A match comes before its text. Its captures are copied.
void line_cutter_add_match(struct line_cutter *cutter, struct known_match match);

void line_cutter_add_text(struct line_cutter *cutter, struct decided_text decided);

// Passes on what is held. A last line that has no newline is given one.
void line_cutter_finish(struct line_cutter *cutter);

#endif
