// Reads the small files that options name.
#ifndef PDGREP_CLI_WHOLE_FILE_H
#define PDGREP_CLI_WHOLE_FILE_H

#include "base/bytes.h"

// Returns all of a file, or of standard input for "-", for the caller to free. Exits if it cannot
// be read.
struct buffer read_whole_file(const char *path, bool decompresses);
// Takes off a byte-order mark, and decodes the text as the BOM says. Exits if decoding fails.
void follow_bom(struct buffer *text);

#endif
