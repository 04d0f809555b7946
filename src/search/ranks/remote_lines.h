// How a helper's share of a line search reaches the chief.
//
// The helper sends only the lines that may be printed: those selected, their context, and the edges
// of each passage, which may be the context of a neighbour. Of the rest it sends the count. The
// chief passes all that to the same selection as its own findings, so the output is the same to the
// byte.
#ifndef PDGREP_SEARCH_RANKS_REMOTE_LINES_H
#define PDGREP_SEARCH_RANKS_REMOTE_LINES_H

#include "search/lines/chunk_scan.h"
#include "search/ranks/transport.h"

// For a helper: searches the job's source, and answers ORDER_MORE until ORDER_FINISH has come.
void remote_lines_serve(struct file_search *file, struct transport *transport, bool is_binary);

// For the chief: passes on each helper's findings in turn, for as long as more are needed.
void remote_lines_search(struct file_search *file, struct transport *transport);

#endif
