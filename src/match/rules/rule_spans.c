#include "match/rules/rule_spans.h"

#include <stdlib.h>

// Trying every way to match takes longer than finding one: compare BUDGET_PER_BYTE. In a long line
// a branch has many keys, and each may run to the line's end, so there it gives up sooner.
#define SPAN_BUDGET_PER_BYTE 32
#define LONG_LINE (4 * KIB)
#define SPAN_BUDGET_PER_BYTE_OF_LONG_LINE 4
// Where a line has very many matches, or they overlap, the union's automata are faster, and keep no
// list. They take over past so much work for each byte and for the line, or so many matches.
#define WORK_PER_BYTE_BEFORE_UNION 64
#define WORK_PER_LINE_BEFORE_UNION 20000
#define MATCHES_BEFORE_UNION 500000

// Of the matches of a branch that have a point at a position, the longest.
struct branch_match {
    struct span span;
    uint32_t branch;
    bool has_other_ends;
    struct point point;
    size_t position;
};

// A match, and whose it is.
struct named_span {
    struct span span;
    size_t origin; // its start, unless \K has moved that
    uint32_t rule;
};

// A rule that is searched for alone in the line in hand.
struct lone_search {
    bool has_begun;
    struct named_span upcoming; // the last match that it found, which may be NO_MATCH
};

struct rule_spans {
    struct span_source base;
    struct rule_scratch *scratch;
    bool is_perl;

    struct u32_list always_alone; // the rules whose trees may miss a line in which they have spans

    // Of the line in hand.
    struct bytes line;
    double work;
    struct {
        VECTOR_OF(struct branch_match);
    } matches;   // by start, and then by branch
    size_t next; // the first of them that has not been passed
    struct {
        VECTOR_OF(struct lone_search);
    } lones;
};

static uint32_t rule_of(const struct rule_spans *spans, uint32_t branch) {
    return spans->scratch->set->branches.items[branch].rule;
}

// The index of the first lone search that is not for an earlier rule.
static size_t place_among_lones(const struct rule_spans *spans, uint32_t rule) {
    struct span range = {0, spans->lones.count};
    while (range.start < range.end) {
        const size_t middle = range.start + (range.end - range.start) / 2;
        if (spans->lones.items[middle].upcoming.rule < rule) {
            range.start = middle + 1;
        } else {
            range.end = middle;
        }
    }
    return range.start;
}

static bool is_alone(const struct rule_spans *spans, uint32_t rule) {
    const size_t place = place_among_lones(spans, rule);
    return place < spans->lones.count && spans->lones.items[place].upcoming.rule == rule;
}

// Keeps the lone rules in order.
static void mark_as_lone(struct rule_spans *spans, uint32_t rule) {
    if (is_alone(spans, rule)) {
        return;
    }
    const size_t place = place_among_lones(spans, rule);
    VECTOR_RESERVE(&spans->lones, 1);
    struct lone_search *lones = spans->lones.items;
    memmove(lones + place + 1, lones + place, (spans->lones.count - place) * sizeof *lones);
    spans->lones.count++;
    lones[place] = (struct lone_search){.upcoming.rule = rule};
}

// Gives the run what is left of a branch's budget.
static struct branch_state *begin_run(const struct rule_spans *spans, uint32_t branch) {
    const size_t per_byte = spans->scratch->run.subject.span.end < LONG_LINE
                                ? SPAN_BUDGET_PER_BYTE
                                : SPAN_BUDGET_PER_BYTE_OF_LONG_LINE;

    struct branch_state *state = rule_scratch_state(spans->scratch, branch, per_byte);
    spans->scratch->run.budget = state->budget;
    return state;
}

// If the program has given up, its rule is searched for alone.
static void end_run(struct rule_spans *spans, struct branch_state *state) {
    const int64_t budget = spans->scratch->run.budget;
    const double cost = COST_OF_KEY + (double)(state->budget - budget);
    rule_scratch_charge(spans->scratch, rule_of(spans, state->branch), cost);
    spans->work += cost;
    state->budget = budget;
    if (budget < 0) {
        mark_as_lone(spans, rule_of(spans, state->branch));
    }
}

static bool needs_union(const struct rule_spans *spans) {
    const double most_work =
        (double)spans->scratch->run.subject.span.end * WORK_PER_BYTE_BEFORE_UNION +
        WORK_PER_LINE_BEFORE_UNION;
    return spans->scratch->plan->pattern->may_unite && !spans->is_perl &&
           (spans->work > most_work || spans->matches.count > MATCHES_BEFORE_UNION);
}

static void add_match(struct rule_spans *spans, uint32_t branch, struct point point,
                      size_t position) {
    struct program_run *run = &spans->scratch->run;
    const uint32_t rule = rule_of(spans, branch);
    if (is_alone(spans, rule) || needs_union(spans)) {
        return;
    }
    struct branch_state *state = begin_run(spans, branch);
    struct branch_match match = {NO_MATCH, branch, false, point, position};
    match.span.end = program_furthest_end(run, FORWARDS, point, position);
    match.has_other_ends = run->has_other_ends;
    if (match.span.end != SIZE_MAX) {
        match.span.start = program_furthest_end(run, BACKWARDS, point, position);
    }
    end_run(spans, state);
    if (match.span.start == SIZE_MAX) {
        return;
    }
    const struct rule_set *set = spans->scratch->set;
    if (!set->branches.items[branch].is_regular ||
        set->rules.items[rule].traits & TRAIT_SPANS_DIFFER) {
        mark_as_lone(spans, rule);
    } else {
        VECTOR_PUSH(&spans->matches, match);
    }
}

