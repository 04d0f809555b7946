#include "match/lines/prefilter.h"

#include "base/u32_sort.h"
#include "kernel/candidates.h"

#include <stdlib.h>

// One run of a prefilter over a block.
struct block_search {
    struct prefilter *filter;
    struct lazy *lazy;
    size_t reach; // no match is longer, in bytes
    struct bytes text;
    struct u32_list *line_ends;
    size_t done;      // the end of the last line that has been decided
    double spent;     // on candidates
    double saving;    // on a byte that has no candidate
    double lazy_cost; // a byte
    size_t candidates;
    size_t false_candidates;
    struct u32_list *offsets; // if not NULL, factors are only listed here
    double cost_of_factor;    // that is listed
};

static void add_stray_probes(struct prefilter *filter) {
    const struct byte_set *bytes = filter->factors->stray_bytes;
    if (byte_set_size(&bytes[0]) == 0) {
        return;
    }
    filter->strays.count = COUNT_OF(filter->factors->stray_bytes);
    for (uint32_t i = 0; i < filter->strays.count; i++) {
        filter->strays.each[i].offset = i;
        for (size_t byte = 0; byte < 256; byte++) {
            filter->strays.each[i].buckets[byte] = bits_test(bytes[i].words, byte);
        }
    }
    probes_finish(&filter->strays);
}

// Takes at least `least` probes, if the factors are that long.
static void choose_probes(struct prefilter *filter, const struct frequencies *frequencies,
                          size_t least) {
    probe_filter_init(&filter->probed, filter->factors, frequencies, filter->scans->simd, least);
    filter->cost = cost_of_probing(filter->scans->simd, filter->probed.probes.count);
    filter->has_every_probe = filter->probed.probes.count < least;
}

// Builds the filters that the plan considers, and returns the one that it chooses.
static enum prefilter_kind build_filters(struct prefilter *filter,
                                         const struct frequencies *frequencies) {
    const size_t count = factors_count(filter->factors);
    struct prefilter_options options = {.simd = filter->scans->simd};
    if (line_plan_considers_probes(count)) {
        choose_probes(filter, frequencies, 1);
        options.probes = filter->probed.probes.count;
        options.candidate_rate = filter->probed.rate;
    }
    if (line_plan_considers_hashes(count)) {
        const bool can_hash = hash_filter_init(&filter->hashed, filter->factors);
        options.hash_stride = can_hash ? filter->hashed.grams.stride : 0;
    }
    return line_plan_choose_prefilter(options);
}

struct prefilter *prefilter_of_node(const struct plan *plan, const struct tree *tree, node_id root,
                                    enum factor_place place, struct bytes sample) {
    const int terminator = plan->pattern->options.terminator;
    struct frequencies frequencies;
    frequencies_measure(&frequencies, sample);
    struct prefilter *filter = NEW(struct prefilter);
    filter->scans = plan->scans;
    filter->terminator = (uint8_t)terminator;
    const struct node *node = tree_node(tree, root);
    filter->longest_match = node->has_lookarounds ? UNBOUNDED : node->longest;
    filter->factors = factors_new(tree, root, place, terminator, &frequencies);
    const enum prefilter_kind kind =
        filter->factors ? build_filters(filter, &frequencies) : PREFILTER_NONE;
    filter->lists_starts = place == FACTORS_AT_START;
    if (kind == PREFILTER_NONE || (kind == PREFILTER_HASHES && filter->lists_starts)) {
        prefilter_free(filter);
        return NULL;
    }
    if (kind == PREFILTER_HASHES) {
        filter->hashes = true;
        filter->cost = cost_of_hashing(filter->hashed.grams.stride);
    }

    add_stray_probes(filter);
    return filter;
}

struct prefilter *prefilter_new(const struct plan *plan, struct bytes sample) {
    const struct pattern *pattern = plan->pattern;
    struct prefilter *filter =
        prefilter_of_node(plan, &pattern->tree, pattern->root, FACTORS_ANYWHERE, sample);
    if (filter && pattern->has_wider_root) {
        filter->factors->exact = false;
    }
    return filter;
}

