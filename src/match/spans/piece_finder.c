#include "match/spans/piece_finder.h"

#include "match/spans/start_search.h"

#include <stdlib.h>

// So much text after a factor is searched at first, if matches have no bound. It then grows.
#define FIRST_STRETCH 64
#define STRETCH_GROWTH 4
#define LONGEST_STRETCH (64 * KIB)

// The rounds of a loop that are stepped through before the rest is passed in bulk. Listing a loop's
// exits builds a hundred transitions, which a short loop such as \w+ never repays. This wait took a
// fifth off the time of two large rule sets.
#define ROUNDS_BEFORE_PASSING 16
// How far back a cut looks for a newline. The bound is small because the commit, which is serial,
// searches what follows the cut.
#define MOST_BYTES_AFTER_CUT (4 * KIB)

// More than a chunk has, so that only text which has been kept for an open start is this long.
#define LONG_OPEN_TEXT MIB
// What searching a byte costs, and what the search around a factor does, in about nanoseconds.
#define COST_OF_SPANS 0.6
#define COST_OF_FACTOR 400
// Under --multiline, in about nanoseconds: the search around a factor, the search forwards from a
// start, and each byte that a search from a start reads in vain.
#define COST_OF_MULTILINE_FACTOR 2000
#define COST_OF_START 30
#define COST_OF_BYTE_FROM_START 1

struct search {
    struct piece_finder *finder;
    struct bytes piece;
    bool is_last;
    bool takes_empty; // empty matches are wanted, even at the end of the text
    struct match_consumer *consumer;
    size_t at;              // no match that begins earlier is still to be found
    bool has_front_factors; // the factors listed are those of the pattern's front
    bool has_stopped;       // the consumer has left a match
};

struct piece_finder *piece_finder_new(const struct plan *plan, struct span_finder *spans,
                                      size_t workers) {
    struct piece_finder *finder = NEW(struct piece_finder);
    *finder = (struct piece_finder){.plan = plan, .reach = span_reach_of(plan), .spans = spans};
    if (finder->reach->open_starts) {
        finder->open_starts = lazy_new(finder->reach->open_starts, plan_memory(workers));
    }
    return finder;
}

void piece_finder_free(struct piece_finder *finder) {
    if (finder) {
        lazy_free(finder->open_starts);
        prefilter_free(finder->of_front.prefilter);
        prefilter_free(finder->of_pattern.prefilter);
        prefilter_free(finder->of_starts.prefilter);
        prefilter_free(finder->of_rest.prefilter);
        free(finder->open_bits.items);
        free(finder->room.items);
        free(finder->factors.items);
        free(finder);
    }
}

static bool ends_line(const struct search *search, size_t end) {
    return search->is_last && end == search->piece.size;
}

// The last offset up to this one at which the text can be cut: not in a character, nor after a CR,
// which the terminator would make a CRLF.
static size_t cut_before(const struct search *search, size_t end) {
    if (search->finder->plan->pattern->options.syntax.encoding == ENCODING_UTF8) {
        end -= utf8_unfinished(bytes_slice(search->piece, 0, end));
    }
    while (end > 0 && search->piece.data[end - 1] == '\r') {
        end--;
    }
    return end;
}

// Where to cut the text, up to this offset. For a rule set under --multiline, that is after a
// newline if one is near: few rules go on past a newline, so the automaton of open starts then has
// small states, and meets the same ones at each cut.
static size_t best_cut_before(const struct search *search, size_t end) {
    const struct pattern *pattern = search->finder->plan->pattern;
    if (pattern->rules && pattern_is_multiline(pattern)) {
        const size_t floor = end - MIN(end, MOST_BYTES_AFTER_CUT);
        const size_t cut = bytes_after_last(bytes_from(search->piece, floor), end - floor, '\n');
        if (cut > 0) {
            return floor + cut;
        }
    }
    return cut_before(search, end);
}

static void mark_open(struct piece_finder *finder, struct span distances) {
    while (finder->open_bits.count * 64 < distances.end) {
        VECTOR_PUSH(&finder->open_bits, 0);
    }
    for (size_t at = distances.start; at < distances.end;) {
        const size_t count = MIN(distances.end - at, 64 - at % 64);
        finder->open_bits.items[at / 64] |= UINT64_MAX >> (64 - count) << at % 64;
        at += count;
    }
}

