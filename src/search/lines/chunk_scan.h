// The work and the commit of line search: finds the matching lines of a file's chunks, and passes
// them to a consumer in order.
#ifndef PDGREP_SEARCH_LINES_CHUNK_SCAN_H
#define PDGREP_SEARCH_LINES_CHUNK_SCAN_H

#include "search/file_search.h"
#include "search/lines/line_buffers.h"

// Whether the file's head has a NUL that makes it binary. As in GNU grep, it is then binary from
// its first line, and not only from the line with the NUL.
bool lines_start_binary(const struct file_search *file);
// The lines of a text, or zero if the count has no use. It is used for -v outside --entries,
// and to number the lines after the text. A text that `ends_file` has none after it, and is nearly
// all of a small file.
uint64_t count_lines_if_needed(const struct file_search *file, struct bytes text, bool ends_file);

// Scans all that is left of the source. Returns FLOW_GO_ON if it reached the end, and the consumer
// would take more.
enum flow scan_chunks(struct file_search *file, struct line_buffers *buffers,
                      struct block_consumer *consumer, bool is_binary);

#endif
