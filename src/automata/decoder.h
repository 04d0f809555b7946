// A finite automaton that reads bytes and puts out an alphabet's symbols.
//
// A node stands for the bytes of an unfinished character. If the next byte does not continue them,
// they come out as invalid bytes. Where CRLF matters, a CR too waits for the next byte.
// Nodes that behave alike are one node, so [^a] takes a few, and \w some hundreds.
#ifndef PDGREP_AUTOMATA_DECODER_H
#define PDGREP_AUTOMATA_DECODER_H

#include "automata/alphabet.h"

#define DECODER_ROOT 0U
#define DECODER_ESCAPE UINT32_MAX

// The characters that a text has been seen to use, by the first two bytes of each. Of a two-byte
// character, only the first counts.
struct repertoire {
    uint64_t seconds[64]; // by lead byte, less 0xC0: a bit for each continuation byte
};

void repertoire_add(struct repertoire *repertoire, struct bytes text);

struct decoder {
    const struct alphabet *alphabet;
    struct interner nodes;
    uint32_t root_edges[256];
    uint32_t cr_node;
};

struct decoder_move {
    uint32_t node; // or DECODER_ESCAPE
    uint32_t count;
    uint32_t symbols[UTF8_MAX_LENGTH];
};

// Characters outside the repertoire lead to DECODER_ESCAPE, which keeps the decoder small. A NULL
// repertoire has every character.
void decoder_init(struct decoder *decoder, const struct alphabet *alphabet,
                  const struct repertoire *repertoire);
void decoder_free(struct decoder *decoder);

// The node that the byte leads to, and the symbols that come out on the way.
struct decoder_move decoder_step(const struct decoder *decoder, uint32_t node, uint8_t byte);
// What comes out if the text ends at this node.
struct decoder_move decoder_finish(const struct decoder *decoder, uint32_t node);
// Groups the bytes that every node treats alike, and returns the number of groups.
uint32_t decoder_classes(const struct decoder *decoder, uint8_t class_of[256]);

#endif
