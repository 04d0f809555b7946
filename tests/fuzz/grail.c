// Grail+ automata. What is emitted reads back as the same text.
#include "fuzz.h"

#include "automata/emit.h"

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
    struct dfa *dfa = plan_build_dfa(&plan, NULL, SMALL_BUDGET);
    char *emitted = NULL;
    size_t size = 0;
    if (dfa) {
        FILE *out = open_memstream(&emitted, &size);
        emit_grail(dfa, out);
        fclose(out);
    }
    dfa_free(dfa);
    plan_free(&plan);
    pattern_free(pattern);
    return emitted;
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
