// Squeezed text has one byte for each character of a UTF-8 text.
//
// A dot, or a k in any case, may stand for characters of several lengths, so the bytes after it
// have no fixed place. In squeezed text they have. ASCII text is its own squeezed text.
#ifndef PDGREP_MATCH_RULES_SQUEEZE_H
#define PDGREP_MATCH_RULES_SQUEEZE_H

#include "base/utf8.h"
#include "kernel/probes.h"

// The byte of each character below ALL_CASES_BELOW. The cases of a letter nearly always have the
// same one.
#define ALL_CASES_BELOW 0x600
struct squeeze_table {
    uint8_t of_code[ALL_CASES_BELOW];
    struct probes rare_cases; // pass where a character beyond ASCII may have an ASCII byte
};

void squeeze_table_init(struct squeeze_table *table);

// The byte for a character. It is ASCII only if the character is, or is a case of one that is.
uint8_t squeeze_character(const struct squeeze_table *table, uint32_t code);

// Adds the text's bytes to `squeezed`, and replaces `offsets` by the offset of each one's
// character.
void squeeze_text(const struct squeeze_table *table, struct bytes text, struct buffer *squeezed,
                  struct u32_list *offsets);

#endif
