#include "cli/pattern_crs.h"

static bool is_one_of(uint8_t byte, const char *set) {
    return byte != '\0' && strchr(set, byte);
}

// The offset must not be zero.
static bool is_beside_operator(struct bytes text, size_t offset) {
    const bool is_last = offset + 1 == text.size;
    const bool follows_operator = is_one_of(text.data[offset - 1], "[^(|");
    const bool precedes_operator = !is_last && is_one_of(text.data[offset + 1], "$]*+?{)|");
    return follows_operator || precedes_operator;
}

bool pattern_looks_for_cr(struct bytes text, enum dialect dialect) {
    for (size_t at = bytes_find(text, 0, '\r'); at < text.size;
         at = bytes_find(text, at + 1, '\r')) {
        if (at == 0) {
            return true;
        }
        if (dialect != DIALECT_FIXED && is_beside_operator(text, at)) {
            return true;
        }
    }
    return false;
}

// Whether the text is several lines that each end in a CR.
static bool has_only_cr_lines(struct bytes text) {
    const size_t first = bytes_find(text, 0, '\r');
    return first + 1 < text.size && text.data[text.size - 1] == '\r';
}

static bool may_end_lines_in_cr(struct bytes text, const struct syntax_options *syntax,
                                bool reads_fasta) {
    // A CR is never data in an automaton or a motif.
    if (syntax->dialect == DIALECT_GRAIL || syntax->dialect == DIALECT_PROSITE || reads_fasta) {
        return true;
    }
    if (syntax->strict) {
        return false;
    }
    return has_only_cr_lines(text) || !pattern_looks_for_cr(text, syntax->dialect);
}

void convert_cr_line_ends(struct buffer *text, const struct syntax_options *syntax,
                          bool reads_fasta) {
    const bool has_lf = bytes_find(buffer_bytes(text), 0, '\n') < text->count;
    if (has_lf || !may_end_lines_in_cr(buffer_bytes(text), syntax, reads_fasta)) {
        return;
    }
    for (size_t at = 0; at < text->count; at++) {
        if (text->items[at] == '\r') {
            text->items[at] = '\n';
        }
    }
}
