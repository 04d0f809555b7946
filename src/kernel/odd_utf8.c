#include "kernel/odd_utf8.h"

// The compiler maps this to the vectors that every CPU of the target has.
typedef uint8_t byte_vector __attribute__((vector_size(16)));

#define WIDTH sizeof(byte_vector)
// Each position is judged by its byte and the next two.
#define REACH 2

static byte_vector load(const uint8_t *bytes) {
    byte_vector vector;
    memcpy(&vector, bytes, sizeof vector);
    return vector;
}

static byte_vector in_range(byte_vector bytes, uint8_t first, uint8_t last) {
    return (byte_vector)((byte_vector)(bytes - first) <= (uint8_t)(last - first));
}

// Not zero at the odd ones of WIDTH positions.
static inline byte_vector odd_positions(const uint8_t *bytes) {
    const byte_vector first = load(bytes);
    const byte_vector second = load(bytes + 1);
    const byte_vector third = load(bytes + 2);
    const byte_vector is_continued = in_range(second, 0x80, 0xBF);
    const byte_vector broken = (in_range(first, 0xC0, 0xFF) & ~is_continued) |
                               (in_range(first, 0x00, 0x7F) & is_continued);
    const byte_vector accents = in_range(first, 0xCC, 0xCD);
    const byte_vector arabic = (byte_vector)(first == 0xD9) & in_range(second, 0x93, 0x95);
    const byte_vector korean = (byte_vector)(first == 0xE1) & in_range(second, 0x85, 0x87);
    const byte_vector japanese =
        (byte_vector)((first == 0xE3) & (second == 0x82)) & in_range(third, 0x99, 0x9A);
    return broken | accents | arabic | korean | japanese;
}

bool utf8_looks_odd(struct bytes text) {
    byte_vector odd = {0};
    size_t at = 0;
    for (; at + WIDTH + REACH <= text.size; at += WIDTH) {
        odd |= odd_positions(text.data + at);
    }
    uint8_t rest[2 * WIDTH + REACH] = {0};
    memcpy(rest, text.data + at, text.size - at);
    odd |= odd_positions(rest) | odd_positions(rest + WIDTH);
    const bool starts_oddly = text.size > 0 && (text.data[0] & 0xC0) == 0x80;
    uint64_t halves[2];
    memcpy(halves, &odd, sizeof halves);
    return starts_oddly || (halves[0] | halves[1]) != 0;
}
