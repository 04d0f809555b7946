// The four regex syntaxes, and all that is built from their trees.
#include "fuzz.h"

#include "match/lines/prefilter.h"

void fuzz(unsigned flags, struct bytes text) {
    struct pattern_options options = options_from(flags);
    options.syntax.dialect = (enum dialect)(flags >> 8 & 3);
    options.syntax.strict = flags >> 10 & 1;
    options.with_spans = flags >> 11 & 1 && !options.syntax.multiline;
    struct pattern *pattern = compile_small(text, &options);
    if (!pattern) {
        return;
    }
    struct plan plan;
    struct repertoire repertoire = {0};
    plan_init(&plan, pattern, &(struct tuning){0});
    repertoire_add(&repertoire, text);
    dfa_free(plan_build_dfa(plan.pattern->nfa, &repertoire, SMALL_BUDGET));
    if (!options.syntax.multiline) {
        prefilter_free(prefilter_new(&plan, text));
    }
    plan_free(&plan);
    pattern_free(pattern);
}