// Marks the starts from `at` on that are open in the text before `end`. A mark comes one symbol
// late.
static void find_open_starts(const struct search *search, size_t end) {
    struct piece_finder *finder = search->finder;
    struct lazy *lazy = finder->open_starts;
    finder->open_bits.count = 0;
    if (!lazy) {
        return;
    }
    lazy_state state = lazy_start(lazy, SIDE_EDGE);
    size_t rounds = 0; // of the loop that the automaton is in
    for (size_t at = end; at >= search->at && state != LAZY_DEAD;) {
        const size_t position = at;
        const lazy_state next = lazy_advance(
            lazy, state,
            at > 0 ? alphabet_read_back(lazy->alphabet, search->piece, &at) : SYMBOL_END);
        if (next >= LAZY_MARK) {
            mark_open(finder, (struct span){end - position, end - position + 1});
        }
        rounds = (next & ~LAZY_MARK) == state ? rounds + 1 : 0;
        if (rounds >= ROUNDS_BEFORE_PASSING && at > search->at) {
            const struct loop loop = lazy_loop(lazy, next);
            const size_t stop = wide_loops_pass_back(&lazy->loops, &loop,
                                                     bytes_slice(search->piece, 0, at), search->at);
            mark_open(finder, (struct span){end - at, next >= LAZY_MARK ? end - stop : 0});
            at = stop;
        }
        state = next & ~LAZY_MARK;
    }
}

// The first start from `at` on that is open in the text before `end`, as find_open_starts has
// found.
static size_t next_open_start(const struct search *search, size_t end) {
    const struct piece_finder *finder = search->finder;
    if (!finder->open_starts) {
        return MAX(search->at, end - MIN(end, finder->reach->ahead));
    }
    const size_t furthest = end - MIN(end, search->at);
    for (size_t i = MIN(furthest / 64 + 1, finder->open_bits.count); i-- > 0;) {
        const uint64_t mask = i == furthest / 64 ? UINT64_MAX >> (63 - furthest % 64) : UINT64_MAX;
        const uint64_t word = finder->open_bits.items[i] & mask;
        if (word) {
            return end - (i * 64 + 63 - (size_t)__builtin_clzll(word));
        }
    }
    return MAX(search->at, end);
}

// Moves `at` on to the first start that may be open before an offset, if no factor lies between the
// two. After a gap such as .*, the automaton would have to read all the way back to tell.
static void skip_to_open_start(struct search *search, size_t end) {
    if (search->has_front_factors) {
        search->at = MAX(search->at, end - MIN(end, search->finder->reach->front_size));
        return;
    }
    end = cut_before(search, end);
    find_open_starts(search, end);
    search->at = next_open_start(search, end);
}

// The text from `start` to `end`, as a line. It lasts until the next call.
static struct bytes as_line(const struct search *search, size_t start, size_t end) {
    struct piece_finder *finder = search->finder;
    const struct bytes text = bytes_slice(search->piece, start, end);
    if (ends_line(search, end)) {
        return text;
    }
    finder->room.count = 0;
    buffer_add(&finder->room, text);
    const int terminator = finder->plan->pattern->options.terminator;
    buffer_add_byte(&finder->room, terminator == NO_TERMINATOR ? END_MARKER : (uint8_t)terminator);
    return buffer_bytes(&finder->room);
}

static void begin_line(const struct search *search, struct bytes line) {
    struct piece_finder *finder = search->finder;
    const bool needs_first_offset = search->at < MAX(finder->reach->behind, 1);
    const bool can_be_marked = !needs_first_offset || !pattern_is_multiline(finder->plan->pattern);
    struct span all = {0, line.size};
    if (line.size < LINE_UNSURE && can_be_marked) {
        span_finder_prepare(finder->spans,
                            (struct block){line, finder->plan->scans->census(line).is_ascii},
                            &(struct spans){&all, 1, 1});
    }
    span_finder_begin(finder->spans, line, 0);
}

static void pass_on(struct search *search, const struct piece_match *match) {
    const bool is_wanted = search->takes_empty || match->origin < match->span.end;
    search->has_stopped = is_wanted && !search->consumer->take(search->consumer, match);
    search->at = search->has_stopped ? match->origin : offset_after(match->span);
}

// Runs Perl's search from the open start at `at` alone, which spares the runs backwards over a long
// match. Returns false if there is no match from there.
static bool follow_open_start(struct search *search, size_t end) {
    struct perl_dfa *dfa = search->finder->spans->perl_ends;
    const size_t base = search->at - MIN(search->at, search->finder->reach->behind);
    const bool is_last = ends_line(search, end);
    const struct bytes line =
        as_line(search, base, is_last ? end : MAX(cut_before(search, end), search->at));
    struct span found;
    const bool has_match = perl_dfa_match(dfa, line, search->at - base, &found);
    const bool is_open = !is_last && perl_dfa_stop(dfa) == line.size;
    if (has_match && !is_open) {
        pass_on(search,
                &(struct piece_match){search->at, {base + found.start, base + found.end}, 0});
    }
    return has_match || is_open;
}

