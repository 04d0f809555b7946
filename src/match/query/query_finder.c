#include "match/query/query_finder.h"

#include "base/system.h"

// Where the candidates are more than this share of the block, a copy is not worth making.
#define MOST_COPIED_SHARE 0.6

// How a term is matched.
enum method {
    BY_AUTOMATA,
    EXACTLY,
    WITH_RULES
};

// The query, at work on one block.
struct block_query {
    struct matcher *matcher;
    struct query_scratch *scratch;
    struct block block;
    struct candidate_maker *maker;
    struct spans *candidates;
    bool has_candidates; // they have been made
    struct rule_matches *matches;
    size_t covered;
};

static uint8_t terminator_of(const struct matcher *matcher) {
    return matcher->plan->pattern->line_terminator;
}

// Leaves the ends of the lines that the term matches in the scratch. Returns how much of the text
// that covers.
static size_t match_term(const struct block_query *query, size_t term, enum method method,
                         struct block text) {
    struct matcher *matcher = matcher_of_term(query->matcher, term);
    struct u32_list *line_ends = &query->scratch->line_ends;
    if (method == WITH_RULES) {
        return matcher_name_lines(matcher, text, line_ends, query->matches);
    }
    if (method == EXACTLY || matcher->plan->pattern->is_regular) {
        return matcher_find_lines(matcher, text, line_ends);
    }
    matcher_find_by_automata(matcher, text, line_ends);
    return text.text.size;
}

static struct span line_at(struct bytes text, uint32_t end, uint8_t terminator) {
    return (struct span){bytes_after_last(text, end, terminator), (size_t)end + 1};
}

// The sample comes from the block's end, which a worker has read last.
static void measure_steps(const struct block_query *query) {
    struct query_plan *plan = &query->scratch->plan;
    const struct u32_list *line_ends = &query->scratch->line_ends;
    const uint8_t terminator = terminator_of(query->matcher);
    const struct bytes all = query->block.text;
    const struct bytes sample = bytes_from(
        all, bytes_after_last(all, all.size - MIN(all.size, QUERY_SAMPLE_SIZE), terminator));
    for (size_t i = 0; i < plan->count; i++) {
        struct query_step *step = &plan->items[i];
        const double started = clock_seconds();
        match_term(query, step->term, BY_AUTOMATA, (struct block){sample, query->block.is_ascii});
        const double cost = (clock_seconds() - started) * 1e9 / (double)sample.size;
        size_t matching = 0;
        for (size_t k = 0; k < line_ends->count; k++) {
            const struct span line = line_at(sample, line_ends->items[k], terminator);
            matching += line.end - line.start;
        }
        const double share = (double)matching / (double)sample.size;
        query_plan_note_sample(step, cost, step->is_negated ? 1 - share : share);
    }
    query_plan_order(plan);
}

static bool are_few(const struct block_query *query) {
    size_t size = 0;
    for (size_t i = 0; i < query->candidates->count; i++) {
        size += query->candidates->items[i].end - query->candidates->items[i].start;
    }
    return (double)size <= (double)query->block.text.size * MOST_COPIED_SHARE;
}

static struct block copy_candidates(const struct block_query *query) {
    struct buffer *copy = &query->scratch->copy;
    copy->count = 0;
    for (size_t i = 0; i < query->candidates->count; i++) {
        const struct span candidate = query->candidates->items[i];
        buffer_add(copy, bytes_slice(query->block.text, candidate.start, candidate.end));
    }
    return (struct block){buffer_bytes(copy), query->block.is_ascii};
}

// Moves the rules that were found in the copy to their places in the block.
static void place_rules(const struct block_query *query) {
    const struct span *candidate = query->candidates->items;
    size_t start_in_copy = 0;
    for (size_t i = 0; i < query->matches->count; i++) {
        uint32_t *line_end = &query->matches->items[i].line_end;
        for (; *line_end - start_in_copy >= candidate->end - candidate->start; candidate++) {
            start_in_copy += candidate->end - candidate->start;
        }
        *line_end = (uint32_t)(*line_end - start_in_copy + candidate->start);
    }
}

// Drops the candidates that fail a term, given the lines that it has matched, and all from the one
// that the match has not covered.
static void drop_failing(struct block_query *query, size_t term, bool is_copied, size_t covered) {
    struct spans *candidates = query->candidates;
    const bool is_negated = query->matcher->plan->query->terms[term].is_negated;
    const struct u32_view line_ends = u32_all(&query->scratch->line_ends);
    struct span place = {0, 0}; // of the candidate, in the text that was matched
    size_t next = 0;
    size_t kept = 0;
    for (size_t i = 0; i < candidates->count; i++) {
        const struct span candidate = candidates->items[i];
        place = is_copied ? (struct span){place.end, place.end + candidate.end - candidate.start}
                          : candidate;
        if (place.end > covered) {
            query->covered = candidate.start;
            break;
        }
        while (next < line_ends.count && line_ends.items[next] < place.start) {
            next++;
        }
        const bool matches = next < line_ends.count && line_ends.items[next] < place.end;
        candidates->items[kept] = candidate;
        kept += matches != is_negated;
    }
    candidates->count = kept;
}

