// The tables in which the passes look up the text, and which lead from a head to its keys. An index
// never changes, so threads share it.
#ifndef PDGREP_MATCH_RULES_KEY_INDEX_H
#define PDGREP_MATCH_RULES_KEY_INDEX_H

#include "match/rules/key_choice.h"

// A key knows one word of text before its point, and two from there on.
#define KEY_WORDS 3

// A path from a point of a branch. Under the masks, the text around that point equals the values.
struct key {
    _Alignas(CACHE_LINE) uint64_t values[KEY_WORDS];
    uint64_t masks[KEY_WORDS];
    uint32_t branch;
    uint32_t rule : 31;    // of the branch
    uint32_t is_whole : 1; // the branch is one string without dots, and the key has all of it
    struct point point;
};

// One byte of a key outside its head. Testing it spares most loads of keys that are not in the
// text.
struct key_byte {
    uint8_t offset; // among the bytes of the key's words
    uint8_t value;
    uint8_t mask; // zero if the key has no such byte
};

// One spelling of the head of a key.
struct key_entry {
    uint32_t key;
    uint8_t check; // see head_check
    struct key_byte byte;
};

// Bits of a head's hash that its bucket does not tell.
static inline uint8_t head_check(uint64_t hash) {
    return (uint8_t)(hash >> 32);
}

struct pass {
    struct gram_table grams;
    bool reads_squeezed;
    bool has_few_bytes; // its grams have only the bytes of the index's `few_bytes`
    size_t key_count;
    unsigned bucket_shift; // turns a head's hash into a bucket
    uint32_t *buckets;     // the first entry of each, and then the end of the last
    struct key_entry *entries;
};

struct key_index {
    struct pass passes[MOST_PASSES]; // those with longer keys, which mislead less, come first
    size_t pass_count;
    bool reads_squeezed; // some pass does
    // Those passes have only ASCII keys, and need squeezed text only for the rare cases of their
    // letters.
    bool squeezes_only_cases;
    struct probes few_bytes; // one probe, if some pass has few bytes
    // If every match is whole words and short: its greatest length, and what ends a word. Else
    // zero.
    size_t longest_word;
    struct probes word_breaks;
    struct key *keys;
    size_t key_count;
};

void key_index_init(struct key_index *index, const struct rule_set *set,
                    const struct key_choice *choice, enum simd simd);
void key_index_free(struct key_index *index);

#endif
