// Shows a place in a pattern, under a message about it.
#ifndef PDGREP_CLI_CARET_H
#define PDGREP_CLI_CARET_H

#include "base/bytes.h"

// Quotes the pattern around an offset on standard error, with a caret under the offset.
void show_caret(struct bytes pattern, size_t offset);

#endif