void prefilter_free(struct prefilter *filter) {
    if (filter) {
        factors_free(filter->factors);
        hash_filter_free(&filter->hashed);
        free(filter->temporary.items);
        free(filter);
    }
}

static void report_line(struct block_search *search, size_t position, uint32_t flags) {
    const size_t end = bytes_find(search->text, position, search->filter->terminator);
    u32_push(search->line_ends, (uint32_t)end | flags);
    search->spent += COST_OF_LINE_END;
    search->done = end + 1;
}

// The part of the line that holds every match through this position, with the symbol after it.
static struct span surroundings(const struct block_search *search, size_t position) {
    const struct bytes text = search->text;
    const uint8_t terminator = search->filter->terminator;
    size_t start = MAX(position - MIN(position, search->reach), search->done);
    const size_t earliest = MAX(start - MIN(start, UTF8_MAX_LENGTH - 1), search->done);
    while (start > earliest && utf8_is_continuation(text.data[start])) {
        start--;
    }
    start += bytes_after_last(bytes_from(text, start), position - start, terminator);

    const size_t limit = MIN(position + search->reach + UTF8_MAX_LENGTH + 1, text.size);
    const size_t line_end = bytes_find(bytes_slice(text, 0, limit), position, terminator);
    const size_t end = MIN(line_end + 1, limit);
    const size_t unfinished =
        alphabet_unfinished(search->lazy->alphabet, bytes_slice(text, start, end));
    return (struct span){start, end - unfinished};
}

// Given that a factor stands at this position, reports the line if a match runs through it.
static void check_factor(struct block_search *search, size_t position) {
    if (search->offsets) {
        u32_push(search->offsets, (uint32_t)position);
        search->spent += search->cost_of_factor;
        return;
    }
    if (search->filter->factors->exact) {
        report_line(search, position, 0);
        return;
    }
    struct lazy *lazy = search->lazy;
    const struct span part = surroundings(search, position);
    size_t at = part.start;
    const uint32_t before =
        at > 0 ? alphabet_read_back(lazy->alphabet, search->text, &at) : SYMBOL_END;
    const lazy_state state = lazy_run(lazy, lazy_start(lazy, lazy->alphabet->sides[before]),
                                      bytes_slice(search->text, part.start, part.end));
    search->spent += COST_OF_LINE_END + (double)(part.end - part.start) * search->lazy_cost;
    if (state == lazy_matched(lazy) || state == LAZY_UNKNOWN) {
        report_line(search, position, state == LAZY_UNKNOWN ? LINE_UNSURE : 0);
    } else if (search->text.data[part.end - 1] == search->filter->terminator) {
        search->done = part.end;
    }
}

// Lists the start of each factor that stands at a candidate position. Returns whether any does.
static bool list_starts(struct block_search *search, size_t position) {
    const struct prefilter *filter = search->filter;
    bool has_any = false;
    for (size_t i = 0; i < factors_count(filter->factors); i++) {
        if (probe_filter_has_factor(&filter->probed, filter->factors, i, search->text, position)) {
            check_factor(search, position - filter->probed.anchors[i]);
            has_any = true;
        }
    }
    return has_any;
}

static bool can_afford(const struct block_search *search, size_t at) {
    return line_plan_prefilter_goes_on(search->spent, search->saving, at);
}

SPECIALISED void check_candidate(struct block_search *search, size_t position) {
    const struct prefilter *filter = search->filter;
    search->candidates++;
    if (position < search->done) {
        return;
    }
    search->spent += COST_OF_CANDIDATE;
    if (UNLIKELY(filter->lists_starts)) {
        search->false_candidates += !list_starts(search, position);
    } else if (probe_filter_confirms(&filter->probed, filter->factors, search->text, position)) {
        check_factor(search, position);
    } else {
        search->false_candidates++;
    }
}

