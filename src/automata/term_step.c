#include "automata/term_step.h"

#include <stdlib.h>

struct stepper *term_steppers_new(const struct nfa *nfa) {
    struct stepper *terms = allocate(nfa->terms.count, sizeof *terms);
    for (size_t i = 0; i < nfa->terms.count; i++) {
        stepper_init(&terms[i], nfa->terms.items[i].nfa);
    }
    return terms;
}

void term_steppers_free(struct stepper *terms, const struct nfa *nfa) {
    for (size_t i = 0; terms && i < nfa->terms.count; i++) {
        stepper_free(&terms[i]);
    }
    free(terms);
}

// Joins the subsets that the terms' steppers have made. An empty one is that of a dead term.
static void join_subsets(struct stepper *stepper, const struct stepper *terms) {
    const struct nfa *nfa = stepper->nfa;
    stepper->next.count = 0;
    u32_push(&stepper->next, SIDE_OTHER);
    for (size_t i = 0; i < nfa->terms.count; i++) {
        struct u32_view subset = u32_all(&terms[i].next);
        if (subset.count > 0 && subset_is_dead(terms[i].nfa, subset)) {
            subset.count = 0;
        }
        if (subset.count == 0 && !nfa->terms.items[i].is_negated) {
            stepper->next.count = 1;
            return;
        }
        u32_push(&stepper->next, (uint32_t)subset.count);
        u32_append(&stepper->next, subset);
    }
}

void term_start(struct stepper *stepper, struct stepper *terms, enum side before) {
    for (size_t i = 0; i < stepper->nfa->terms.count; i++) {
        stepper_start(&terms[i], before);
    }
    join_subsets(stepper, terms);
}

bool term_step(struct stepper *stepper, struct stepper *terms, struct u32_view subset,
               uint32_t symbol) {
    const struct nfa *nfa = stepper->nfa;
    bool all_hold = true;
    const uint32_t *size = subset.items + 1;
    stepper->work = 0;
    for (size_t i = 0; i < nfa->terms.count; i++) {
        const struct u32_view own = {size + 1, *size};
        terms[i].next.count = 0;
        bool matches = false;
        if (own.count > 0) {
            matches = stepper_step(&terms[i], own, symbol);
        }
        all_hold &= matches != nfa->terms.items[i].is_negated;
        stepper->work += terms[i].work;
        size += 1 + own.count;
    }
    join_subsets(stepper, terms);
    return all_hold;
}
