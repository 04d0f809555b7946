#include "match/query/entry_finder.h"

#include "base/bits.h"
#include "base/invariant.h"
#include "kernel/candidates.h"

// A test that reads no more than this costs about what a search of the block spends on each start.
#define FREE_BYTES_OF_TEST 24
// A test takes about this many times as long over a byte as a search of the block does.
#define SLOWNESS_OF_TESTS 6
// Testing the lines around a match takes about as long as testing this many that come in a row.
#define LINES_PER_MATCH 4
// The lines in so many bytes tell how long a block's lines are.
#define SAMPLE_SIZE (4 * KIB)

#define NO_BEGINNING ((struct known_beginning){.mask = 0, .bytes = 1})

static uint8_t terminator_of(const struct entry_finder *finder) {
    return finder->matcher->plan->pattern->line_terminator;
}

static size_t start_of_line(const struct entry_finder *finder, size_t line_end) {
    return bytes_after_last(finder->block.text, line_end, terminator_of(finder));
}

// Lists all starts, by a search of the block. Returns how much of the block that covers.
static size_t search_for_starts(struct entry_finder *finder) {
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
        search_for_starts(finder);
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

// About how many lines the block has.
static double estimate_lines(const struct entry_finder *finder) {
    const struct bytes text = finder->block.text;
    const struct bytes sample = bytes_slice(text, 0, MIN(text.size, SAMPLE_SIZE));
    const size_t sampled = finder->matcher->plan->scans->count(sample, terminator_of(finder));
    return (double)MAX(sampled, 1) * (double)text.size / (double)sample.size;
}

// Notes what the tests have wasted since the finder's waste was `waste_before`.
static void note_waste(const struct entry_finder *finder, size_t waste_before, size_t lines) {
    if (lines > 0) {
        finder->matcher->query->waste_per_line =
            (double)(finder->waste - waste_before) / (double)lines;
    }
}

// Lists the starts by testing each line. If the tests waste too much, one of them calls
// search_for_starts, whose list then stands. The terminators are found in bulk, which spares a
// search for each.
static void test_all_lines(struct entry_finder *finder) {
    struct query_scratch *scratch = finder->matcher->query;
    struct u32_list *candidates = &scratch->terminators;
    const struct bytes text = bytes_slice(finder->block.text, 0, finder->block.text.size - 1);
    const uint8_t terminator = terminator_of(finder);
    const size_t waste_before = finder->waste;
    size_t tested = 1;
    scratch->starts.count = 0;
    const bool begins_with_start = is_start(finder, 0);
    if (begins_with_start && finder->lazy) {
        u32_push(&scratch->starts, 0);
    }
    for (size_t at = 0; at < text.size && finder->lazy;) {
        candidates->count = 0;
        at = candidates_list(finder->matcher->plan->scans, &scratch->terminator_probe, text, at,
                             candidates);
        size_t kept = 0;
        for (size_t i = 0; i < candidates->count && finder->lazy; i++, tested++) {
            const uint32_t line = candidates->items[i] + 1;
            candidates->items[kept] = line;
            kept += text.data[line - 1] == terminator && is_start(finder, line);
        }
        if (finder->lazy) {
            u32_append(&scratch->starts, (struct u32_view){candidates->items, kept});
        }
    }
    note_waste(finder, waste_before, tested);
    finder->lazy = NULL;
}

void entry_finder_list_starts(struct entry_finder *finder) {
    expect_waste(finder, estimate_lines(finder) * finder->matcher->query->waste_per_line);
    if (finder->lazy) {
        test_all_lines(finder);
    }
}

static struct u32_view listed_starts(const struct entry_finder *finder) {
    return u32_all(&finder->matcher->query->starts);
}

// The first start from a line's start on, or the block's size.
static inline size_t next_start(struct entry_finder *finder, size_t from) {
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
    const struct u32_view starts = listed_starts(finder);
    const size_t index = u32_lower_bound(starts, (uint32_t)from);
    return index < starts.count ? starts.items[index] : text.size;
}

// The last start that is not after a line's terminator. `floor` is known to be such a start.
static inline size_t last_start(struct entry_finder *finder, size_t floor, size_t line_end) {
    while (finder->lazy) {
        const size_t start = start_of_line(finder, line_end);
        if (start == floor || is_start(finder, start)) {
            return start;
        }
        line_end = start - 1;
    }
    const struct u32_view starts = listed_starts(finder);
    return starts.items[u32_lower_bound(starts, (uint32_t)line_end + 1) - 1];
}

// Where a function takes a `part`, that is a span of the block from one start to another. The line
// ends and the entries are offsets within it.

enum wanted_entries {
    WITH_ANY_LINE,
    WITH_NO_LINE
};

// Adds the listed entries, from the start `from` on, that have any of the lines or none.
static void add_listed_entries(const struct entry_finder *finder, struct span part, size_t from,
                               enum wanted_entries wanted, struct u32_view line_ends,
                               struct spans *entries) {
    const struct u32_view starts = listed_starts(finder);
    const size_t last = u32_lower_bound(starts, (uint32_t)part.end);
    ASSERT(last < starts.count && starts.items[last] == part.end);
    VECTOR_RESERVE(entries, last);
    size_t count = entries->count;
    size_t next = u32_lower_bound(line_ends, (uint32_t)(from - part.start));
    for (size_t i = u32_lower_bound(starts, (uint32_t)from); i < last; i++) {
        const struct span entry = {starts.items[i] - part.start, starts.items[i + 1] - part.start};
        // Whether an entry has a line is hard to predict, so that takes no branch. Few have two.
        const size_t next_end = next < line_ends.count ? line_ends.items[next] : SIZE_MAX;
        const bool has_line = next_end < entry.end;
        entries->items[count] = entry;
        count += has_line == (wanted == WITH_ANY_LINE);
        next += has_line;
        while (next < line_ends.count && line_ends.items[next] < entry.end) {
            next++;
        }
    }
    entries->count = count;
}

// Tests the lines around each line end, until all starts are listed. Returns the end of the last
// entry that it has added.
static size_t add_tested_entries(struct entry_finder *finder, struct span part,
                                 struct u32_view line_ends, struct spans *entries) {
    const size_t waste_before = finder->waste;
    size_t done = part.start;
    size_t tested = 0;
    for (; tested < line_ends.count && finder->lazy; tested++) {
        const size_t line_end = part.start + line_ends.items[tested];
        if (line_end >= done) {
            const size_t start = last_start(finder, done, line_end);
            done = next_start(finder, line_end + 1);
            VECTOR_PUSH(entries, ((struct span){start - part.start, done - part.start}));
        }
    }
    note_waste(finder, waste_before, tested);
    return done;
}

static void add_entries_around(struct entry_finder *finder, struct span part,
                               struct u32_view line_ends, struct spans *entries) {
    expect_waste(finder, (double)line_ends.count * finder->matcher->query->waste_per_line);
    if ((double)line_ends.count * LINES_PER_MATCH > estimate_lines(finder)) {
        entry_finder_list_starts(finder);
    }
    const size_t done = add_tested_entries(finder, part, line_ends, entries);
    if (!finder->lazy) {
        add_listed_entries(finder, part, done, WITH_ANY_LINE, line_ends, entries);
    }
}

static struct span part_of(const struct entry_finder *finder, struct block block) {
    const size_t start = (size_t)(block.text.data - finder->block.text.data);
    return (struct span){start, start + block.text.size};
}

static void make_entries(struct candidate_maker *maker, struct block block,
                         const struct u32_list *line_ends, struct spans *entries) {
    struct entry_finder *finder = (struct entry_finder *)maker;
    if (line_ends) {
        entries->count = 0;
        add_entries_around(finder, part_of(finder, block), u32_all(line_ends), entries);
    } else {
        entry_finder_list_starts(finder);
        entry_finder_others(finder, block, &(struct spans){0}, entries);
    }
}

void entry_finder_others(struct entry_finder *finder, struct block block, const struct spans *given,
                         struct spans *others) {
    ASSERT(!finder->lazy);
    struct u32_list *line_ends = &finder->matcher->query->terminators;
    line_ends->count = 0;
    for (size_t i = 0; i < given->count; i++) {
        u32_push(line_ends, (uint32_t)given->items[i].end - 1);
    }
    const struct span part = part_of(finder, block);
    others->count = 0;
    add_listed_entries(finder, part, part.start, WITH_NO_LINE, u32_all(line_ends), others);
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
        finder->block.text.size = search_for_starts(finder);
        return finder->block.text.size;
    }
    if (!scratch->entry_start) {
        scratch->entry_start = lazy_new(start->nfa, plan_memory(matcher->workers));
        probes_init_for_byte(&scratch->terminator_probe, terminator_of(finder));
    }
    finder->lazy = scratch->entry_start;
    return block.text.size;
}

struct span entry_finder_whole_entries(struct entry_finder *finder) {
    const size_t size = finder->block.text.size;
    const size_t first = next_start(finder, 0);
    return (struct span){first, first == size ? size : last_start(finder, first, size - 1)};
}
