// The symbols that an automaton reads.
//
// A pattern tells few characters apart: for [a-z]+\b there are letters, other word characters, and
// the rest. Each such group is one symbol. Automata are built over symbols, so \w costs the same
// in Unicode as in ASCII; only expand.h goes down to bytes.
#ifndef PDGREP_AUTOMATA_ALPHABET_H
#define PDGREP_AUTOMATA_ALPHABET_H

#include "base/bits.h"
#include "syntax/tree.h"

// The end of the text. In line search the text is one line, and its terminator reads as this
// symbol.
#define SYMBOL_END 0U
// In `of_byte`: the symbol depends on the bytes that follow.
#define SYMBOL_UNDECIDED UINT32_MAX

#define NO_TERMINATOR (-1)

// Where there is no terminator, this byte follows a text whose spans are sought, and stands in for
// one. Inside the text, it is a character like any other.
#define END_MARKER '\0'
#define ALPHABET_DIRECT_CODES 0x800 // up to two bytes of UTF-8

struct alphabet {
    uint32_t size;
    bool decodes;   // multibyte characters matter to the pattern
    uint32_t crlf;  // the symbol for the CR of a CRLF, or SYMBOL_END if it has none of its own
    uint8_t *sides; // by symbol
    uint64_t *set_symbols;   // for each of the tree's sets, a bit for each symbol
    size_t row_words;        // of `set_symbols`, for each set
    struct u32_list starts;  // the codes are cut into intervals that begin here
    struct u32_list symbols; // by interval
    uint32_t of_byte[256];
    uint32_t of_code[ALPHABET_DIRECT_CODES];
};

// An alphabet for the sets that the tree has at the time of the call. `terminator` is a byte or
// NO_TERMINATOR.
struct alphabet *alphabet_new(const struct tree *tree, int terminator);
void alphabet_free(struct alphabet *alphabet);

// Makes END_MARKER read as SYMBOL_END where it is the last byte of a text.
static inline void alphabet_use_end_marker(struct alphabet *alphabet) {
    alphabet->of_byte[END_MARKER] = SYMBOL_UNDECIDED;
}

// Whether reading each byte beyond ASCII as a character would give other answers.
bool alphabet_would_decode(const struct tree *tree);

// Whether the symbol's characters are in the tree's set with this index.
static inline bool alphabet_in_set(const struct alphabet *alphabet, uint32_t set, uint32_t symbol) {
    return bits_test(alphabet->set_symbols + set * alphabet->row_words, symbol);
}

// The index of the interval that has the code.
static inline size_t alphabet_interval(const struct alphabet *alphabet, uint32_t code) {
    return u32_lower_bound(u32_all(&alphabet->starts), code + 1) - 1;
}

static inline uint32_t alphabet_symbol(const struct alphabet *alphabet, uint32_t code) {
    return code < ALPHABET_DIRECT_CODES
               ? alphabet->of_code[code]
               : alphabet->symbols.items[alphabet_interval(alphabet, code)];
}

// The symbol of the CR at this offset, which depends on whether an LF follows.
static inline uint32_t alphabet_cr(const struct alphabet *alphabet, struct bytes text, size_t at) {
    const bool before_lf = at + 1 < text.size && text.data[at + 1] == '\n';
    return before_lf ? alphabet->crlf : alphabet->of_code['\r'];
}

// Reads the symbol that starts at *at, and moves past it.
SPECIALISED uint32_t alphabet_read(const struct alphabet *alphabet, struct bytes text, size_t *at) {
    const size_t start = (*at)++;
    const uint32_t symbol = alphabet->of_byte[text.data[start]];
    if (symbol != SYMBOL_UNDECIDED) {
        return symbol;
    }
    if (text.data[start] == '\r') {
        return alphabet_cr(alphabet, text, start);
    }
    if (text.data[start] == END_MARKER && *at == text.size) {
        return SYMBOL_END;
    }
    const struct character character = utf8_decode(bytes_from(text, start));
    *at = start + character.length;
    return alphabet_symbol(alphabet, character.code);
}

// Reads the symbol that ends at *at, and moves to its start.
static inline uint32_t alphabet_read_back(const struct alphabet *alphabet, struct bytes text,
                                          size_t *at) {
    const size_t last = --*at;
    const uint32_t symbol = alphabet->of_byte[text.data[last]];
    if (symbol != SYMBOL_UNDECIDED) {
        return symbol;
    }
    if (text.data[last] == '\r') {
        return alphabet_cr(alphabet, text, last);
    }
    const struct character character = utf8_decode_last(bytes_slice(text, 0, last + 1));
    *at = last + 1 - character.length;
    return alphabet_symbol(alphabet, character.code);
}

// Whether each byte of the text is a symbol by itself, whatever stands beside it. For `is_ascii`,
// false is always safe.
bool alphabet_has_byte_symbols(const struct alphabet *alphabet, struct bytes text, bool is_ascii);

// How many bytes at the end of the text cannot be read until more of it is known.
size_t alphabet_unfinished(const struct alphabet *alphabet, struct bytes text);

#endif
