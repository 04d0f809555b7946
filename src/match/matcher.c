#include "match/matcher.h"

#include "match/lines/reference_filter.h"
#include "match/rules/rule_spans.h"

#include <stdlib.h>

void matcher_init(struct matcher *matcher, const struct plan *plan, size_t workers) {
    *matcher = (struct matcher){.plan = plan, .workers = workers};
    stream_init(&matcher->stream, plan->pattern);
    const struct query *query = plan->query;
    if (!query) {
        return;
    }
    matcher->query = query_scratch_new(query);
    matcher->terms = allocate(plan_term_count(plan), sizeof *matcher->terms);
    for (size_t term = 1; term < plan_term_count(plan); term++) {
        matcher_init(&matcher->terms[term], query->terms[term].plan, workers);
    }
    if (query->shown) {
        matcher->shown = NEW(struct matcher);
        matcher_init(matcher->shown, query->shown, workers);
    }
}

static void free_query(struct matcher *matcher) {
    for (size_t term = 1; term < plan_term_count(matcher->plan); term++) {
        matcher_free(&matcher->terms[term]);
    }
    if (matcher->shown) {
        matcher_free(matcher->shown);
    }
    free(matcher->terms);
    free(matcher->shown);
    query_scratch_free(matcher->query);
}

void matcher_free(struct matcher *matcher) {
    free_query(matcher);
    if (matcher->united) {
        union_finder_free(matcher->united);
    }
    if (matcher->rules) {
        rule_finder_free(matcher->rules);
    }
    if (matcher->finder) {
        line_finder_free(matcher->finder);
    }
    if (matcher->spans) {
        span_finder_free(matcher->spans);
    }
    backtracker_free_scratch(matcher->backtracker);
    free(matcher->finder);
    free(matcher->united);
    free(matcher->rules_of_line.items);
    free(matcher->rules);
    free(matcher->spans);
    speculator_free(matcher->speculator);
    speculator_free(matcher->lazy_speculator);
    for (size_t i = 0; i < matcher->joint_count; i++) {
        speculator_free(matcher->joint_speculators[i]);
    }
    free(matcher->joint_speculators);
    piece_finder_free(matcher->pieces);
    capture_finder_free(matcher->captures);
    motif_finder_free(matcher->motifs);
    definition_finder_free(matcher->definitions);
    extended_trial_free(matcher->extended_trial);
    stream_free(&matcher->stream);
}

static struct line_finder *finder_of(struct matcher *matcher) {
    if (!matcher->finder) {
        matcher->finder = NEW(struct line_finder);
        line_finder_init(matcher->finder, matcher->plan, matcher->workers);
    }
    return matcher->finder;
}

static struct backtracker_scratch *backtracker_of(struct matcher *matcher) {
    if (!matcher->backtracker) {
        matcher->backtracker = backtracker_new_scratch(matcher->plan->pattern->backtracker);
    }
    return matcher->backtracker;
}

// NULL if the pattern has no rule set.
static struct rule_finder *rules_of(struct matcher *matcher) {
    if (matcher->plan->pattern->rules && !matcher->rules) {
        matcher->rules = NEW(struct rule_finder);
        rule_finder_init(matcher->rules, matcher->plan, matcher->workers);
    }
    return matcher->rules;
}

// NULL unless the pattern has a rule set that it may unite.
static struct union_finder *union_of(struct matcher *matcher) {
    if (matcher->plan->pattern->may_unite && !matcher->united) {
        matcher->united = NEW(struct union_finder);
        union_finder_init(matcher->united, rules_of(matcher));
    }
    return matcher->united;
}

void matcher_expect(struct matcher *matcher, uint64_t bytes) {
    for (size_t term = 1; term < plan_term_count(matcher->plan); term++) {
        matcher_expect(&matcher->terms[term], bytes);
    }
    if (union_of(matcher)) {
        union_finder_expect(matcher->united, bytes);
    }
    if (rules_of(matcher)) {
        matcher->rules->scratch.report.input_size = bytes * matcher->workers;
    } else {
        line_finder_expect(finder_of(matcher), bytes);
    }
}

static bool test_line_by_rules(struct matcher *matcher, struct bytes line,
                               enum rule_naming naming) {
    const struct subject subject = {line, {0, line.size - 1}, bytes_are_ascii(line)};
    return rule_finder_test(rules_of(matcher), (struct rule_question){.naming = naming}, subject);
}

bool matcher_confirm_line(struct matcher *matcher, struct bytes line) {
    const struct pattern *pattern = matcher->plan->pattern;
    if (pattern->rules) {
        return test_line_by_rules(matcher, line, NAME_NO_RULE);
    }
    if (pattern->is_regular) {
        return true;
    }
    struct backtracker_scratch *backtracker = backtracker_of(matcher);
    if (backtracker->error) {
        return false;
    }
    return backtracker_matches(backtracker, bytes_slice(line, 0, line.size - 1));
}