static void narrow(struct block_query *query, size_t term, enum method method) {
    if (query->candidates->count == 0) {
        return;
    }
    const bool is_copied = method != BY_AUTOMATA || are_few(query);
    const size_t covered =
        match_term(query, term, method, is_copied ? copy_candidates(query) : query->block);
    if (method == WITH_RULES) {
        place_rules(query);
    }
    drop_failing(query, term, is_copied, covered);
}

// Matches a term against all of the block. The first term to do so makes the candidates.
static void match_whole_block(struct block_query *query, size_t term, enum method method) {
    const bool is_negated = query->matcher->plan->query->terms[term].is_negated;
    const size_t covered = match_term(query, term, method, query->block);
    if (!query->has_candidates) {
        query->maker->make(query->maker, query->block,
                           is_negated ? NULL : &query->scratch->line_ends, query->candidates);
    }
    if (query->has_candidates || is_negated) {
        drop_failing(query, term, false, query->block.text.size);
    }
    query->has_candidates = true;
    query->covered = MIN(query->covered, covered);
}

static void match_irregular_terms(struct block_query *query,
                                  void (*match)(struct block_query *, size_t, enum method)) {
    const struct query *all = query->matcher->plan->query;
    for (size_t term = 0; term < all->count; term++) {
        if (!all->terms[term].plan->pattern->is_regular) {
            match(query, term, EXACTLY);
        }
    }
}

size_t query_find(struct matcher *matcher, struct block block, struct candidate_maker *maker,
                  struct spans *found, struct rule_matches *matches) {
    struct block_query query = {.matcher = matcher,
                                .scratch = matcher->query,
                                .block = block,
                                .maker = maker,
                                .candidates = found,
                                .matches = matches,
                                .covered = block.text.size};
    struct query_plan *plan = &query.scratch->plan;
    if (query_plan_wants_sample(plan, block.text.size)) {
        measure_steps(&query);
    }
    if (plan_has_entries(matcher->plan)) {
        match_irregular_terms(&query, match_whole_block);
    }
    if (query.covered < block.text.size) {
        return query.covered;
    }
    for (size_t i = 0; i < plan->count; i++) {
        if (query.has_candidates) {
            narrow(&query, plan->items[i].term, BY_AUTOMATA);
        } else {
            match_whole_block(&query, plan->items[i].term, BY_AUTOMATA);
        }
    }
    if (!plan_has_entries(matcher->plan)) {
        match_irregular_terms(&query, narrow);
    }
    if (matches) {
        matches->count = 0;
        narrow(&query, 0, WITH_RULES);
    }
    return query.covered;
}

struct line_maker {
    struct candidate_maker base;
    uint8_t terminator;
};

static void make_lines(struct candidate_maker *maker, struct block block,
                       const struct u32_list *line_ends, struct spans *lines) {
    const uint8_t terminator = ((const struct line_maker *)maker)->terminator;
    lines->count = 0;
    if (line_ends) {
        for (size_t i = 0; i < line_ends->count; i++) {
            VECTOR_PUSH(lines, line_at(block.text, line_ends->items[i], terminator));
        }
        return;
    }
    for (size_t start = 0, end = 0; start < block.text.size; start = end) {
        end = bytes_find(block.text, start, terminator) + 1;
        VECTOR_PUSH(lines, ((struct span){start, end}));
    }
}

size_t query_find_lines(struct matcher *matcher, struct block block, struct u32_list *ends,
                        struct rule_matches *matches) {
    struct line_maker maker = {{make_lines}, terminator_of(matcher)};
    struct spans *lines = &matcher->query->candidates;
    const size_t covered = query_find(matcher, block, &maker.base, lines, matches);
    ends->count = 0;
    for (size_t i = 0; i < lines->count; i++) {
        u32_push(ends, (uint32_t)lines->items[i].end - 1);
    }
    return covered;
}

static bool satisfies_terms(const struct query *query, bool are_regular, term_test *matches,
                            void *line) {
    for (size_t i = 0; i < query->count; i++) {
        const struct term *term = &query->terms[i];
        if (term->plan->pattern->is_regular == are_regular &&
            matches(line, i) == term->is_negated) {
            return false;
        }
    }
    return true;
}

bool query_test(const struct query *query, term_test *matches, void *line) {
    return satisfies_terms(query, true, matches, line) &&
           satisfies_terms(query, false, matches, line);
}
