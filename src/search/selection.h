// The part of line search that must go in order: counting, -m, binary files, and printing.
#ifndef PDGREP_SEARCH_SELECTION_H
#define PDGREP_SEARCH_SELECTION_H

#include "search/job.h"

// A passage, and what was found in it.
struct finding {
    struct passage passage;
    bool is_one_line; // of any size: it has no `hits`, and no text unless it may be printed
    uint64_t size;
    uint64_t lines; // needed only for -n and -v
    size_t matching;
    const uint32_t *hits;       // the terminators of those
    const struct report *draft; // of all its selected lines, or NULL
    size_t draft_start;         // the offset of the first
};

struct selection {
    const struct job *job;
    struct report report;
    uint64_t count;
    uint64_t next_line; // its number
    uint64_t end;       // of the last line selected, once -m is reached
    bool is_binary;
    bool binary_matches;
};

void selection_init(struct selection *selection, const struct job *job);
// Prints the count or the name, tells of a binary match, and frees the selection.
void selection_finish(struct selection *selection);

// These return whether more of the file is needed.
bool selection_add(struct selection *selection, struct matcher *matcher, struct finding *finding);
bool selection_turn_binary(struct selection *selection);
bool selection_fail(const struct selection *selection, const char *reason);

// Whether the first selected line settles the file.
bool selection_needs_one(const struct selection *selection);

#endif