void matcher_find_by_automata(struct matcher *matcher, struct block block, struct u32_list *ends) {
    if (rules_of(matcher)) {
        rule_finder_run(matcher->rules, (struct rule_question){.skips_backtrackers = true}, block,
                        ends, NULL);
    } else {
        line_finder_run(finder_of(matcher), block, ends);
    }
}

size_t matcher_name_lines(struct matcher *matcher, struct block block, struct u32_list *ends,
                          struct rule_matches *matches) {
    const struct rule_question question = {.naming = matcher->plan->pattern->options.naming};
    matches->count = 0;
    if (rules_of(matcher)) {
        return rule_finder_run(matcher->rules, question, block, ends, matches);
    }
    const size_t covered = matcher_find_lines(matcher, block, ends);
    for (size_t i = 0; i < ends->count; i++) {
        VECTOR_PUSH(matches, ((struct rule_match){ends->items[i], 0}));
    }
    return covered;
}

struct u32_view matcher_name_line(struct matcher *matcher, struct bytes line) {
    static const uint32_t only_rule = 0;
    if (!rules_of(matcher)) {
        const bool matches = !plan_has_entries(matcher->plan) || matcher_test_line(matcher, line);
        return (struct u32_view){&only_rule, matches ? 1 : 0};
    }
    const bool matches = test_line_by_rules(matcher, line, matcher->plan->pattern->options.naming);
    return matches ? u32_all(&matcher->rules->rules) : (struct u32_view){NULL, 0};
}

bool matcher_test_rules(struct matcher *matcher, struct bytes text, struct span span) {
    const struct subject subject = {text, span, matcher->plan->scans->census(text).is_ascii};
    return rule_finder_test(rules_of(matcher), (struct rule_question){0}, subject);
}

// The finder that runs the closer automaton takes over from the pattern's own.
static void try_reference_filter(struct matcher *matcher) {
    const struct reference_filter *filter = reference_filter_of(matcher->plan);
    struct line_finder *finder = matcher->finder;
    const uint64_t bytes_left = finder->line_plan.bytes_expected - finder->line_plan.bytes_seen;
    const uint64_t transitions = finder->transitions;
    matcher->has_tried_filter = true;
    if (filter->pattern) {
        line_finder_free(finder);
        line_finder_init(finder, &filter->plan, matcher->workers);
        line_finder_borrow_dfa(finder, filter->dfa, &(struct repertoire){0});
        line_finder_expect(finder, bytes_left);
        finder->transitions = transitions;
    }
}

size_t matcher_find_lines(struct matcher *matcher, struct block block, struct u32_list *ends) {
    const struct pattern *pattern = matcher->plan->pattern;
    if (union_of(matcher)) {
        union_finder_run(matcher->united, block, ends);
        return block.text.size;
    }
    if (rules_of(matcher)) {
        return rule_finder_run(matcher->rules, (struct rule_question){0}, block, ends, NULL);
    }
    if (matcher->plan->references && !matcher->has_tried_filter &&
        line_plan_wants_reference_filter(&finder_of(matcher)->line_plan,
                                         matcher->backtracked_bytes)) {
        try_reference_filter(matcher);
    }
    matcher_find_by_automata(matcher, block, ends);
    if (pattern->is_regular) {
        return block.text.size;
    }
    size_t kept = 0;
    for (size_t i = 0; i < ends->count; i++) {
        const uint32_t end = ends->items[i];
        const size_t start =
            bytes_after_last(block.text, end, (uint8_t)pattern->options.terminator);
        matcher->backtracked_bytes += end - start;
        if (matcher_confirm_line(matcher, bytes_slice(block.text, start, end + 1))) {
            ends->items[kept++] = end;
        }
        if (matcher->backtracker->error) {
            ends->count = kept;
            return start;
        }
    }
    ends->count = kept;
    return block.text.size;
}

bool matcher_test_line(struct matcher *matcher, struct bytes line) {
    if (!matcher->plan->pattern->rules && !line_finder_matches(finder_of(matcher), line)) {
        return false;
    }
    return matcher_confirm_line(matcher, line);
}

struct span_finder *matcher_spans(struct matcher *matcher) {
    if (!matcher->spans) {
        matcher->spans = NEW(struct span_finder);
        span_finder_init(matcher->spans, matcher->plan, backtracker_of(matcher), matcher->workers);
        if (rules_of(matcher)) {
            matcher->spans->source = rule_spans_new(&matcher->rules->scratch);
        }
    }
    return matcher->spans;
}

