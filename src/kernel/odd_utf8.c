#include "kernel/odd_utf8.h"

#include "base/utf8.h"

// The compiler maps this type to the vectors that every CPU of the target has, which compare signed
// bytes in one step. As signed bytes, ASCII is from zero up, and continuations are below all leads.
typedef int8_t byte_vector __attribute__((vector_size(16)));

#define WIDTH sizeof(byte_vector)
// The tests at a position read its byte and so many more.
#define REACH 2
#define SIGNED(byte) ((int8_t)((byte)-256))

static byte_vector load(const uint8_t *bytes) {
    byte_vector vector;
    memcpy(&vector, bytes, sizeof vector);
    return vector;
}

static bool has_any(byte_vector bytes) {
    uint64_t halves[2];
    memcpy(halves, &bytes, sizeof halves);
    return (halves[0] | halves[1]) != 0;
}

// Not zero at each of WIDTH positions where a lead has no continuation, ASCII has one, or an accent
// starts.
SPECIALISED byte_vector broken_or_accents(const uint8_t *bytes) {
    const byte_vector first = load(bytes);
    const byte_vector is_continued = load(bytes + 1) < SIGNED(0xC0);
    const byte_vector starts_character = first >= SIGNED(0xC0);
    return (starts_character & ((first < 0) ^ is_continued)) | ((first | 1) == SIGNED(0xCD));
}

// Not zero at each of WIDTH positions whose first byte could pass other_combining.
SPECIALISED byte_vector leads_of_other_combining(const uint8_t *bytes) {
    return (load(bytes) == SIGNED(0xD9)) | ((load(bytes) | 2) == SIGNED(0xE3));
}

// Not zero at each of WIDTH positions where an Arabic, Korean or Japanese combining character
// starts.
SPECIALISED byte_vector other_combining(const uint8_t *bytes) {
    const byte_vector first = load(bytes);
    const byte_vector second = load(bytes + 1);
    const byte_vector third = load(bytes + 2);
    const byte_vector arabic =
        (first == SIGNED(0xD9)) & (second >= SIGNED(0x93)) & (second <= SIGNED(0x95));
    const byte_vector korean =
        (first == SIGNED(0xE1)) & (second >= SIGNED(0x85)) & (second <= SIGNED(0x87));
    const byte_vector japanese = (first == SIGNED(0xE3)) & (second == SIGNED(0x82)) &
                                 ((third == SIGNED(0x99)) | (third == SIGNED(0x9A)));
    return arabic | korean | japanese;
}

bool utf8_looks_odd(struct bytes text) {
    byte_vector odd = {0};
    byte_vector leads = {0};
    size_t end = 0;
    for (; end + WIDTH + REACH <= text.size; end += WIDTH) {
        odd |= broken_or_accents(text.data + end);
        leads |= leads_of_other_combining(text.data + end);
    }
    const bool may_have_other_combining = has_any(leads);
    for (size_t at = 0; at < end && may_have_other_combining; at += WIDTH) {
        odd |= other_combining(text.data + at);
    }
    uint8_t leftover[2 * WIDTH + REACH] = {0};
    memcpy(leftover, text.data + end, text.size - end);
    for (size_t at = 0; at < 2 * WIDTH; at += WIDTH) {
        odd |= broken_or_accents(leftover + at) | other_combining(leftover + at);
    }
    return has_any(odd) || (text.size > 0 && utf8_is_continuation(text.data[0]));
}
