#include "automata/emit.h"

#include <stdlib.h>

struct listing {
    const struct dfa *dfa;
    uint32_t error_state;
    FILE *out;
};

static uint32_t target_of(const struct listing *listing, uint32_t state, unsigned byte) {
    return dfa_next(listing->dfa, state, listing->dfa->class_of[byte]);
}

// The number that is printed: it closes the gap that the error state leaves.
static uint32_t number_of(const struct listing *listing, uint32_t state) {
    return state - (state > listing->error_state);
}

static void spell_byte(struct buffer *text, unsigned byte) {
    buffer_printf(text, byte > ' ' && byte < 0x7F && byte != '\\' ? "%c" : "\\x%02x", byte);
}

void emit_grail(const struct dfa *dfa, FILE *out) {
    const struct listing listing = {dfa, dfa_error_state(dfa), out};
    struct buffer symbol = {0};
    fprintf(out, "(START) |- %u\n", number_of(&listing, dfa->start));
    for (uint32_t state = 0; state < dfa->states; state++) {
        for (unsigned byte = 0; byte < 256; byte++) {
            const uint32_t target = target_of(&listing, state, byte);
            if (target != listing.error_state) {
                symbol.count = 0;
                spell_byte(&symbol, byte);
                fprintf(out, "%u %s %u\n", number_of(&listing, state), buffer_string(&symbol),
                        number_of(&listing, target));
            }
        }
    }
    for (uint32_t state = 0; state < dfa->states; state++) {
        if (dfa->verdicts[state] == VERDICT_ACCEPT) {
            fprintf(out, "%u -| (FINAL)\n", number_of(&listing, state));
        }
    }
    free(symbol.items);
}

// Lists the bytes that are in the set, or those that are not, as in "0-9 _ a-f".
static void spell_ranges(struct buffer *text, const struct byte_set *set, bool members) {
    for (unsigned first = 0, end = 1; first < 256; first = end++) {
        const bool is_member = bits_test(set->words, first);
        while (end < 256 && bits_test(set->words, end) == is_member) {
            end++;
        }
        if (is_member == members) {
            buffer_add(text, bytes_of(text->count > 0 ? " " : ""));
            spell_byte(text, first);
        }
        if (is_member == members && end - first > 1) {
            buffer_add_byte(text, end - first > 2 ? '-' : ' ');
            spell_byte(text, end - 1);
        }
    }
}

static void print_label(FILE *out, const struct byte_set *set) {
    const unsigned size = byte_set_size(set);
    struct buffer text = {0};
    if (size > 200) {
        buffer_add(&text, bytes_of(size == 256 ? "any" : "not"));
    }
    spell_ranges(&text, set, size <= 200);
    for (size_t i = 0; i < text.count; i++) {
        // Graphviz reads both backslash escapes and HTML entities in a label.
        if (text.items[i] == '"' || text.items[i] == '\\') {
            fputc('\\', out);
        }
        fputc(text.items[i], out);
        if (text.items[i] == '&') {
            fputs("amp;", out);
        }
    }
    free(text.items);
}

static void print_edges(const struct listing *listing, uint32_t state) {
    struct byte_set done = {0};
    for (unsigned first = 0; first < 256; first++) {
        const uint32_t target = target_of(listing, state, first);
        if (target == listing->error_state || bits_test(done.words, first)) {
            continue;
        }
        struct byte_set bytes = {0};
        for (unsigned byte = first; byte < 256; byte++) {
            if (target_of(listing, state, byte) == target) {
                bits_set(bytes.words, byte);
            }
        }
        byte_set_unite(&done, &bytes);
        fprintf(listing->out, "    %u -> %u [label=\"", number_of(listing, state),
                number_of(listing, target));
        print_label(listing->out, &bytes);
        fputs("\"];\n", listing->out);
    }
}

void emit_dot(const struct dfa *dfa, FILE *out) {
    const struct listing listing = {dfa, dfa_error_state(dfa), out};
    fprintf(out,
            "digraph dfa {\n"
            "    rankdir=LR;\n"
            "    node [shape=circle, fontname=Helvetica];\n"
            "    edge [fontname=Courier];\n"
            "    start [shape=point];\n"
            "    start -> %u;\n",
            number_of(&listing, dfa->start));
    for (uint32_t state = 0; state < dfa->states; state++) {
        if (dfa->verdicts[state] == VERDICT_ACCEPT) {
            fprintf(out, "    %u [shape=doublecircle];\n", number_of(&listing, state));
        }
        print_edges(&listing, state);
    }
    fputs("}\n", out);
}