void matcher_prepare_spans(struct matcher *matcher, struct block block, const struct spans *lines) {
    if (union_of(matcher)) {
        union_finder_prepare_spans(matcher->united, block, lines);
    } else {
        span_finder_prepare(matcher_spans(matcher), block, lines);
    }
}

void matcher_release_spans(struct matcher *matcher) {
    if (union_of(matcher)) {
        union_finder_release_spans(matcher->united);
    } else {
        span_finder_release(matcher_spans(matcher));
    }
}

struct span_finder *matcher_spans_for_line(struct matcher *matcher, size_t line_size) {
    struct span_finder *of_union =
        matcher->united ? union_finder_spans(matcher->united, line_size) : NULL;
    return of_union ? of_union : matcher_spans(matcher);
}

struct piece_finder *matcher_pieces(struct matcher *matcher) {
    if (!matcher->pieces) {
        matcher->pieces = piece_finder_new(matcher->plan, matcher_spans(matcher), matcher->workers);
    }
    return matcher->pieces;
}

struct capture_finder *matcher_captures(struct matcher *matcher, enum wanted_captures wanted) {
    if (!matcher->captures && matcher->plan->capture_patterns) {
        matcher->captures = capture_finder_new(matcher->plan, wanted);
    }
    return matcher->captures;
}

struct motif_finder *matcher_motifs(struct matcher *matcher) {
    const struct plan *plan = matcher->plan;
    if (!matcher->motifs) {
        matcher->motifs = motif_finder_new(plan->motifs, plan->tuning.simd, matcher->workers);
    }
    return matcher->motifs;
}

static struct speculator *new_speculator(const struct matcher *matcher,
                                         const struct prepared_dfa *prepared) {
    return speculator_new(prepared, matcher->plan->tuning.lookahead,
                          plan_lookahead_memory(matcher->workers));
}

struct speculator *matcher_speculator(struct matcher *matcher,
                                      const struct prepared_dfa *prepared) {
    if (prepared && !matcher->speculator) {
        matcher->speculator = new_speculator(matcher, prepared);
    }
    if (!prepared && !matcher->lazy_speculator) {
        matcher->lazy_speculator = speculator_new_lazy(matcher->plan, matcher->workers);
    }
    return prepared ? matcher->speculator : matcher->lazy_speculator;
}

struct speculator *matcher_joint_speculator(struct matcher *matcher,
                                            const struct joint_dfas *joints, size_t index) {
    if (!matcher->joint_speculators) {
        matcher->joint_count = joints->count;
        matcher->joint_speculators = allocate_zeroed(joints->count, sizeof(struct speculator *));
    }
    if (!matcher->joint_speculators[index]) {
        matcher->joint_speculators[index] = new_speculator(matcher, joints->items[index].prepared);
    }
    return matcher->joint_speculators[index];
}

struct definition_finder *matcher_definitions(struct matcher *matcher) {
    if (!matcher->definitions) {
        matcher->definitions = definition_finder_new(matcher->plan, plan_memory(matcher->workers));
    }
    return matcher->definitions;
}

struct extended_trial *matcher_extended_trial(struct matcher *matcher) {
    if (!matcher->extended_trial) {
        matcher->extended_trial = extended_trial_new(matcher->plan);
    }
    return matcher->extended_trial;
}

static const char *take_own_error(struct matcher *matcher) {
    if (!matcher->rules && !matcher->backtracker) {
        return NULL;
    }
    const char **place =
        matcher->rules ? &matcher->rules->scratch.error : &matcher->backtracker->error;
    const char *error = *place;
    *place = NULL;
    return error;
}

const char *matcher_take_error(struct matcher *matcher) {
    const char *error = take_own_error(matcher);
    for (size_t term = 1; matcher->terms && term < plan_term_count(matcher->plan); term++) {
        const char *of_term = take_own_error(&matcher->terms[term]);
        error = error ? error : of_term;
    }
    const char *of_shown = matcher->shown ? take_own_error(matcher->shown) : NULL;
    return error ? error : of_shown;
}

uint64_t matcher_transitions(const struct matcher *matcher) {
    uint64_t transitions = matcher->rules ? matcher->rules->scratch.transitions : 0;
    if (matcher->finder) {
        transitions += matcher->finder->transitions;
    }
    if (matcher->united && matcher->united->lines) {
        transitions += matcher->united->lines->transitions;
    }
    if (matcher->speculator) {
        transitions += matcher->speculator->transitions;
    }
    for (size_t i = 0; i < matcher->joint_count; i++) {
        transitions +=
            matcher->joint_speculators[i] ? matcher->joint_speculators[i]->transitions : 0;
    }
    for (size_t term = 1; term < plan_term_count(matcher->plan); term++) {
        transitions += matcher_transitions(&matcher->terms[term]);
    }
    return transitions;
}
