// A reader that decompresses another. A file may be several members, joined end to end.
#ifndef PDGREP_INPUT_DECOMPRESS_H
#define PDGREP_INPUT_DECOMPRESS_H

#include "input/reader.h"
#include "input/signature.h"

// Takes over the other reader. If the library is missing, the first read says so.
struct reader *decompressing_reader(struct reader *below, const struct signature *format);

#endif
