// The product of the DFA and the decoder: a state is a pair of a DFA state and a decoder node.
#include "automata/expand.h"

#include "automata/minimize.h"

#include <stdlib.h>

// The measured cost of building a transition and then minimising it.
#define WORK_PER_EXPANDED_TRANSITION 30
#define MEMORY_PER_TRANSITION (4 * sizeof(uint32_t))

#define UNSURE_STATE 0U

struct product {
    const struct dfa *symbolic;
    struct interner pairs;
    bool *settled; // by state of `symbolic`
};

static uint32_t apply(const struct dfa *symbolic, uint32_t state, const struct decoder_move *move) {
    for (uint32_t i = 0; i < move->count; i++) {
        state = dfa_next(symbolic, state, move->symbols[i]);
    }
    return state;
}

static uint32_t pair_after(struct product *product, uint32_t state,
                           const struct decoder_move *move) {
    uint32_t pair[2] = {apply(product->symbolic, state, move), move->node};
    if (product->settled[pair[0]]) {
        pair[1] = DECODER_ROOT;
    }
    return pair[1] == DECODER_ESCAPE ? UNSURE_STATE
                                     : intern(&product->pairs, (struct u32_view){pair, 2});
}

// For each node, its move on each class of bytes. The caller frees the array.
static struct decoder_move *tabulate(const struct decoder *decoder, const uint8_t class_of[256],
                                     uint32_t width) {
    const uint32_t nodes = interner_count(&decoder->nodes);
    struct decoder_move *moves = allocate(nodes, width * sizeof *moves);
    for (uint32_t node = 0; node < nodes; node++) {
        // Classes are numbered in the order of their first bytes.
        for (uint32_t byte = 0, column = 0; byte < 256; byte++) {
            if (class_of[byte] == column) {
                moves[(size_t)node * width + column++] = decoder_step(decoder, node, (uint8_t)byte);
            }
        }
    }
    return moves;
}

static struct dfa *explore(struct product *product, const struct decoder *decoder,
                           size_t most_transitions) {
    uint8_t class_of[256];
    const uint32_t width = decoder_classes(decoder, class_of);
    struct decoder_move *moves = tabulate(decoder, class_of, width);
    struct u32_list next = {0};
    struct buffer verdicts = {0};
    intern(&product->pairs, (struct u32_view){NULL, 0});
    buffer_add_byte(&verdicts, VERDICT_UNSURE);
    for (uint32_t column = 0; column < width; column++) {
        u32_push(&next, UNSURE_STATE);
    }
    const uint32_t start = pair_after(product, product->symbolic->start, &(struct decoder_move){0});
    while (verdicts.count < interner_count(&product->pairs) &&
           (size_t)interner_count(&product->pairs) * width <= most_transitions) {
        const uint32_t *pair = interner_get(&product->pairs, (uint32_t)verdicts.count).items;
        const uint32_t state = pair[0];
        const uint32_t node = pair[1];
        const struct decoder_move last = decoder_finish(decoder, node);
        buffer_add_byte(&verdicts,
                        product->symbolic->verdicts[apply(product->symbolic, state, &last)]);
        for (uint32_t column = 0; column < width; column++) {
            u32_push(&next, pair_after(product, state, &moves[(size_t)node * width + column]));
        }
    }
    free(moves);
    struct dfa *dfa = NEW(struct dfa);
    *dfa = (struct dfa){.states = (uint32_t)verdicts.count,
                        .width = width,
                        .start = start,
                        .next = next.items,
                        .verdicts = verdicts.items};
    memcpy(dfa->class_of, class_of, sizeof class_of);
    if (dfa->states < interner_count(&product->pairs)) {
        dfa_free(dfa);
        return NULL;
    }
    return dfa;
}

struct dfa *dfa_expand(const struct dfa *symbolic, const struct alphabet *alphabet,
                       const struct repertoire *repertoire, struct budget budget) {
    struct product product = {.symbolic = symbolic,
                              .settled = allocate(symbolic->states, sizeof(bool))};
    for (uint32_t state = 0; state < symbolic->states; state++) {
        product.settled[state] = dfa_is_settled(symbolic, state);
    }
    struct decoder decoder;
    decoder_init(&decoder, alphabet, repertoire);
    struct dfa *dfa = explore(
        &product, &decoder,
        MIN(budget.work / WORK_PER_EXPANDED_TRANSITION, budget.memory / MEMORY_PER_TRANSITION));
    decoder_free(&decoder);
    interner_free(&product.pairs);
    free(product.settled);
    if (dfa) {
        dfa = dfa_minimize(dfa);
        dfa_merge_classes(dfa);
    }
    return dfa;
}