// Where the next match can start at the earliest. A pattern that knows nothing of characters would
// find an empty match inside one.
static size_t first_start(const struct search *search) {
    const bool is_utf8 = search->finder->plan->pattern->options.syntax.encoding == ENCODING_UTF8;
    size_t at = search->at;
    while (search->takes_empty && is_utf8 && utf8_is_inside_character(search->piece, at)) {
        at++;
    }
    return at;
}

// Passes on the matches that the text before an offset decides.
static void search_up_to(struct search *search, size_t end) {
    struct span_finder *spans = search->finder->spans;
    const bool is_last = ends_line(search, end);
    end = is_last ? end : best_cut_before(search, end);
    if (search->at >= end || search->has_stopped) {
        return;
    }
    const size_t base = search->at - MIN(search->at, search->finder->reach->behind);
    // As in a whole line, no search starts at the terminator unless empty matches are wanted.
    const size_t limit = is_last && !search->takes_empty ? end - 1 : end;
    size_t open = limit;
    if (!is_last) {
        find_open_starts(search, end);
        open = next_open_start(search, end);
    }
    if (open == search->at && !is_last && !spans->perl_ends) {
        return;
    }
    begin_line(search, as_line(search, base, end));
    while (search->at < limit && !search->has_stopped) {
        const struct span found = span_finder_find(spans, first_start(search) - base);
        const struct piece_match match = {
            base + spans->origin, {base + found.start, base + found.end}, span_finder_rule(spans)};
        const bool is_sure =
            found.start != SIZE_MAX &&
            (match.origin < open || (match.origin == open && span_finder_stopped_early(spans)));
        if (!is_sure) {
            search->at = open;
            break;
        }
        pass_on(search, &match);
        open = search->at > open && !is_last ? next_open_start(search, end) : open;
    }
    search->at = is_last && !search->has_stopped ? end : search->at;
    span_finder_release(spans);
}

// Passes on the matches that may have a factor at an offset. Returns false if the search cannot go
// on.
static bool search_around(struct search *search, size_t factor) {
    const struct span_reach *reach = search->finder->reach;
    skip_to_open_start(search, factor);
    const size_t past = factor + reach->behind; // a factor in a lookbehind stands before its match
    size_t stretch = reach->open_starts ? FIRST_STRETCH : reach->ahead + UTF8_MAX_LENGTH;
    for (bool is_at_open_start = false; search->at <= past; stretch *= STRETCH_GROWTH) {
        const size_t end = stretch > LONGEST_STRETCH ? search->piece.size
                                                     : MIN(past + stretch, search->piece.size);
        const size_t before = search->at;
        bool has_followed = false;
        if (is_at_open_start && first_start(search) == search->at) {
            has_followed = follow_open_start(search, end);
        }
        if (!has_followed) {
            search_up_to(search, end);
        }
        const bool has_moved_on = has_followed && search->at > before;
        if (search->has_stopped || (end == search->piece.size && !has_moved_on)) {
            return false;
        }
        is_at_open_start = !has_moved_on && reach->open_starts && search->finder->spans->perl_ends;
    }
    return true;
}

// The factors of a node, and what may be spent on them.
struct factor_question {
    const struct tree *tree;
    node_id root;
    enum factor_place place;
    double cost_to_beat; // a byte
    double cost_of_factor;
};

// Returns false if the node has no factors, or the text too many.
static bool list_by(struct piece_finder *finder, struct piece_filter *filter,
                    struct factor_question question, struct bytes text) {
    if (!filter->has_been_made) {
        filter->has_been_made = true;
        filter->prefilter =
            prefilter_of_node(finder->plan, question.tree, question.root, question.place, text);
        filter->longest_factor =
            filter->prefilter ? factors_longest(filter->prefilter->factors) + UTF8_MAX_LENGTH : 0;
    }
    if (!filter->prefilter) {
        return false;
    }
    if (!stream_plan_tries(&filter->backoff)) {
        return false;
    }
    const bool has_listed = prefilter_list(filter->prefilter, text, question.cost_to_beat,
                                           question.cost_of_factor, &finder->factors);
    stream_plan_note_try(&filter->backoff, has_listed);
    return has_listed;
}

enum listed_factors {
    NO_FACTORS,
    FACTORS_TO_SEARCH_AROUND,
    STARTS_TO_SEARCH_FROM
};