static bool decodes(const struct rule_set *set, uint32_t branch) {
    return set->programs.is_utf8 && !set->branches.items[branch].is_in_bytes;
}

// A branch without keys is tried from every position. In a long line, automata are faster at that.
static void add_matches_anywhere(struct rule_spans *spans, uint32_t branch) {
    const struct rule_set *set = spans->scratch->set;
    const struct subject line = spans->scratch->run.subject;
    if (line.span.end >= LONG_LINE) {
        mark_as_lone(spans, rule_of(spans, branch));
    }
    for (size_t at = 0; at <= line.span.end && !is_alone(spans, rule_of(spans, branch));) {
        add_match(spans, branch, (struct point){set->branches.items[branch].first_step, 0}, at);
        at += decodes(set, branch) ? utf8_decode(bytes_from(spans->line, at)).length : 1;
    }
}

static int compare_matches(const void *left, const void *right) {
    const struct branch_match *a = left;
    const struct branch_match *b = right;
    if (a->span.start != b->span.start) {
        return a->span.start < b->span.start ? -1 : 1;
    }
    return (a->branch > b->branch) - (a->branch < b->branch);
}

static void begin(struct span_source *source, struct bytes line) {
    struct rule_spans *spans = (struct rule_spans *)source;
    struct rule_scratch *scratch = spans->scratch;
    struct key_scan *scan = &scratch->scan;
    // A program knows nothing of END_MARKER.
    const bool has_marker = pattern_is_multiline(scratch->plan->pattern);
    const struct subject subject = {bytes_slice(line, 0, has_marker ? line.size - 1 : line.size),
                                    {0, line.size - 1},
                                    bytes_are_ascii(line)};
    spans->line = line;
    spans->matches.count = 0;
    spans->next = 0;
    spans->work = 0;
    spans->lones.count = 0;
    rule_scratch_begin_text(scratch, line);
    rule_scratch_begin_scan(scratch, subject);
    rule_scratch_begin_subject(scratch, subject);
    for (size_t i = 0; i < spans->always_alone.count; i++) {
        mark_as_lone(spans, spans->always_alone.items[i]);
    }
    for (struct found_keys found = key_scan_next(scan, subject.span.end);
         found.keys.count > 0 && !needs_union(spans);
         found = key_scan_next(scan, subject.span.end)) {
        for (size_t i = 0; i < found.keys.count; i++) {
            const struct key *key = &scan->index->keys[found.keys.items[i]];
            add_match(spans, key->branch, key->point, found.position);
        }
    }
    for (size_t i = 0; i < scratch->split->group_count && !needs_union(spans); i++) {
        struct group_run *run = &scratch->groups[i].run;
        for (uint64_t matched = rule_scratch_run_group(scratch, run, 0); matched;) {
            add_matches_anywhere(spans, run->group->branches[bits_pop(&matched)]);
        }
    }
    if (needs_union(spans)) {
        spans->matches.count = 0;
        spans->lones.count = 0;
        mark_as_lone(spans, union_of_all_rules(scratch->set));
    }
    if (spans->matches.count > 1) {
        qsort(spans->matches.items, spans->matches.count, sizeof *spans->matches.items,
              compare_matches);
    }
    rule_scratch_end_text(scratch);
}

static struct named_span preferred(const struct rule_spans *spans, struct named_span a,
                                   struct named_span b) {
    if (a.origin != b.origin) {
        return a.origin < b.origin ? a : b;
    }
    if (!spans->is_perl && a.span.end != b.span.end) {
        return a.span.end > b.span.end ? a : b;
    }
    return a.rule <= b.rule ? a : b;
}

// Moves the start of the next match up to an offset that has overtaken it, and the match back to
// its place in the order. A match that cannot start so late is passed.
static void move_next_match(struct rule_spans *spans, size_t from) {
    struct program_run *run = &spans->scratch->run;
    struct branch_match *matches = spans->matches.items;
    struct branch_match match = matches[spans->next];
    while (decodes(spans->scratch->set, match.branch) && from < match.position &&
           utf8_is_inside_character(run->subject.text, from)) {
        from++;
    }
    match.span.start = SIZE_MAX;
    if (from <= match.position) {
        struct branch_state *state = begin_run(spans, match.branch);
        run->subject.span.start = from;
        match.span.start = program_furthest_end(run, BACKWARDS, match.point, match.position);
        run->subject.span.start = 0;
        end_run(spans, state);
    }
    if (match.span.start == SIZE_MAX) {
        spans->next++;
        return;
    }
    size_t at = spans->next;
    for (; at + 1 < spans->matches.count && compare_matches(&matches[at + 1], &match) < 0; at++) {
        matches[at] = matches[at + 1];
    }
    matches[at] = match;
}

