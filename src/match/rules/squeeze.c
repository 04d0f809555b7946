#include "match/rules/squeeze.h"

#include "base/bits.h"

#include <wctype.h>

// The rare cases of Cyrillic, Latin and Greek letters, the Kelvin sign among them, lie here.
#define FIRST_RARE_CASE 0x1C80
#define LAST_RARE_CASE 0x212B

// Keys ignore the bit 0x20, so the low six bits of the code go into the bits around it.
static uint8_t byte_of(uint32_t code) {
    if (code < 0x80) {
        return (uint8_t)code;
    }
    const uint32_t mixed = code + (code >> 6) * 11;
    return (uint8_t)(0xA0 | (mixed & 0x1F) | (mixed & 0x20) << 1);
}

static uint32_t one_case(uint32_t code) {
    return towlower(towupper(code));
}

void squeeze_table_init(struct squeeze_table *table) {
    for (uint32_t code = 0; code < ALL_CASES_BELOW; code++) {
        table->of_code[code] = byte_of(code < 0x80 ? code : one_case(code));
    }
    // The dotted capital I, the dotless i, the long s and the Kelvin sign.
    static const uint8_t starts[][2] = {{0xC4, 0xB0}, {0xC4, 0xB1}, {0xC5, 0xBF}, {0xE2, 0x84}};
    table->rare_cases = (struct probes){.count = 2, .each[1].offset = 1};
    for (size_t i = 0; i < COUNT_OF(starts); i++) {
        table->rare_cases.each[0].buckets[starts[i][0]] |= (uint8_t)(1U << i);
        table->rare_cases.each[1].buckets[starts[i][1]] |= (uint8_t)(1U << i);
    }
    probes_finish(&table->rare_cases);
}

uint8_t squeeze_character(const struct squeeze_table *table, uint32_t code) {
    if (code < ALL_CASES_BELOW) {
        return table->of_code[code];
    }
    return byte_of(code >= FIRST_RARE_CASE && code <= LAST_RARE_CASE ? one_case(code) : code);
}

void squeeze_text(const struct squeeze_table *table, struct bytes text, struct buffer *squeezed,
                  struct u32_list *offsets) {
    offsets->count = 0;
    VECTOR_RESERVE(squeezed, text.size);
    VECTOR_RESERVE(offsets, text.size);
    uint8_t *restrict bytes = squeezed->items + squeezed->count;
    uint32_t *restrict places = offsets->items;
    size_t count = 0;
    for (uint32_t at = 0; at < text.size;) {
        if (at + WORD_BYTES <= text.size && !(load_word(text.data + at) & IN_EVERY_BYTE(0x80))) {
            memcpy(bytes + count, text.data + at, WORD_BYTES);
            for (uint32_t i = 0; i < WORD_BYTES; i++) {
                places[count + i] = at + i;
            }
            count += WORD_BYTES;
            at += WORD_BYTES;
            continue;
        }
        const struct character character = utf8_decode(bytes_from(text, at));
        bytes[count] = squeeze_character(table, character.code);
        places[count++] = at;
        at += character.length;
    }
    squeezed->count += count;
    offsets->count = count;
}
