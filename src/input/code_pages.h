// The common encodings besides Unicode's, and the characters for which each is used.
#ifndef PDGREP_INPUT_CODE_PAGES_H
#define PDGREP_INPUT_CODE_PAGES_H

#include "base/bytes.h"

// A bit for each encoding. The lowest is the most common.
typedef uint32_t code_page_set;

#define CODE_PAGE_LATIN1 ((code_page_set)1)

// The encodings that may have one of the characters beyond ASCII of a text in UTF-8.
code_page_set code_pages_for(struct bytes text);
// The name for iconv and --encoding of the encoding with this bit.
const char *code_page_name(unsigned bit);

#endif
