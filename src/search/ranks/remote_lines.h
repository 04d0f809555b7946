// Line search over ranks.
//
// A rank worker formats its selected lines itself, unless that depends on the ranges before its
// own. Then it sends only the lines that may be printed: those selected, their context, and the
// edges of each block, which may be the context of a neighbour. Of the rest it sends the counts.
// The coordinator passes all that to the same line search as its own blocks, so the output is the
// same to the byte.
#ifndef PDGREP_SEARCH_RANKS_REMOTE_LINES_H
#define PDGREP_SEARCH_RANKS_REMOTE_LINES_H

#include "search/file_search.h"
#include "search/lines/line_buffers.h"
#include "search/ranks/transport.h"

// For a rank worker: searches the file's source, and answers ORDER_MORE until ORDER_FINISH has
// come.
void remote_lines_serve(struct file_search *file, struct line_buffers *buffers,
                        struct transport *transport, bool is_binary);

// For the coordinator: searches the file's source, and then takes the blocks of each rank worker in
// turn, for as long as more are needed.
void remote_lines_search(struct file_search *file, struct line_buffers *buffers,
                         struct transport *transport);

#endif
