// Grail+ automata. What is emitted reads back as the same text.
#include "fuzz.h"

#include "automata/emit.h"

static bool add_piece(void *buffer, struct bytes piece) {
    buffer_add(buffer, piece);
    return true;
}

// The caller frees the result, which is NULL if there is no small DFA.
static char *emit_again(struct bytes text) {
    struct pattern_options options = {.syntax = {.dialect = DIALECT_GRAIL, .multiline = true},
                                      .goal = GOAL_EXACT,
                                      .terminator = NO_TERMINATOR};
    struct pattern *pattern = compile_small(text, &options);
    if (!pattern) {
        return NULL;
    }
    struct plan plan;
    plan_init(&plan, pattern, &(struct tuning){0});
    struct dfa *dfa = plan_build_dfa(plan.pattern->nfa, NULL, SMALL_BUDGET);
    struct buffer emitted = {0};
    if (dfa) {
        emit_dfa(dfa, EMIT_GRAIL, (struct emit_writer){add_piece, &emitted});
        buffer_add_byte(&emitted, '\0');
    }
    dfa_free(dfa);
    plan_free(&plan);
    pattern_free(pattern);
    return (char *)emitted.items;
}

void fuzz(unsigned flags, struct bytes text) {
    (void)flags;
    char *first = emit_again(text);
    char *second = first ? emit_again(bytes_of(first)) : NULL;
    REQUIRE(!second || strcmp(first, second) == 0);
    REQUIRE(!first || second || strlen(first) > LARGEST_TREE);
    free(first);
    free(second);
}
