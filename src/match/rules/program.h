// A program is one regular pattern as a row of steps, which can be read forwards or backwards from
// any point. That is what lets a match be checked outwards from the place where a key was found.
//
//     ^user=(root|admin)\d+     END  ASSERT  "user="  OPEN "root" OR "admin" CLOSE  \d{1,}  END
//
// The programs of a whole list stand in one array, and never change once they are built.
#ifndef PDGREP_MATCH_RULES_PROGRAM_H
#define PDGREP_MATCH_RULES_PROGRAM_H

#include "base/bits.h"
#include "match/rules/squeeze.h"
#include "syntax/tree.h"

// The bytes that may be read past the end of `values` and `masks`.
#define STRING_PADDING 16
#define NO_SETS UINT32_MAX

enum direction {
    FORWARDS,
    BACKWARDS
};

enum step_kind {
    STEP_END, // stands before and after each program
    STEP_STRING,
    STEP_REPEAT, // of one set
    STEP_ASSERT,
    STEP_OPEN, // OPEN a OR b CLOSE is either a or b
    STEP_OR,
    STEP_CLOSE,
    STEP_LOOP_START, // LOOP_START a LOOP_END is one a or more
    STEP_LOOP_END,
    STEP_GIVE_UP, // stands for a part that only an automaton can match
};

// A place between two characters of a program: before a step, or inside a string.
struct point {
    uint32_t step;
    uint32_t offset;
};

struct step {
    uint8_t kind;     // an enum step_kind
    uint8_t spelling; // of a string: an enum spelling
    bool is_lazy;     // of a repeat or a loop, as in struct node
    union {
        // A byte of ASCII text is right if, under its mask, it equals its value. Without sets, that
        // holds for any text. With them, the string has a value, a mask and a set for each
        // character, and other text must be decoded.
        struct {
            uint32_t first; // in `values` and `masks`
            uint32_t size;
            uint32_t first_set; // in `string_sets`, or NO_SETS
        } string;
        struct {
            uint32_t set;
            uint32_t min;
            uint32_t max;
            uint32_t tables[2]; // by direction
        } repeat;
        uint32_t assertion; // its index
        // The other steps of the same choice or loop.
        struct {
            uint32_t next[2]; // by direction: the nearest
            uint32_t last[2]; // by direction: the furthest
        } links;
    };
};

// How the characters of a set are spelled.
enum spelling {
    SPELLING_ASCII,     // each is one ASCII byte, and so the same in squeezed text
    SPELLING_BYTES,     // they are matched byte by byte, and not all are ASCII
    SPELLING_CHARACTERS // the text must be decoded or squeezed
};

// Whether both can be found in the same text, squeezed or not. The greater then stands for both.
static inline bool spellings_agree(enum spelling a, enum spelling b) {
    return a == b || a == SPELLING_ASCII || b == SPELLING_ASCII;
}

// A set of characters, without the terminator.
struct step_set {
    struct u32_view codes;  // as in charset.h
    struct byte_set bytes;  // the characters that are one byte each
    struct byte_set images; // its bytes; or for SPELLING_CHARACTERS, those in squeezed text
    uint8_t value;          // under the mask, every image equals it
    uint8_t mask;
    bool suits_string; // the value and the mask are all that ASCII text needs
    enum spelling spelling;
    uint8_t encoded[UTF8_MAX_LENGTH]; // its one character, if that has several bytes
    uint32_t encoded_size;
};

// What a repeat makes of a byte.
enum byte_flag {
    BYTE_IS_IN_SET = 1,
    BYTE_MAY_FOLLOW = 2, // the steps after the repeat may start with it
    BYTE_NEEDS_DECODING = 4,
    BYTE_MAY_BE_SECOND = 8, // the steps after the repeat may have it second, after an ASCII byte
};

struct byte_table {
    uint8_t flags[256];
};

struct programs {
    struct {
        VECTOR_OF(struct step);
    } steps;
    struct buffer values;
    struct buffer masks;
    struct u32_list string_sets;
    struct {
        VECTOR_OF(struct step_set);
    } sets;
    struct {
        VECTOR_OF(struct byte_table);
    } tables;
    struct {
        VECTOR_OF(assertion);
    } assertions;
    int terminator; // or NO_TERMINATOR

    // What assertions need. The sets are empty if none does.
    uint8_t side_of_byte[256];
    bool is_utf8;
    struct u32_view word_characters;
    struct u32_view invalid_letters;

    struct squeeze_table squeeze; // only in UTF-8
};

// The sets of one tree, once they have been added to the programs.
struct program_source {
    const struct tree *tree;
    uint32_t first_set;
};

// The tree must outlive the programs, and get no more sets. It gives the encoding and the word
// characters.
void programs_init(struct programs *programs, const struct tree *tree, int terminator);
void programs_free(struct programs *programs);

// Prepares for programs from a tree: the first one, or one in bytes that does not look at words.
struct program_source programs_add_tree(struct programs *programs, const struct tree *tree);
// Adds a program for some nodes in a row, and returns the index of its first step.
uint32_t programs_add(struct programs *programs, struct program_source source,
                      struct u32_view nodes);

// The step that is read after this one.
static inline uint32_t step_after(uint32_t step, enum direction direction) {
    return direction == FORWARDS ? step + 1 : step - 1;
}

// Whether the step is where a choice is entered, for a reader in this direction.
static inline bool step_opens(const struct step *step, enum direction direction) {
    return step->kind == (direction == FORWARDS ? STEP_OPEN : STEP_CLOSE);
}

#endif
