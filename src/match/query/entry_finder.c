#include "match/query/entry_finder.h"

#include "match/costs.h"

#include <float.h>

// In about nanoseconds: a test of one line, each byte of it, and each byte of a search of the
// block. A line is read to its end only to find that; most starts are decided by its first bytes.
#define COST_OF_TEST 20
#define COST_OF_TESTED_BYTE 0.05
#define COST_OF_SEARCHED_BYTE 0.35

static uint8_t terminator_of(const struct entry_finder *finder) {
    return finder->matcher->plan->pattern->line_terminator;
}

static size_t start_of_line(const struct entry_finder *finder, size_t line_end) {
    return bytes_after_last(finder->block.text, line_end, terminator_of(finder));
}

static size_t find_all(struct entry_finder *finder) {
    finder->has_all = true;
    return matcher_find_lines(matcher_of_entry_start(finder->matcher), finder->block,
                              &finder->matcher->query->ends_of_starts);
}

// Searches the whole block, if testing lines would cost more than that.
static void expect_cost(struct entry_finder *finder, double cost) {
    if (!finder->has_all && cost > (double)finder->block.text.size * COST_OF_SEARCHED_BYTE) {
        find_all(finder);
    }
}

static bool is_start(struct entry_finder *finder, struct span line) {
    struct matcher *matcher = matcher_of_entry_start(finder->matcher);
    const struct nfa *nfa = matcher->plan->pattern->nfa;
    const bool reads_on = matcher->plan->pattern->rules || nfa_may_start_later(nfa, SIDE_OTHER);
    finder->spent += COST_OF_TEST + (double)(line.end - line.start) *
                                        (reads_on ? COST_OF_LAZY_DFA : COST_OF_TESTED_BYTE);
    expect_cost(finder, finder->spent);
    return matcher_test_line(matcher, bytes_slice(finder->block.text, line.start, line.end));
}

// The first start from a line's start on, or the block's size.
static size_t next_start(struct entry_finder *finder, size_t from) {
    const struct bytes text = finder->block.text;
    while (from < text.size && !finder->has_all) {
        const size_t end = bytes_find(text, from, terminator_of(finder)) + 1;
        if (is_start(finder, (struct span){from, end})) {
            return from;
        }
        from = end;
    }
    if (from == text.size) {
        return from;
    }
    const struct u32_view ends = u32_all(&finder->matcher->query->ends_of_starts);
    const size_t next = u32_lower_bound(ends, (uint32_t)from);
    return next < ends.count ? start_of_line(finder, ends.items[next]) : text.size;
}

// The last start before a line's end. `floor` is known to be a start, and is not after the line.
static size_t last_start(struct entry_finder *finder, size_t floor, size_t end) {
    while (!finder->has_all) {
        const size_t start = start_of_line(finder, end - 1);
        if (start == floor || is_start(finder, (struct span){start, end})) {
            return start;
        }
        end = start;
    }
    const struct u32_view ends = u32_all(&finder->matcher->query->ends_of_starts);
    return start_of_line(finder, ends.items[u32_lower_bound(ends, (uint32_t)end) - 1]);
}

// In the next two functions, `part` is a span of the block, and the other offsets are within that.

// Adds the entries that have any of some lines, by testing the lines around them. Stops if the
// whole block gets searched, and returns the lines that are left.
static struct u32_view add_by_tests(struct entry_finder *finder, struct span part,
                                    struct u32_view line_ends, struct spans *entries) {
    size_t done = part.start;
    for (; line_ends.count > 0; line_ends.items++, line_ends.count--) {
        const size_t end = part.start + line_ends.items[0] + 1;
        if (end <= done) {
            continue;
        }
        if (finder->has_all) {
            break;
        }
        const size_t start = last_start(finder, done, end);
        done = end == part.end ? end : next_start(finder, end);
        VECTOR_PUSH(entries, ((struct span){start - part.start, done - part.start}));
    }
    return line_ends;
}

// The same from the list of all starts. With no lines, adds every entry.
static void add_from_all(const struct entry_finder *finder, struct span part,
                         const struct u32_view *line_ends, struct spans *entries) {
    const struct u32_view starts = u32_all(&finder->matcher->query->ends_of_starts);
    size_t known_start = SIZE_MAX; // of the entry in hand
    size_t next = 0;
    for (size_t i = u32_lower_bound(starts, (uint32_t)part.start);
         i + 1 < starts.count && (!line_ends || next < line_ends->count); i++) {
        const size_t first = next;
        while (line_ends && next < line_ends->count &&
               part.start + line_ends->items[next] < starts.items[i + 1]) {
            next++;
        }
        if (line_ends && next == first) {
            known_start = SIZE_MAX;
            continue;
        }
        const size_t start =
            known_start == SIZE_MAX ? start_of_line(finder, starts.items[i]) : known_start;
        known_start = start_of_line(finder, starts.items[i + 1]);
        VECTOR_PUSH(entries, ((struct span){start - part.start, known_start - part.start}));
    }
}

static void make_entries(struct candidate_maker *maker, struct block block,
                         const struct u32_list *line_ends, struct spans *entries) {
    struct entry_finder *finder = (struct entry_finder *)maker;
    double *cost_per_line = &finder->matcher->query->cost_per_line;
    const size_t start = (size_t)(block.text.data - finder->block.text.data);
    const struct span part = {start, start + block.text.size};
    entries->count = 0;
    if (!line_ends) {
        expect_cost(finder, DBL_MAX);
        add_from_all(finder, part, NULL, entries);
        return;
    }
    expect_cost(finder, (double)line_ends->count * *cost_per_line);
    const double spent_before = finder->spent;
    const struct u32_view left = add_by_tests(finder, part, u32_all(line_ends), entries);
    if (left.count < line_ends->count) {
        *cost_per_line = (finder->spent - spent_before) / (double)(line_ends->count - left.count);
    }
    if (left.count > 0) {
        add_from_all(finder, part, &left, entries);
    }
}

// A backtracker can fail, and whether it sees a line must not depend on the other lines.
size_t entry_finder_begin(struct entry_finder *finder, struct matcher *matcher,
                          struct block block) {
    *finder = (struct entry_finder){.maker = {make_entries}, .matcher = matcher, .block = block};
    if (!matcher_of_entry_start(matcher)->plan->pattern->is_regular) {
        finder->block.text.size = find_all(finder);
    }
    return finder->block.text.size;
}

struct span entry_finder_whole_entries(struct entry_finder *finder) {
    const size_t size = finder->block.text.size;
    const size_t first = next_start(finder, 0);
    return (struct span){first, first == size ? size : last_start(finder, first, size)};
}
