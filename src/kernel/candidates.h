// Lists the positions that pass some probes, where those are many.
//
// A scan that stops at each candidate has a mispredicted branch each time. Here a segment of the
// text is marked without a branch, and the marks are then listed. The segment is still in the
// nearest cache when the caller looks at its candidates.
#ifndef PDGREP_KERNEL_CANDIDATES_H
#define PDGREP_KERNEL_CANDIDATES_H

#include "kernel/scan.h"

// Adds the candidates of one segment, which starts at `at`, to the list. Returns where the segment
// ends, which is past `at` if the text goes on there. As with `find`, a candidate may be false, but
// is never too near the text's end.
size_t candidates_list(const struct scans *scans, const struct probes *probes, struct bytes text,
                       size_t at, struct u32_list *candidates);

#endif
