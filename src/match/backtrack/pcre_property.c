// Lists the characters of a Unicode property, such as \p{Greek}, by asking PCRE2.
#include "match/backtrack/backtracker.h"

#include "syntax/charset.h"

#include <stdlib.h>

// The surrogates, which UTF-8 cannot spell, are exactly one batch of so many codes.
#define CODES_AT_ONCE 0x800

// Replaces the text by each of these characters, in order.
static void spell_codes(struct buffer *text, enum encoding encoding, struct code_range codes) {
    text->count = 0;
    VECTOR_RESERVE(text, (size_t)(codes.end - codes.first) * UTF8_MAX_LENGTH);
    for (uint32_t code = codes.first; code < codes.end; code++) {
        if (encoding == ENCODING_BYTES) {
            text->items[text->count++] = (uint8_t)code;
        } else {
            text->count += utf8_encode(code, text->items + text->count);
        }
    }
}

// Adds the runs of characters in the text that the pattern matches. Returns false if PCRE2 fails.
static bool add_runs(struct u32_list *set, struct backtracker_scratch *scratch, struct bytes text,
                     enum encoding encoding) {
    struct span run = {0, 0};
    while (run.end < text.size) {
        if (!scratch->backtracker->methods->find(scratch, text, run.end, &run)) {
            break;
        }
        const uint32_t last = encoding == ENCODING_BYTES
                                  ? text.data[run.end - 1]
                                  : utf8_decode_last(bytes_slice(text, 0, run.end)).code;
        charset_add_range(set, encoding_decode(encoding, bytes_from(text, run.start)).code, last);
    }
    return !scratch->error;
}

// PCRE2 has no call that lists a property, so it is shown every character.
bool pcre_resolve_property(struct u32_list *set, struct bytes escape, enum encoding encoding,
                           bool ignore_case) {
    const struct syntax_options options = {.encoding = encoding, .ignore_case = ignore_case};
    struct buffer text = {0};

    buffer_add(&text, escape);
    buffer_add(&text, bytes_of("++"));

    struct backtracker *backtracker = pcre_compile_one(buffer_bytes(&text), &options);
    bool resolved = backtracker != NULL;
    if (backtracker) {
        backtracker->methods->prepare(backtracker);
        struct backtracker_scratch *scratch = backtracker->methods->new_scratch(backtracker);
        const uint32_t limit = encoding == ENCODING_BYTES ? 256 : UTF8_INVALID;
        for (uint32_t first = 0; first < limit && resolved; first += CODES_AT_ONCE) {
            if (first != FIRST_SURROGATE) {
                const struct code_range codes = {first, MIN(first + CODES_AT_ONCE, limit)};
                spell_codes(&text, encoding, codes);
                resolved = add_runs(set, scratch, buffer_bytes(&text), encoding);
            }
        }
        backtracker->methods->free_scratch(scratch);
        backtracker->methods->free(backtracker);
    }
    free(text.items);

    return resolved;
}