// find_candidates, list_candidates and run_probes each return the offset before which they have
// seen every factor.

static size_t find_candidates(struct block_search *search) {
    const struct prefilter *filter = search->filter;
    size_t at = 0;
    while (can_afford(search, at)) {
        uint64_t candidates = filter->scans->find(&filter->probed.probes, search->text, &at);
        if (!candidates) {
            return search->text.size;
        }
        while (candidates) {
            check_candidate(search, at + bits_pop(&candidates) - PROBE_WINDOW);
        }
        at = MAX(at, search->done);
    }
    return MIN(at, search->text.size);
}

static size_t list_candidates(struct block_search *search) {
    struct prefilter *filter = search->filter;
    struct u32_list *candidates = &filter->temporary;
    size_t at = 0;
    while (at < search->text.size && can_afford(search, at)) {
        candidates->count = 0;
        at = candidates_list(filter->scans, &filter->probed.probes, search->text, at, candidates);
        for (size_t i = 0; i < candidates->count; i++) {
            check_candidate(search, candidates->items[i]);
        }
        at = MAX(at, search->done);
    }
    return at;
}

static size_t run_probes(struct block_search *search) {
    struct prefilter *filter = search->filter;
    const size_t seen =
        filter->lists_candidates ? list_candidates(search) : find_candidates(search);
    filter->lists_candidates = line_plan_lists_candidates(search->candidates, seen);
    return seen;
}

// Returns the offset before which the hash filter has seen every factor.
static size_t run_hashes(struct block_search *search) {
    struct prefilter *filter = search->filter;
    const struct bytes text = search->text;
    struct u32_list *found = &filter->temporary;
    uint8_t padded[2 * GRAM_OVERHANG] = {0};
    size_t at = 0;
    while (at < text.size && can_afford(search, at)) {
        const size_t left = text.size - at;
        const bool last = left <= GRAM_OVERHANG;
        const size_t positions = last ? left : MIN(left - GRAM_OVERHANG, GRAM_SEGMENT_SIZE);
        const uint8_t *bytes = text.data + at;
        if (last) {
            memcpy(padded, bytes, left);
            bytes = padded;
        }
        grams_find(&filter->hashed.grams, filter->scans, bytes, positions, found);
        hash_filter_prefetch(&filter->hashed, filter->factors, bytes, u32_all(found));
        size_t compared = 0;
        for (size_t i = 0; i < found->count; i++) {
            const size_t position = at + found->items[i];
            if (position < search->done) {
                continue;
            }
            if (hash_filter_confirms(&filter->hashed, filter->factors, text, position,
                                     bytes + found->items[i], &compared)) {
                check_factor(search, position);
            }
        }
        search->spent += (double)compared * COST_OF_COMPARISON;
        at = MAX(at + positions, search->done);
    }
    return at;
}

// Moves the line ends that lie before an offset off the front of a list, and onto another.
static inline void move_line_ends(struct u32_view *from, size_t before, struct u32_list *to) {
    for (; from->count > 0 && (from->items[0] & ~LINE_UNSURE) < before; from->count--) {
        u32_push(to, *from->items++);
    }
}

// Adds each line that has a stray to the list, as unsure, in place of any end that it has there.
static void add_strays(struct block_search *search) {
    struct prefilter *filter = search->filter;
    struct u32_list *line_ends = search->line_ends;
    struct u32_list *merged = &filter->temporary;
    struct u32_view unmerged = u32_all(line_ends);
    merged->count = 0;
    search->line_ends = merged;
    search->done = 0;
    size_t at = 0;
    uint64_t candidates = filter->scans->find(&filter->strays, search->text, &at);
    while (candidates) {
        const size_t position = at + bits_pop(&candidates) - PROBE_WINDOW;
        if (position >= search->done &&
            probes_test(&filter->strays, search->text.data + position)) {
            move_line_ends(&unmerged, position, merged);
            report_line(search, position, LINE_UNSURE);
            if (unmerged.count > 0 && (unmerged.items[0] & ~LINE_UNSURE) < search->done) {
                unmerged = (struct u32_view){unmerged.items + 1, unmerged.count - 1};
            }
        }
        if (!candidates) {
            at = MAX(at, search->done);
            candidates = filter->scans->find(&filter->strays, search->text, &at);
        }
    }
    if (merged->count > 0) {
        u32_append(merged, unmerged);
        line_ends->count = 0;
        u32_append(line_ends, u32_all(merged));
    }
}

