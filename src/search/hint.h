// Says why a file gave nothing, where the likely cause is plain, and which option mends it.
#ifndef PDGREP_SEARCH_HINT_H
#define PDGREP_SEARCH_HINT_H

#include "search/job.h"

// The text from a file's first byte that is not ASCII. It shows what encoding the file is in.
// Zeroed, it is empty.
struct foreign_sample {
    uint8_t text[64];
    size_t size;
};

// Takes each chunk of the file in turn.
void foreign_sample_add(struct foreign_sample *sample, const struct job *job, struct bytes chunk,
                        bool is_ascii);
// Whether the text and the pattern cannot be in the same encoding.
bool foreign_sample_differs(const struct foreign_sample *sample,
                            const struct search_options *options);

// For a job that has ended.
void hint_give(const struct job *job);

#endif
