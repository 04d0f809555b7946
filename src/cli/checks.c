#include "cli/checks.h"

#include "cli/fatal.h"
#include "match/pattern_terms.h"

static bool names_checks(const struct settings *settings) {
    return settings->search.output.format_options.names_checks;
}

size_t first_check_size(const struct settings *settings, size_t count) {
    if (names_checks(settings) && count == 0) {
        die("--rules gives --member nothing to check; a name that starts with _ is no rule");
    }
    return names_checks(settings) ? 1 : count;
}

// Where a failure has a position, that depends on all terms at once. So they become a part of each
// check's automaton, and leave the query.
static void move_terms_into_checks(struct compiled_query *compiled, struct pattern *first) {
    struct query *query = &compiled->query;
    const struct term *terms = query->terms + query->check_count;
    for (size_t check = 0; check < query->check_count; check++) {
        pattern_add_terms(check == 0 ? first : compiled->lists[check - 1].pattern, terms,
                          query->count - query->check_count);
    }
    query->count = query->check_count;
    compiled->terms[query->count].plan = NULL; // a plan after the last term would mean --entries
}

void checks_compile(const struct query_compiler *compiler, struct pattern *first,
                    struct plan *first_plan, size_t count) {
    const struct settings *settings = compiler->settings;
    struct query *query = &compiler->compiled->query;
    const size_t checks = names_checks(settings) ? count : 1;
    query_begin(compiler, first_plan, checks);
    for (size_t check = 1; check < checks; check++) {
        query_add_term(compiler, (struct span){check, check + 1}, &settings->pattern, false);
    }
    query->check_count = checks;
    query_add_given_terms(compiler, &settings->pattern);
    if (query->count > checks && settings->pattern.goal != GOAL_CONTAINS) {
        move_terms_into_checks(compiler->compiled, first);
    }
    first_plan->query = query->count > 1 ? query : NULL;
}

void checks_prepare_explanations(struct settings *settings, struct plan *first_plan, size_t count) {
    struct pattern_sources *sources = &settings->patterns;
    patterns_prepare_outlines(sources, settings->search.source.normalizes);
    for (size_t check = 0; check < plan_check_count(first_plan); check++) {
        plan_of_term(first_plan, check)->outlines = (struct outlines){
            .items = sources->outlines,
            .own = {check, names_checks(settings) ? check + 1 : count},
            .required = patterns_of_sources(sources, patterns_sources_for(sources, FOR_AND)),
            .have_definitions = sources->grok.is_on};
    }
}
