#include "match/lines/prefilter.h"

#include <stdlib.h>

// Costs as in kernel.h: of confirming a candidate, and of finding the end of its line.
#define CANDIDATE_COST 10.0
#define COMPARISON_COST 6.0
#define LINE_END_COST 8.0
// Of hashing one position.
#define GRAM_COST 0.4
// Matches come in bursts, so the filter may overspend by what this much text would cost its rival.
#define SLACK_BYTES (32 * KIB)
// About what it takes to choose the probes again.
#define SHARPENING_COST 50e3

// One run over a block.
struct pass {
    struct prefilter *filter;
    struct lazy *lazy;
    size_t reach; // no match is longer, in bytes
    struct bytes text;
    struct u32_list *line_ends;
    size_t done;  // the end of the last line that has been decided
    double spent; // beyond the filter's own cost a byte
    double lazy_cost;
    double margin; // what it may spend so, a byte
    size_t false_candidates;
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

static void choose_probes(struct prefilter *filter, const struct frequencies *frequencies,
                          size_t least) {
    probe_filter_init(&filter->probed, filter->factors, frequencies, filter->scans, least);
    filter->cost = (double)(filter->probed.probes.count + 1) * filter->scans->probe_cost;
    filter->is_sharpest = filter->probed.probes.count < least;
}

// Returns false if neither way can find these factors.
static bool choose_method(struct prefilter *filter, const struct frequencies *frequencies) {
    const size_t count = factors_count(filter->factors);
    double expected = COST_IMPOSSIBLE;
    if (count <= MOST_PROBED_FACTORS) {
        choose_probes(filter, frequencies, 1);
        expected = filter->cost + filter->probed.rate * CANDIDATE_COST;
    }
    if (count > PROBE_BUCKETS && hash_filter_init(&filter->hashed, filter->factors)) {
        const double cost = GRAM_COST / filter->hashed.grams.stride;
        filter->hashes = cost < expected;
        filter->cost = filter->hashes ? cost : filter->cost;
    }
    return filter->hashes || count <= MOST_PROBED_FACTORS;
}

struct prefilter *prefilter_new(const struct plan *plan, struct bytes sample) {
    const struct pattern *pattern = plan->pattern;
    struct frequencies frequencies;
    frequencies_measure(&frequencies, sample);
    struct prefilter *filter = NEW(struct prefilter);
    filter->scans = plan->scans;
    filter->terminator = (uint8_t)pattern->options.terminator;
    filter->longest_match = tree_node(&pattern->tree, pattern->root)->longest;
    filter->factors =
        factors_new(&pattern->tree, pattern->root, pattern->options.terminator, &frequencies);
    if (!filter->factors || !choose_method(filter, &frequencies)) {
        prefilter_free(filter);
        return NULL;
    }
    add_stray_probes(filter);
    return filter;
}

void prefilter_free(struct prefilter *filter) {
    if (filter) {
        factors_free(filter->factors);
        hash_filter_free(&filter->hashed);
        free(filter->scratch.items);
        free(filter);
    }
}

static void report_line(struct pass *pass, size_t position, uint32_t flags) {
    const size_t end = bytes_find(pass->text, position, pass->filter->terminator);
    u32_push(pass->line_ends, (uint32_t)end | flags);
    pass->spent += LINE_END_COST;
    pass->done = end + 1;
}

// The part of the line that holds every match through this position, with the symbol after it.
static struct span surroundings(const struct pass *pass, size_t position) {
    const uint8_t terminator = pass->filter->terminator;
    size_t start = MAX(position - MIN(position, pass->reach), pass->done);
    const size_t limit = MIN(position + pass->reach + UTF8_MAX_LENGTH + 1, pass->text.size);
    for (size_t back = 1; back < UTF8_MAX_LENGTH && start > pass->done &&
                          utf8_is_continuation(pass->text.data[start]);
         back++) {
        start--;
    }
    start += bytes_after_last(bytes_from(pass->text, start), position - start, terminator);
    const size_t end =
        MIN(bytes_find(bytes_slice(pass->text, 0, limit), position, terminator) + 1, limit);
    return (struct span){start, end - alphabet_unfinished(pass->lazy->alphabet,
                                                          bytes_slice(pass->text, start, end))};
}

// A factor stands at this position.
static void judge(struct pass *pass, size_t position) {
    if (pass->filter->factors->exact) {
        report_line(pass, position, 0);
        return;
    }
    struct lazy *lazy = pass->lazy;
    const struct span part = surroundings(pass, position);
    size_t at = part.start;
    const uint32_t before =
        at > 0 ? alphabet_read_back(lazy->alphabet, pass->text, &at) : SYMBOL_END;
    const lazy_state state = lazy_run(lazy, lazy_start(lazy, lazy->alphabet->sides[before]),
                                      bytes_slice(pass->text, part.start, part.end));
    pass->spent += LINE_END_COST + (double)(part.end - part.start) * pass->lazy_cost;
    if (state == lazy_matched(lazy)) {
        report_line(pass, position, 0);
    } else if (pass->text.data[part.end - 1] == pass->filter->terminator) {
        pass->done = part.end;
    }
}

static bool can_afford(const struct pass *pass, size_t at) {
    return pass->spent <= pass->margin * (double)(at + SLACK_BYTES);
}

// These return the offset before which they have seen every factor.

static size_t run_probes(struct pass *pass) {
    const struct prefilter *filter = pass->filter;
    size_t at = 0;
    while (can_afford(pass, at)) {
        uint64_t candidates = filter->scans->find(&filter->probed.probes, pass->text, &at);
        if (!candidates) {
            return pass->text.size;
        }
        while (candidates) {
            const size_t position = at + bits_pop(&candidates) - PROBE_WINDOW;
            if (position < pass->done) {
                continue;
            }
            pass->spent += CANDIDATE_COST;
            if (probe_filter_confirms(&filter->probed, filter->factors, pass->text, position)) {
                judge(pass, position);
            } else {
                pass->false_candidates++;
            }
        }
        at = MAX(at, pass->done);
    }
    return MIN(at, pass->text.size);
}

static size_t run_grams(struct pass *pass) {
    struct prefilter *filter = pass->filter;
    const struct bytes text = pass->text;
    struct u32_list *found = &filter->scratch;
    uint8_t padded[2 * GRAM_OVERHANG] = {0};
    size_t at = 0;
    while (at < text.size && can_afford(pass, at)) {
        const size_t left = text.size - at;
        const bool last = left <= GRAM_OVERHANG;
        const size_t positions = last ? left : MIN(left - GRAM_OVERHANG, GRAM_STRETCH);
        const uint8_t *bytes = last ? memcpy(padded, text.data + at, left) : text.data + at;
        grams_find(&filter->hashed.grams, filter->scans, bytes, positions, found);
        hash_filter_prefetch(&filter->hashed, filter->factors, bytes, u32_all(found));
        size_t compared = 0;
        for (size_t i = 0; i < found->count; i++) {
            const size_t position = at + found->items[i];
            if (position >= pass->done &&
                hash_filter_confirms(&filter->hashed, filter->factors, text, position,
                                     bytes + found->items[i], &compared)) {
                judge(pass, position);
            }
        }
        pass->spent += (double)compared * COMPARISON_COST;
        at = MAX(at + positions, pass->done);
    }
    return at;
}

// Adds the lines that have a stray to the hits, as unsure.
static void add_strays(struct pass *pass) {
    struct prefilter *filter = pass->filter;
    struct u32_list *line_ends = pass->line_ends;
    struct u32_list *merged = &filter->scratch;
    size_t taken = 0;
    merged->count = 0;
    pass->line_ends = merged;
    pass->done = 0;
    uint64_t candidates = 0;
    for (size_t at = 0; (candidates = filter->scans->find(&filter->strays, pass->text, &at)) != 0;
         at = MAX(at, pass->done)) {
        while (candidates) {
            const size_t position = at + bits_pop(&candidates) - PROBE_WINDOW;
            if (position < pass->done ||
                !probes_test(&filter->strays, pass->text.data + position)) {
                continue;
            }
            for (; taken < line_ends->count && (line_ends->items[taken] & ~LINE_UNSURE) < position;
                 taken++) {
                u32_push(merged, line_ends->items[taken]);
            }
            report_line(pass, position, LINE_UNSURE);
            taken +=
                taken < line_ends->count && (line_ends->items[taken] & ~LINE_UNSURE) < pass->done;
        }
    }
    if (merged->count > 0) {
        for (; taken < line_ends->count; taken++) {
            u32_push(merged, line_ends->items[taken]);
        }
        line_ends->count = 0;
        u32_append(line_ends, u32_all(merged));
    }
}

// The sample may have been unlike the rest of the input, so the probes go by experience too.
static void sharpen(struct prefilter *filter, struct bytes seen, size_t false_candidates) {
    filter->waste = MAX(0, filter->waste + (double)false_candidates * CANDIDATE_COST -
                               (double)seen.size * filter->scans->probe_cost);
    if (filter->waste > SHARPENING_COST && !filter->is_sharpest) {
        struct frequencies frequencies;
        frequencies_measure(&frequencies, seen);
        choose_probes(filter, &frequencies, filter->probed.probes.count + 1);
        filter->waste = 0;
    }
}

size_t prefilter_run(struct prefilter *filter, struct lazy *lazy, struct block block, double rival,
                     struct u32_list *line_ends) {
    const size_t character = block.is_ascii || !lazy->alphabet->decodes ? 1 : UTF8_MAX_LENGTH;
    const size_t reach = MIN(filter->longest_match, block.text.size) * character;
    struct pass pass = {filter,
                        lazy,
                        reach,
                        block.text,
                        line_ends,
                        .lazy_cost = LAZY_COST * (character > 1 ? 2 : 1),
                        .margin = rival - filter->cost};
    const size_t seen = filter->hashes ? run_grams(&pass) : run_probes(&pass);
    const size_t done = bytes_after_last(block.text, seen, filter->terminator);
    sharpen(filter, bytes_slice(block.text, 0, seen), pass.false_candidates);
    if (filter->strays.count > 0 && !block.is_ascii) {
        pass.text.size = done;
        add_strays(&pass);
    }
    return done;
}
