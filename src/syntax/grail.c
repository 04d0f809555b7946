// Automata in the text format of Grail+, which docs/automata.md describes:
//
//     (START) |- 0
//     0 a 1
//     1 -| (FINAL)
//
// The automaton becomes a graph in the tree, so it may be partial and non-deterministic: the subset
// construction and minimisation treat it like any pattern.
#include "syntax/parser.h"

#include <ctype.h>
#include <stdlib.h>

// States with a number below this are looked up in an array, and the others by a hash.
#define LOW_NUMBERS ((size_t)1 << 18)

struct grail {
    struct parser *parser;
    struct interner states;    // by the digits of their numbers
    struct u32_list by_number; // the vertices of the states with low numbers, or zero
    struct u32_list digits;
    struct u32_list edges;
    bool has_start;
};

static void fail_at(const struct grail *grail, struct bytes word, const char *message) {
    parser_fail(grail->parser, (size_t)(word.data - grail->parser->text.data), message);
}

static uint32_t intern_vertex(struct grail *grail, struct bytes word) {
    grail->digits.count = 0;
    for (size_t i = 0; i < word.size; i++) {
        if (!isdigit(word.data[i])) {
            fail_at(grail, word, "a state must be a whole number, from 0 up");
        } else if (word.data[i] != '0' || grail->digits.count > 0) {
            u32_push(&grail->digits, word.data[i]);
        }
    }
    return GRAPH_FIRST_FREE + intern(&grail->states, u32_all(&grail->digits));
}

// Most files number their states from zero, and name each dozens of times.
static uint32_t vertex_of(struct grail *grail, struct bytes word) {
    size_t number = 0;
    for (size_t i = 0; i < word.size && number < LOW_NUMBERS; i++) {
        const uint8_t digit = word.data[i] - '0';
        number = digit < 10 ? number * 10 + digit : LOW_NUMBERS;
    }
    if (number >= LOW_NUMBERS) {
        return intern_vertex(grail, word);
    }
    while (grail->by_number.count <= number) {
        u32_push(&grail->by_number, 0);
    }
    if (grail->by_number.items[number] == 0) {
        grail->by_number.items[number] = intern_vertex(grail, word);
    }
    return grail->by_number.items[number];
}

static node_id symbol_of(const struct grail *grail, struct bytes word) {
    struct parser *parser = grail->parser;
    if (word.size == 4 && bytes_start_with(word, bytes_of("\\x")) && isxdigit(word.data[2]) &&
        isxdigit(word.data[3])) {
        return parser_literal(parser, parser_number(bytes_from(word, 2), 16));
    }
    if (utf8_decode(word).length < word.size) {
        fail_at(grail, word, "a symbol must be one character, or \\xHH");
        return NODE_EMPTY;
    }
    const size_t first_child = parser->stack.count;
    for (size_t i = 0; i < word.size; i++) {
        parser_push(parser, parser_literal(parser, word.data[i]));
    }
    return parser_pop_concat(parser, first_child);
}

static void read_line(struct grail *grail, struct bytes line) {
    const struct bytes from = bytes_take_word(&line);
    const struct bytes label = bytes_take_word(&line);
    const struct bytes to = bytes_take_word(&line);
    const bool starts = bytes_equal(from, bytes_of("(START)"));
    const bool ends = bytes_equal(to, bytes_of("(FINAL)"));
    if (to.size == 0 || line.size > 0) {
        fail_at(grail, from,
                "a line must be `(START) |- STATE`, `STATE SYMBOL STATE` or `STATE -| (FINAL)`");
    } else if ((starts && !bytes_equal(label, bytes_of("|-"))) ||
               (ends && !bytes_equal(label, bytes_of("-|")))) {
        fail_at(grail, label, "(START) needs |- after it, and (FINAL) needs -| before it");
    } else {
        u32_push(&grail->edges, starts ? GRAPH_ENTRY : vertex_of(grail, from));
        u32_push(&grail->edges, starts || ends ? NODE_EMPTY : symbol_of(grail, label));
        u32_push(&grail->edges, ends ? GRAPH_EXIT : vertex_of(grail, to));
        grail->has_start |= starts;
    }
}

node_id parse_grail(struct parser *parser) {
    struct grail grail = {.parser = parser};
    for (struct bytes rest = parser->text; rest.size > 0 && !parser_failed(parser);) {
        const struct bytes line = bytes_trim(bytes_take_line(&rest));
        if (line.size > 0) {
            read_line(&grail, line);
        }
    }
    if (!grail.has_start) {
        parser_fail(parser, NO_OFFSET, "the automaton has no line `(START) |- STATE`");
    }
    const node_id graph = tree_graph(parser->tree, GRAPH_FIRST_FREE + interner_count(&grail.states),
                                     u32_all(&grail.edges));
    interner_free(&grail.states);
    free(grail.by_number.items);
    free(grail.digits.items);
    free(grail.edges.items);
    return graph;
}
