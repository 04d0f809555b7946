// The work and the commit of --multiline, in place of those of chunk_scan.h.
//
// The file is one text, whose matches are found as those of a long line are: each worker guesses
// those of its chunk, and the commit verifies them (see match/spans/span_stream.h). Only the text
// of a match that is still open is kept. line_cutter.h then makes blocks of lines for the consumer.
#ifndef PDGREP_SEARCH_MULTILINE_MULTILINE_SCAN_H
#define PDGREP_SEARCH_MULTILINE_MULTILINE_SCAN_H

#include "search/file_search.h"
#include "search/lines/line_buffers.h"

// As scan_chunks.
enum flow scan_multiline(struct file_search *file, struct line_buffers *buffers,
                         struct block_consumer *consumer);

#endif
