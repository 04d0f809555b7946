// A file that is mapped into memory, and may shrink at any moment.
//
// The pages that it loses raise SIGBUS, and the rest of its last page turns to zeros. A matcher
// must not have its text change under it, so chunks are copied out, and only the copy is guarded.
#ifndef PDGREP_INPUT_MAPPING_H
#define PDGREP_INPUT_MAPPING_H

#include "base/bytes.h"

// Maps the first `size` bytes. The mapping is empty if the file cannot be mapped.
struct bytes mapping_open(int fd, size_t size);
void mapping_close(struct bytes mapping);
// Copies a part of the mapping. Returns false if the file no longer has all of that part.
bool mapping_copy(int fd, struct bytes mapping, struct span part, uint8_t *into);

#endif
