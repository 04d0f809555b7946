#include "automata/emit.h"

#include <stdlib.h>

// A label for more bytes than this lists those that the edge does not take.
#define MOST_LISTED_BYTES 200

struct emitter {
    const struct dfa *dfa;
    uint32_t error_state;
    struct emit_writer writer;
    struct buffer text; // what the writer has yet to get
    bool is_wanted;     // the writer has not asked to stop
};

static uint32_t target_of(const struct emitter *emitter, uint32_t state, unsigned byte) {
    return dfa_next(emitter->dfa, state, emitter->dfa->class_of[byte]);
}

// The number that is printed: it closes the gap that the error state leaves.
static uint32_t number_of(const struct emitter *emitter, uint32_t state) {
    return state > emitter->error_state ? state - 1 : state;
}

static void spell_byte(struct buffer *text, unsigned byte) {
    const bool is_plain = byte > ' ' && byte < 0x7F && byte != '\\';
    buffer_printf(text, is_plain ? "%c" : "\\x%02x", byte);
}

static void flush(struct emitter *emitter) {
    if (emitter->is_wanted) {
        const struct emit_writer writer = emitter->writer;
        emitter->is_wanted = writer.write(writer.self, buffer_bytes(&emitter->text));
    }
    emitter->text.count = 0;
}

static void for_each_state(struct emitter *emitter, void (*print)(struct emitter *, uint32_t)) {
    for (uint32_t state = 0; state < emitter->dfa->states && emitter->is_wanted; state++) {
        print(emitter, state);
        flush(emitter);
    }
}

static void print_transitions(struct emitter *emitter, uint32_t state) {
    for (unsigned byte = 0; byte < 256; byte++) {
        const uint32_t target = target_of(emitter, state, byte);
        if (target != emitter->error_state) {
            buffer_printf(&emitter->text, "%u ", number_of(emitter, state));
            spell_byte(&emitter->text, byte);
            buffer_printf(&emitter->text, " %u\n", number_of(emitter, target));
        }
    }
}

static void print_if_final(struct emitter *emitter, uint32_t state) {
    if (emitter->dfa->verdicts[state] == VERDICT_ACCEPT) {
        buffer_printf(&emitter->text, "%u -| (FINAL)\n", number_of(emitter, state));
    }
}

static void print_grail(struct emitter *emitter) {
    buffer_printf(&emitter->text, "(START) |- %u\n", number_of(emitter, emitter->dfa->start));
    for_each_state(emitter, print_transitions);
    for_each_state(emitter, print_if_final);
}

// Lists the bytes that are in the set, or those that are not, as in "0-9 _ a-f".
static void spell_ranges(struct buffer *text, const struct byte_set *set, bool lists_present) {
    for (unsigned first = 0, end = 1; first < 256; first = end++) {
        const bool is_present = bits_test(set->words, first);
        while (end < 256 && bits_test(set->words, end) == is_present) {
            end++;
        }
        if (is_present != lists_present) {
            continue;
        }
        if (text->count > 0) {
            buffer_add_byte(text, ' ');
        }
        spell_byte(text, first);
        if (end - first > 1) {
            buffer_add_byte(text, end - first > 2 ? '-' : ' ');
            spell_byte(text, end - 1);
        }
    }
}

static void print_label(struct buffer *out, const struct byte_set *set) {
    const unsigned size = byte_set_size(set);
    const bool lists_present = size <= MOST_LISTED_BYTES;
    struct buffer text = {0};
    if (!lists_present) {
        buffer_add(&text, bytes_of(size == 256 ? "any" : "not"));
    }
    spell_ranges(&text, set, lists_present);
    for (size_t i = 0; i < text.count; i++) {
        // Graphviz reads both backslash escapes and HTML entities in a label.
        if (text.items[i] == '"' || text.items[i] == '\\') {
            buffer_add_byte(out, '\\');
        }
        buffer_add_byte(out, text.items[i]);
        if (text.items[i] == '&') {
            buffer_add(out, bytes_of("amp;"));
        }
    }
    free(text.items);
}

static void print_edges(struct emitter *emitter, uint32_t state) {
    struct byte_set done = {0};
    for (unsigned first = 0; first < 256; first++) {
        const uint32_t target = target_of(emitter, state, first);
        if (target == emitter->error_state || bits_test(done.words, first)) {
            continue;
        }
        struct byte_set bytes = {0};
        for (unsigned byte = first; byte < 256; byte++) {
            if (target_of(emitter, state, byte) == target) {
                bits_set(bytes.words, byte);
            }
        }
        byte_set_unite(&done, &bytes);
        buffer_printf(&emitter->text, "    %u -> %u [label=\"", number_of(emitter, state),
                      number_of(emitter, target));
        print_label(&emitter->text, &bytes);
        buffer_add(&emitter->text, bytes_of("\"];\n"));
    }
}

static void print_node(struct emitter *emitter, uint32_t state) {
    if (emitter->dfa->verdicts[state] == VERDICT_ACCEPT) {
        buffer_printf(&emitter->text, "    %u [shape=doublecircle];\n", number_of(emitter, state));
    }
    print_edges(emitter, state);
}

static void print_dot(struct emitter *emitter) {
    buffer_printf(&emitter->text,
                  "digraph dfa {\n"
                  "    rankdir=LR;\n"
                  "    node [shape=circle, fontname=Helvetica];\n"
                  "    edge [fontname=Courier];\n"
                  "    start [shape=point];\n"
                  "    start -> %u;\n",
                  number_of(emitter, emitter->dfa->start));
    for_each_state(emitter, print_node);
    buffer_add(&emitter->text, bytes_of("}\n"));
}

void emit_dfa(const struct dfa *dfa, enum emit_format format, struct emit_writer writer) {
    struct emitter emitter = {
        .dfa = dfa, .error_state = dfa_error_state(dfa), .writer = writer, .is_wanted = true};
    if (format == EMIT_DOT) {
        print_dot(&emitter);
    } else {
        print_grail(&emitter);
    }
    flush(&emitter);
    free(emitter.text.items);
}