// Under --multiline, the factors of the rest of the pattern are tried against what its starts have
// cost.
static enum listed_factors list_factors(struct search *search, struct bytes text) {
    struct piece_finder *finder = search->finder;
    const struct span_reach *reach = finder->reach;
    const struct pattern *pattern = finder->plan->pattern;
    if (text.size < LEAST_PIECE_FOR_ENGINES || text.size >= LINE_UNSURE || pattern->rules ||
        !reach->is_known) {
        return NO_FACTORS;
    }
    const bool may_use_starts = pattern_is_multiline(pattern) && !search->is_last;
    const struct factor_question of_starts = {&pattern->tree, pattern->span_root, FACTORS_AT_START,
                                              COST_OF_SPANS, COST_OF_START};
    const struct factor_question of_front = {&reach->tree, reach->front, FACTORS_ANYWHERE,
                                             COST_OF_SPANS, COST_OF_FACTOR};
    const struct factor_question of_pattern = {&pattern->tree, pattern->root, FACTORS_ANYWHERE,
                                               COST_OF_SPANS, COST_OF_FACTOR};
    if (may_use_starts && finder->cost_of_starts > 0 && !reach->has_gap) {
        const struct factor_question of_rest = {&pattern->tree, pattern->root, FACTORS_AFTER_START,
                                                finder->cost_of_starts, COST_OF_MULTILINE_FACTOR};
        if (list_by(finder, &finder->of_rest, of_rest, text)) {
            return FACTORS_TO_SEARCH_AROUND;
        }
    }
    if (may_use_starts) {
        if (list_by(finder, &finder->of_starts, of_starts, text)) {
            return STARTS_TO_SEARCH_FROM;
        }
    }
    finder->cost_of_starts = 0;
    if (reach->has_gap) {
        search->has_front_factors = list_by(finder, &finder->of_front, of_front, text);
    }
    if (search->has_front_factors) {
        return FACTORS_TO_SEARCH_AROUND;
    }
    const bool has_factors = list_by(finder, &finder->of_pattern, of_pattern, text);
    return has_factors ? FACTORS_TO_SEARCH_AROUND : NO_FACTORS;
}

// Passes on the matches from the starts that have been listed, as offsets from `base`. It leaves
// the end of the piece, where a factor may be cut short, and all from an open start on.
static void search_from_starts(struct search *search, size_t base) {
    struct piece_finder *finder = search->finder;
    const struct prefilter *prefilter = finder->of_starts.prefilter;
    const size_t size = search->piece.size;
    struct start_search from_starts = {.spans = finder->spans,
                                       .piece = search->piece,
                                       .starts = u32_all(&finder->factors),
                                       .base = base,
                                       .at = search->at};
    const size_t uncut_end = size - MIN(size, finder->of_starts.longest_factor);
    from_starts.starts.count =
        u32_lower_bound(from_starts.starts, (uint32_t)(uncut_end - MIN(uncut_end, base)));
    struct span match;
    while (!search->has_stopped && start_search_next(&from_starts, &match)) {
        pass_on(search, &(struct piece_match){from_starts.at, match, 0});
        from_starts.at = search->at;
    }
    if (!search->has_stopped) {
        search->at = from_starts.is_stuck ? from_starts.at : MAX(search->at, uncut_end);
    }
    const double spent = (double)finder->factors.count * COST_OF_START +
                         (double)from_starts.bytes_read * COST_OF_BYTE_FROM_START +
                         (double)(size - search->at) * COST_OF_SPANS;
    finder->cost_of_starts = prefilter->cost + spent / (double)(size - base);
}

// Whether a long text is still all within the reach of its first start. Asking that first spares
// a copy of it.
static bool is_still_open(const struct search *search) {
    const struct pattern *pattern = search->finder->plan->pattern;
    if (!pattern_is_multiline(pattern) || pattern->rules || search->is_last ||
        search->piece.size < LONG_OPEN_TEXT) {
        return false;
    }
    struct start_search from_first = {.spans = search->finder->spans,
                                      .piece = search->piece,
                                      .starts = U32_VIEW(0),
                                      .base = first_start(search)};
    struct span match;
    return !start_search_next(&from_first, &match) && from_first.is_stuck;
}

size_t piece_finder_run(struct piece_finder *finder, struct line_piece of_line, size_t from,
                        struct match_consumer *consumer) {
    const struct bytes piece = of_line.text;
    struct search search = {.finder = finder,
                            .piece = piece,
                            .is_last = of_line.is_last,
                            .takes_empty = pattern_is_multiline(finder->plan->pattern),
                            .consumer = consumer,
                            .at = from};
    const size_t behind = finder->reach->behind;
    const size_t base = from - MIN(from, behind);
    if (is_still_open(&search)) {
        return from;
    }
    const enum listed_factors listed = list_factors(&search, bytes_from(piece, base));
    if (listed == STARTS_TO_SEARCH_FROM) {
        search_from_starts(&search, base);
    }
    if (listed != FACTORS_TO_SEARCH_AROUND) {
        search_up_to(&search, piece.size);
        return search.at;
    }
    for (size_t i = 0; i < finder->factors.count; i++) {
        const size_t factor = base + finder->factors.items[i];
        if (factor + behind < search.at) {
            continue;
        }
        if (!search_around(&search, factor)) {
            return search.at;
        }
    }
    if (ends_line(&search, piece.size)) {
        return piece.size;
    }
    skip_to_open_start(&search, piece.size);
    return search.at;
}