// The sample may have been unlike the text that followed, so false candidates count too.
static void add_probe_if_needed(struct prefilter *filter, struct bytes seen,
                                size_t false_candidates) {
    filter->waste =
        line_plan_probe_waste(filter->waste, filter->scans->simd, false_candidates, seen.size);
    if (line_plan_wants_another_probe(filter->waste) && !filter->has_every_probe) {
        struct frequencies frequencies;
        frequencies_measure(&frequencies, seen);
        choose_probes(filter, &frequencies, filter->probed.probes.count + 1);
        filter->waste = 0;
    }
}

size_t prefilter_run(struct prefilter *filter, struct lazy *lazy, struct block block,
                     double cost_to_beat, struct u32_list *line_ends) {
    const bool decodes = !block.is_ascii && lazy->alphabet->decodes;
    const size_t longest_character = decodes ? UTF8_MAX_LENGTH : 1;
    struct block_search search = {
        .filter = filter,
        .lazy = lazy,
        .reach = MIN(filter->longest_match, block.text.size) * longest_character,
        .text = block.text,
        .line_ends = line_ends,
        .saving = cost_to_beat - filter->cost,
        .lazy_cost = decodes ? COST_OF_LAZY_DFA * LAZY_DECODING_MULTIPLIER : COST_OF_LAZY_DFA};
    const size_t seen = filter->hashes ? run_hashes(&search) : run_probes(&search);
    const size_t done = bytes_after_last(block.text, seen, filter->terminator);
    add_probe_if_needed(filter, bytes_slice(block.text, 0, seen), search.false_candidates);
    if (filter->strays.count > 0 && !block.is_ascii) {
        search.text.size = done;
        add_strays(&search);
    }
    return done;
}

static void list_strays(struct block_search *search) {
    const struct prefilter *filter = search->filter;
    size_t at = 0;
    uint64_t candidates = filter->scans->find(&filter->strays, search->text, &at);
    while (candidates && can_afford(search, search->text.size)) {
        check_factor(search, at + bits_pop(&candidates) - PROBE_WINDOW);
        if (!candidates) {
            candidates = filter->scans->find(&filter->strays, search->text, &at);
        }
    }
}

bool prefilter_list(struct prefilter *filter, struct bytes text, double cost_to_beat,
                    double cost_of_factor, struct u32_list *offsets) {
    struct block_search search = {.filter = filter,
                                  .text = text,
                                  .saving = cost_to_beat - filter->cost,
                                  .offsets = offsets,
                                  .cost_of_factor = cost_of_factor};
    offsets->count = 0;
    const size_t seen = filter->hashes ? run_hashes(&search) : run_probes(&search);
    add_probe_if_needed(filter, bytes_slice(text, 0, seen), search.false_candidates);
    if (seen == text.size && filter->strays.count > 0 && !filter->scans->census(text).is_ascii) {
        const size_t count_before = offsets->count;
        list_strays(&search);
        if (filter->lists_starts && offsets->count > count_before) {
            return false;
        }
        offsets->count = u32_sort_unique(offsets->items, offsets->count);
    } else if (filter->lists_starts && !u32_is_increasing(u32_all(offsets))) {
        offsets->count = u32_sort_unique(offsets->items, offsets->count);
    }
    return seen == text.size && can_afford(&search, text.size);
}
