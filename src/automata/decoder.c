// A node is interned as 64 edges, one for each continuation byte, followed by the symbols that its
// bytes stand for if nothing continues them.
#include "automata/decoder.h"

#include <stdlib.h>

#define CONTINUATIONS 64

// An edge is a symbol, a node with this bit, EDGE_INVALID or EDGE_ESCAPE.
#define EDGE_NODE ((uint32_t)1 << 31)
#define EDGE_INVALID (UINT32_MAX - 1)
#define EDGE_ESCAPE UINT32_MAX

void repertoire_add(struct repertoire *repertoire, struct bytes text) {
    for (size_t i = 0; i + 1 < text.size; i++) {
        if (text.data[i] >= 0xC0) {
            const bool two_bytes = text.data[i] < 0xE0;
            repertoire->seconds[text.data[i] - 0xC0] |=
                two_bytes ? UINT64_MAX : (uint64_t)1 << (text.data[i + 1] & 0x3F);
        }
    }
}

static uint32_t invalid_symbol(const struct alphabet *alphabet, uint8_t byte) {
    return alphabet_symbol(alphabet, UTF8_INVALID + byte);
}

// The edge to follow once `length` bytes of the prefix have been read.
static uint32_t edge_for(struct decoder *decoder, const struct repertoire *repertoire,
                         uint8_t prefix[UTF8_MAX_LENGTH], size_t length) {
    const struct alphabet *alphabet = decoder->alphabet;
    const struct code_range codes = utf8_completions((struct bytes){prefix, length});
    if (codes.first == codes.end) {
        return EDGE_INVALID;
    }
    const uint64_t seen = repertoire ? repertoire->seconds[prefix[0] - 0xC0] : UINT64_MAX;
    const uint64_t in_repertoire = length == 1 ? seen : seen >> (prefix[1] & 0x3F) & 1;
    if (!in_repertoire) {
        return EDGE_ESCAPE;
    }
    if (length == utf8_length(prefix[0])) {
        return alphabet_symbol(alphabet, codes.first);
    }
    uint32_t node[CONTINUATIONS + UTF8_MAX_LENGTH];
    // Most of Unicode lies in long intervals, where one child serves for all 64 bytes.
    const bool uniform =
        length > 1 &&
        alphabet_interval(alphabet, codes.first) == alphabet_interval(alphabet, codes.end - 1) &&
        alphabet_interval(alphabet, UTF8_INVALID + 0x80) ==
            alphabet_interval(alphabet, UTF8_INVALID + 0xBF);
    for (uint8_t low = 0; low < CONTINUATIONS; low++) {
        prefix[length] = 0x80 | low;
        node[low] =
            uniform && low > 0 ? node[0] : edge_for(decoder, repertoire, prefix, length + 1);
    }
    for (size_t i = 0; i < length; i++) {
        node[CONTINUATIONS + i] = invalid_symbol(alphabet, prefix[i]);
    }
    return EDGE_NODE | intern(&decoder->nodes, (struct u32_view){node, CONTINUATIONS + length});
}

// A node that no continuation byte continues, and that holds these symbols back.
static uint32_t add_plain_node(struct decoder *decoder, struct u32_view held) {
    uint32_t node[CONTINUATIONS + 1];
    for (size_t i = 0; i < CONTINUATIONS + held.count; i++) {
        node[i] = i < CONTINUATIONS ? EDGE_INVALID : held.items[0];
    }
    return intern(&decoder->nodes, (struct u32_view){node, CONTINUATIONS + held.count});
}

void decoder_init(struct decoder *decoder, const struct alphabet *alphabet,
                  const struct repertoire *repertoire) {
    *decoder = (struct decoder){.alphabet = alphabet, .cr_node = DECODER_ESCAPE};
    add_plain_node(decoder, (struct u32_view){NULL, 0});
    for (unsigned byte = 0; byte < 256; byte++) {
        uint32_t edge = alphabet->of_byte[byte];
        if (edge == SYMBOL_UNDECIDED && byte == '\r') {
            decoder->cr_node =
                add_plain_node(decoder, (struct u32_view){&alphabet->of_code['\r'], 1});
            edge = EDGE_NODE | decoder->cr_node;
        } else if (edge == SYMBOL_UNDECIDED) {
            uint8_t prefix[UTF8_MAX_LENGTH] = {(uint8_t)byte};
            edge = edge_for(decoder, repertoire, prefix, 1);
        }
        decoder->root_edges[byte] =
            edge == EDGE_INVALID ? invalid_symbol(alphabet, (uint8_t)byte) : edge;
    }
}

void decoder_free(struct decoder *decoder) {
    interner_free(&decoder->nodes);
}

struct decoder_move decoder_finish(const struct decoder *decoder, uint32_t node) {
    const struct u32_view stored = interner_get(&decoder->nodes, node);
    struct decoder_move move = {.node = DECODER_ROOT};
    for (size_t i = CONTINUATIONS; i < stored.count; i++) {
        move.symbols[move.count++] = stored.items[i];
    }
    return move;
}

struct decoder_move decoder_step(const struct decoder *decoder, uint32_t node, uint8_t byte) {
    struct decoder_move move = {.node = DECODER_ROOT};
    uint32_t edge = utf8_is_continuation(byte)
                        ? interner_get(&decoder->nodes, node).items[byte & 0x3F]
                        : EDGE_INVALID;
    if (edge == EDGE_INVALID) {
        move = decoder_finish(decoder, node);
        if (node == decoder->cr_node && byte == '\n') {
            move.symbols[0] = decoder->alphabet->crlf;
        }
        edge = decoder->root_edges[byte];
    }
    if (edge & EDGE_NODE) {
        move.node = edge == EDGE_ESCAPE ? DECODER_ESCAPE : edge & ~EDGE_NODE;
    } else {
        move.symbols[move.count++] = edge;
    }
    return move;
}

uint32_t decoder_classes(const struct decoder *decoder, uint8_t class_of[256]) {
    struct interner columns = {0};
    struct u32_list column = {0};
    for (unsigned byte = 0; byte < 256; byte++) {
        column.count = 0;
        u32_push(&column, decoder->root_edges[byte]);
        u32_push(&column, byte == '\n' && decoder->cr_node != DECODER_ESCAPE);
        if (decoder->alphabet->decodes && utf8_is_continuation((uint8_t)byte)) {
            for (uint32_t node = 1; node < interner_count(&decoder->nodes); node++) {
                u32_push(&column, interner_get(&decoder->nodes, node).items[byte & 0x3F]);
            }
        }
        class_of[byte] = (uint8_t)intern(&columns, u32_all(&column));
    }
    const uint32_t count = interner_count(&columns);
    interner_free(&columns);
    free(column.items);
    return count;
}
