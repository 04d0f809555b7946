#include "cli/query.h"

#include "cli/pattern_errors.h"

#include <stdlib.h>

bool has_query(const struct settings *settings) {
    return patterns_count_sources(&settings->patterns, FOR_MAIN) < settings->patterns.count;
}

static bool needs_shown_list(const struct settings *settings) {
    return settings->pattern.with_spans && patterns_count_sources(&settings->patterns, FOR_AND) > 0;
}

struct pattern_options main_pattern_options(const struct settings *settings) {
    struct pattern_options options = settings->pattern;
    options.with_spans &= !needs_shown_list(settings);
    return options;
}

struct pattern *compile_patterns(const struct settings *settings, struct span indexes,
                                 const struct pattern_options *options, struct buffer *traits) {
    const struct pattern_list list = {settings->patterns.patterns.items + indexes.start,
                                      indexes.end - indexes.start};
    struct compile_report report = {0};
    struct pattern *pattern = pattern_compile(list, options, &report);
    // The list for spans repeats patterns that have been compiled before.
    const bool is_new = traits->count <= indexes.start;
    report.syntax.error.pattern += indexes.start;
    if (is_new || !pattern) {
        act_on_report(settings, &report.syntax);
        // Repeats of one pattern were compiled as one.
        while (traits->count < indexes.start) {
            buffer_add_byte(traits, 0);
        }
        buffer_add(traits, buffer_bytes(&report.syntax.traits));
    }
    compile_report_free(&report);
    return pattern;
}

static struct plan *add_list(const struct query_compiler *compiler, struct span indexes,
                             const struct pattern_options *options) {
    const struct settings *settings = compiler->settings;
    struct compiled_list *list = &compiler->compiled->lists[compiler->compiled->list_count++];
    list->pattern = compile_patterns(settings, indexes, options, compiler->traits);
    plan_init(&list->plan, list->pattern, &settings->tuning);
    list->plan.rule_names = compiler->rule_names + indexes.start;
    return &list->plan;
}

void query_begin(const struct query_compiler *compiler, struct plan *main_plan, size_t checks) {
    struct compiled_query *compiled = compiler->compiled;
    const size_t most = compiler->settings->patterns.count + checks;
    compiled->terms = allocate_zeroed(most, sizeof *compiled->terms);
    compiled->lists = allocate(most, sizeof *compiled->lists);
    compiled->terms[0].plan = main_plan;
    compiled->query = (struct query){.terms = compiled->terms, .count = 1, .check_count = 1};
}

void query_add_term(const struct query_compiler *compiler, struct span indexes,
                    const struct pattern_options *options, bool is_negated) {
    struct compiled_query *compiled = compiler->compiled;
    compiled->terms[compiled->query.count++] =
        (struct term){add_list(compiler, indexes, options), is_negated};
}

void query_add_given_terms(const struct query_compiler *compiler,
                           const struct pattern_options *options) {
    const struct pattern_sources *sources = &compiler->settings->patterns;
    const struct span required = patterns_sources_for(sources, FOR_AND);
    const struct span excluded = patterns_sources_for(sources, FOR_AND_NOT);
    for (size_t i = required.start; i < required.end; i++) {
        query_add_term(compiler, patterns_of_sources(sources, (struct span){i, i + 1}), options,
                       false);
    }
    if (excluded.start < excluded.end) {
        query_add_term(compiler, patterns_of_sources(sources, excluded), options, true);
    }
}

void query_compile(const struct query_compiler *compiler, struct plan *main_plan) {
    struct compiled_query *compiled = compiler->compiled;
    const struct settings *settings = compiler->settings;
    const struct pattern_sources *sources = &settings->patterns;
    struct pattern_options options = settings->pattern;
    options.with_spans = false;
    options.naming = NAME_NO_RULE;
    options.splitting = SPLIT_IF_FASTER;
    options.syntax.keeps_perl_limits = false;

    query_begin(compiler, main_plan, 1);
    query_add_given_terms(compiler, &options);
    if (needs_shown_list(settings)) {
        const bool names_matches = settings->search.selection.line_needs.rules_of_matches;
        struct pattern_options for_spans = options;
        for_spans.with_spans = true;
        for_spans.splitting = names_matches ? SPLIT_IF_SEVERAL : SPLIT_IF_FASTER;
        const struct span shown = {0, patterns_sources_for(sources, FOR_AND).end};
        compiled->query.shown = add_list(compiler, patterns_of_sources(sources, shown), &for_spans);
        compiled->query.shown->capture_patterns = main_plan->capture_patterns;
    }
    const struct span entry_start = patterns_sources_for(sources, FOR_ENTRY_START);
    if (entry_start.start < entry_start.end) {
        options.syntax.ignore_case = false;
        options.syntax.whole_words = false;
        options.syntax.whole_lines = false;
        compiled->terms[compiled->query.count].plan =
            add_list(compiler, patterns_of_sources(sources, entry_start), &options);
    }
    main_plan->query = &compiled->query;
}

void query_free(struct compiled_query *compiled) {
    for (size_t i = 0; i < compiled->list_count; i++) {
        plan_free(&compiled->lists[i].plan);
        pattern_free(compiled->lists[i].pattern);
    }
    free(compiled->lists);
    free(compiled->terms);
}