// Of the ends that the next match's branch has from its start, the one that Perl prefers.
static size_t perl_end(struct rule_spans *spans) {
    const struct branch_match *first = &spans->matches.items[spans->next];
    const struct branch_match *last = &spans->matches.items[spans->matches.count - 1];
    bool has_other_ends = false;
    for (const struct branch_match *match = first;
         match <= last && compare_matches(match, first) == 0; match++) {
        has_other_ends |= match->has_other_ends || match->span.end != first->span.end;
    }
    if (!has_other_ends) {
        return first->span.end;
    }
    struct branch_state *state = begin_run(spans, first->branch);
    const size_t end = program_perl_end(
        &spans->scratch->run, spans->scratch->set->branches.items[first->branch].first_step,
        first->span.start);
    end_run(spans, state);
    return end;
}

// Of the matches that start where the next does, the one that POSIX prefers.
static struct named_span longest_match(const struct rule_spans *spans, struct named_span next) {
    for (size_t i = spans->next + 1;
         i < spans->matches.count && spans->matches.items[i].span.start == next.origin; i++) {
        const struct branch_match *match = &spans->matches.items[i];
        if (!is_alone(spans, rule_of(spans, match->branch))) {
            next = preferred(
                spans, next,
                (struct named_span){match->span, next.origin, rule_of(spans, match->branch)});
        }
    }
    return next;
}

static struct named_span find_by_programs(struct rule_spans *spans, size_t from) {
    while (spans->next < spans->matches.count) {
        const struct branch_match *next = &spans->matches.items[spans->next];
        struct named_span found = {next->span, next->span.start, rule_of(spans, next->branch)};
        if (is_alone(spans, found.rule)) {
            spans->next++;
        } else if (found.origin < from) {
            move_next_match(spans, from);
        } else if (!spans->is_perl) {
            return longest_match(spans, found);
        } else {
            found.span.end = perl_end(spans);
            if (!is_alone(spans, found.rule)) {
                return found;
            }
        }
    }
    return (struct named_span){NO_MATCH, NO_MATCH.start, 0};
}

// A lone rule keeps its match until another has overtaken it, so none searches the line twice. Only
// \G makes a match depend on where the search starts.
static void search_on(const struct rule_spans *spans, struct lone_search *search, size_t from) {
    struct rule_scratch *scratch = spans->scratch;
    struct named_span *upcoming = &search->upcoming;
    const bool is_union = upcoming->rule == union_of_all_rules(scratch->set);
    const bool sees_start =
        !is_union && scratch->set->rules.items[upcoming->rule].traits & TRAIT_SEES_SEARCH_START;
    if (search->has_begun && upcoming->origin >= from && !sees_start) {
        return;
    }
    struct lone_scratch *lone = rule_scratch_lone(scratch, upcoming->rule);

    if (!lone) {
        return;
    }
    if (!lone->spans) {
        lone->spans = NEW(struct span_finder);
        span_finder_init(lone->spans, &lone->rule->plan, lone->backtracker,
                         scratch->workers * (is_union ? 1 : LONE_MEMORY_DIVISOR));
    }
    if (!search->has_begun) {
        search->has_begun = true;
        span_finder_begin(lone->spans, spans->line, 0);
    }
    upcoming->span = span_finder_find(lone->spans, from);
    const bool may_have_moved = spans->is_perl && upcoming->span.start != NO_MATCH.start;
    upcoming->origin = may_have_moved ? lone->spans->origin : upcoming->span.start;
    rule_scratch_note_error(scratch, lone);
}

static struct span find(struct span_source *source, size_t from) {
    struct rule_spans *spans = (struct rule_spans *)source;
    struct named_span best = find_by_programs(spans, from);
    for (size_t i = 0; i < spans->lones.count; i++) {
        struct lone_search *search = &spans->lones.items[i];
        const bool is_beaten =
            spans->is_perl && best.origin == from && best.rule < search->upcoming.rule;
        if (!is_beaten) {
            search_on(spans, search, from);
            best = preferred(spans, best, search->upcoming);
        }
    }
    source->rule = best.rule;
    source->origin = best.origin;
    return spans->scratch->error ? NO_MATCH : best.span;
}

static void free_spans(struct span_source *source) {
    struct rule_spans *spans = (struct rule_spans *)source;
    free(spans->always_alone.items);
    free(spans->matches.items);
    free(spans->lones.items);
    free(spans);
}

struct span_source *rule_spans_new(struct rule_scratch *scratch) {
    const struct rule_set *set = scratch->set;
    struct rule_spans *spans = NEW(struct rule_spans);
    spans->base = (struct span_source){.begin = begin, .find = find, .free = free_spans};
    spans->scratch = scratch;
    spans->is_perl = scratch->plan->pattern->options.syntax.dialect == DIALECT_PERL;
    for (uint32_t rule = 0; rule < set->rules.count && !spans->is_perl; rule++) {
        if (set->rules.items[rule].traits & TRAIT_SPANS_DIFFER) {
            u32_push(&spans->always_alone, rule);
        }
    }
    return &spans->base;
}
