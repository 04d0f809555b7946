#include "match/query/entry_finder.h"

#include "base/bits.h"

// A test that reads no more than this costs about what a search of the block spends on each start.
#define FREE_BYTES_OF_TEST 24
// A test takes about this many times as long over a byte as a search of the block does.
#define SLOWNESS_OF_TESTS 6

#define NO_BEGINNING ((struct known_beginning){.mask = 0, .bytes = 1})

static uint8_t terminator_of(const struct entry_finder *finder) {
    return finder->matcher->plan->pattern->line_terminator;
}

static size_t start_of_line(const struct entry_finder *finder, size_t line_end) {
    return bytes_after_last(finder->block.text, line_end, terminator_of(finder));
}

// Returns how much of the block that covers.
static size_t list_all_starts(struct entry_finder *finder) {
    struct u32_list *starts = &finder->matcher->query->starts;
    const size_t covered =
        matcher_find_lines(matcher_of_entry_start(finder->matcher), finder->block, starts);
    for (size_t i = 0; i < starts->count; i++) {
        starts->items[i] = (uint32_t)start_of_line(finder, starts->items[i]);
    }
    finder->lazy = NULL;
    return covered;
}

static void expect_waste(struct entry_finder *finder, double waste) {
    if (finder->lazy && waste * SLOWNESS_OF_TESTS > (double)finder->block.text.size) {
        list_all_starts(finder);
    }
}

// What a CR or a byte beyond ASCII means depends on the bytes after it.
static void note_beginning(struct known_beginning *known, struct bytes line, size_t size) {
    if (size == 0 || size > sizeof(uint64_t) || line.size < sizeof(uint64_t) ||
        line.data[size - 1] == '\r' || !bytes_are_ascii(bytes_slice(line, 0, size))) {
        return;
    }
    known->mask = first_bytes(size);
    known->bytes = load_word(line.data) & known->mask;
}

// The line's terminator settles the state, if nothing before it does.
static bool test_line(struct entry_finder *finder, size_t start) {
    struct lazy *lazy = finder->lazy;
    lazy_state state = lazy_start(lazy, SIDE_EDGE);
    size_t at = start;
    while (!lazy_is_settled(lazy, state)) {
        state = lazy_advance(lazy, state, alphabet_read(lazy->alphabet, finder->block.text, &at));
    }
    note_beginning(state == lazy_matched(lazy) ? &finder->of_start : &finder->of_other_line,
                   bytes_from(finder->block.text, start), at - start);
    if (UNLIKELY(at - start > FREE_BYTES_OF_TEST)) {
        finder->waste += at - start - FREE_BYTES_OF_TEST;
        expect_waste(finder, (double)finder->waste);
    }
    return state == lazy_matched(lazy);
}

static inline bool is_start(struct entry_finder *finder, size_t start) {
    if (finder->block.text.size - start >= sizeof(uint64_t)) {
        const uint64_t word = load_word(finder->block.text.data + start);
        if ((word & finder->of_start.mask) == finder->of_start.bytes) {
            return true;
        }
        if ((word & finder->of_other_line.mask) == finder->of_other_line.bytes) {
            return false;
        }
    }
    return test_line(finder, start);
}

// The first start from a line's start on, or the block's size. *cursor is a place in the list of
// all starts, and not past that one.
static inline size_t next_start(struct entry_finder *finder, size_t from, size_t *cursor) {
    const struct bytes text = finder->block.text;
    for (; from < text.size && finder->lazy;
         from = bytes_find(text, from, terminator_of(finder)) + 1) {
        if (is_start(finder, from)) {
            return from;
        }
    }
    if (from == text.size) {
        return from;
    }
    const struct u32_list *starts = &finder->matcher->query->starts;
    while (*cursor < starts->count && starts->items[*cursor] < from) {
        ++*cursor;
    }
    return *cursor < starts->count ? starts->items[*cursor] : text.size;
}

// The last start that is not after a line's terminator. `floor` is known to be such a start.
static inline size_t last_start(struct entry_finder *finder, size_t floor, size_t line_end,
                                size_t *cursor) {
    while (finder->lazy) {
        const size_t start = start_of_line(finder, line_end);
        if (start == floor || is_start(finder, start)) {
            return start;
        }
        line_end = start - 1;
    }
    next_start(finder, line_end + 1, cursor);
    const struct u32_list *starts = &finder->matcher->query->starts;
    return starts->items[(line_end + 1 == finder->block.text.size ? starts->count : *cursor) - 1];
}

// In the next two functions, `part` is a span of the block, and the other offsets are within that.

static void add_all_entries(struct entry_finder *finder, struct span part, struct spans *entries) {
    size_t cursor = 0;
    for (size_t start = part.start, end = 0; start < part.end; start = end) {
        end = next_start(finder, bytes_find(finder->block.text, start, terminator_of(finder)) + 1,
                         &cursor);
        VECTOR_PUSH(entries, ((struct span){start - part.start, end - part.start}));
    }
}

static void add_entries_around(struct entry_finder *finder, struct span part,
                               struct u32_view line_ends, struct spans *entries) {
    double *waste_per_line = &finder->matcher->query->waste_per_line;
    const size_t waste_before = finder->waste;
    size_t tested_lines = 0;
    size_t cursor = 0;
    size_t done = part.start;
    expect_waste(finder, (double)line_ends.count * *waste_per_line);
    for (size_t i = 0; i < line_ends.count; i++) {
        const size_t line_end = part.start + line_ends.items[i];
        tested_lines += finder->lazy != NULL;
        if (line_end >= done) {
            const size_t start = last_start(finder, done, line_end, &cursor);
            done = next_start(finder, line_end + 1, &cursor);
            VECTOR_PUSH(entries, ((struct span){start - part.start, done - part.start}));
        }
    }
    if (tested_lines > 0) {
        *waste_per_line = (double)(finder->waste - waste_before) / (double)tested_lines;
    }
}

static void make_entries(struct candidate_maker *maker, struct block block,
                         const struct u32_list *line_ends, struct spans *entries) {
    struct entry_finder *finder = (struct entry_finder *)maker;
    const size_t start = (size_t)(block.text.data - finder->block.text.data);
    const struct span part = {start, start + block.text.size};
    entries->count = 0;
    if (line_ends) {
        add_entries_around(finder, part, u32_all(line_ends), entries);
    } else {
        add_all_entries(finder, part, entries);
    }
}

// A rule set has no automaton to test lines with. And a backtracker can fail, so whether it sees a
// line must not depend on the other lines.
size_t entry_finder_begin(struct entry_finder *finder, struct matcher *matcher,
                          struct block block) {
    const struct pattern *start = matcher_of_entry_start(matcher)->plan->pattern;
    struct query_scratch *scratch = matcher->query;
    *finder = (struct entry_finder){.maker = {make_entries},
                                    .matcher = matcher,
                                    .block = block,
                                    .of_start = NO_BEGINNING,
                                    .of_other_line = NO_BEGINNING};
    if (start->rules || !start->is_regular) {
        finder->block.text.size = list_all_starts(finder);
        return finder->block.text.size;
    }
    if (!scratch->entry_start) {
        scratch->entry_start = lazy_new(start->nfa, plan_memory(matcher->workers));
    }
    finder->lazy = scratch->entry_start;
    return block.text.size;
}

struct span entry_finder_whole_entries(struct entry_finder *finder) {
    const size_t size = finder->block.text.size;
    size_t cursor = 0;
    const size_t first = next_start(finder, 0, &cursor);
    return (struct span){first,
                         first == size ? size : last_start(finder, first, size - 1, &cursor)};
}
