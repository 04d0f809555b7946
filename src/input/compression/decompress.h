// A reader that decompresses another.
// A file may be several frames, joined end to end: gzip calls them members, and xz and bzip2 call
// them streams. Each is known by its own signature. Zeros and skippable frames may stand between
// them. Any other bytes end the text, with a warning.
#ifndef PDGREP_INPUT_COMPRESSION_DECOMPRESS_H
#define PDGREP_INPUT_COMPRESSION_DECOMPRESS_H

#include "input/compression/section_queue.h"

// Whether this build can decompress the format.
bool decompression_reads(const struct signature *format);

// Takes over the other reader, whose first frame has the format. If that format cannot be read, the
// first read says why. With zeroed options, only the calling thread decodes.
struct reader *decompressing_reader(struct reader *below, const struct signature *format,
                                    struct section_options sections);

#endif
