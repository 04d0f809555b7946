#include "match/lines/tail_finder.h"

#include "automata/frequencies.h"
#include "automata/lazy.h"
#include "base/u32_sort.h"
#include "match/line_plan.h"

#include <stdlib.h>

// Probes look no further back from the terminator.
#define LONGEST_PROBED_TAIL 64

struct tail_finder {
    const struct scans *scans;
    uint8_t terminator;
    struct nfa *nfa;
    struct lazy *lazy;
    // In both, the terminator is at the highest offset.
    struct probes of_tails; // for text in which each byte is a symbol
    struct probes of_lines; // for any text
};

// The bytes that a match may have at some distance before the terminator.
struct tail_byte {
    struct probe probe;
    double frequency;
};

static bool needs_line_end(const struct nfa *reversed) {
    const unsigned inside = ON_ANY & ~(ON(SIDE_EDGE) | ON(SIDE_CRLF));
    return reversed->liveness &&
           !(reversed->liveness[reversed->start] & assertion_between(inside, ON_ANY));
}

// Replaces the states by those after any one symbol, and notes which bytes that may be. Returns
// false if a match may be complete without it.
static bool take_any_symbol(struct stepper *stepper, struct u32_list *states,
                            uint8_t buckets[256]) {
    const struct nfa *nfa = stepper->nfa;
    struct u32_list takers = {0};
    bool may_end = false;
    for (unsigned pair = 0; pair < SIDE_COUNT * SIDE_COUNT; pair++) {
        may_end |=
            stepper_close(stepper, u32_all(states), false, pair / SIDE_COUNT, pair % SIDE_COUNT);
        u32_append(&takers, u32_all(&stepper->symbol_states));
    }
    takers.count = u32_sort_unique(takers.items, takers.count);
    states->count = 0;
    for (size_t i = 0; i < takers.count; i++) {
        const struct nfa_state *state = &nfa->states.items[takers.items[i]];
        u32_push(states, state->next);
        for (size_t byte = 0; byte < 256; byte++) {
            buckets[byte] |=
                alphabet_in_set(nfa->alphabet, state->value, nfa->alphabet->of_code[byte]);
        }
    }
    free(takers.items);
    return !may_end;
}

// Fills in the bytes from the last one backwards, and returns how many every match has.
static size_t find_tail_bytes(const struct tail_finder *finder,
                              const struct frequencies *frequencies, struct tail_byte *bytes) {
    struct u32_list states = {0};
    u32_push(&states, finder->nfa->start);
    size_t count = 0;
    for (; count < LONGEST_PROBED_TAIL; count++) {
        if (!take_any_symbol(&finder->lazy->stepper, &states, bytes[count].probe.buckets)) {
            break;
        }
        bytes[count].probe.offset = (uint32_t)count + 1;
        for (size_t byte = 0; byte < 256; byte++) {
            bytes[count].frequency +=
                bytes[count].probe.buckets[byte] ? frequencies->of_byte[byte] : 0;
        }
    }
    free(states.items);
    return count;
}

static int compare_frequencies(const void *left, const void *right) {
    const struct tail_byte *a = left;
    const struct tail_byte *b = right;
    return (a->frequency > b->frequency) - (a->frequency < b->frequency);
}

// Until the end, a probe's offset is its distance before the terminator.
static void choose_probes(struct tail_finder *finder, struct bytes sample) {
    struct frequencies frequencies;
    frequencies_measure(&frequencies, sample);
    struct tail_byte *bytes = allocate_zeroed(LONGEST_PROBED_TAIL, sizeof *bytes);
    const size_t count = find_tail_bytes(finder, &frequencies, bytes);
    qsort(bytes, count, sizeof *bytes, compare_frequencies);

    struct probes *probes = &finder->of_tails;
    *probes = finder->of_lines;
    uint32_t furthest = 0;
    double rate = frequencies.of_byte[finder->terminator];
    for (size_t i = 0; i < MIN(count, MOST_PROBES - 1) &&
                       line_plan_probe_pays(finder->scans->simd, rate * (1 - bytes[i].frequency));
         i++) {
        probes->each[probes->count++] = bytes[i].probe;
        furthest = MAX(furthest, bytes[i].probe.offset);
        rate *= bytes[i].frequency;
    }
    for (size_t i = 0; i < probes->count; i++) {
        probes->each[i].offset = furthest - probes->each[i].offset;
    }
    probes_finish(probes);
    free(bytes);
}

struct tail_finder *tail_finder_new(const struct plan *plan, struct bytes sample, size_t memory) {
    const struct pattern *pattern = plan->pattern;
    const bool has_inner_crlf =
        pattern->options.terminator != '\n' && pattern->alphabet->crlf != SYMBOL_END;
    if (!(pattern->tree.sides & ON(SIDE_EDGE)) || has_inner_crlf || nfa_has_items(pattern->nfa)) {
        return NULL;
    }
    struct nfa *nfa = nfa_new(&pattern->tree, pattern->root, pattern->alphabet, GOAL_TAIL);
    if (!needs_line_end(nfa)) {
        nfa_free(nfa);
        return NULL;
    }
    struct tail_finder *finder = NEW(struct tail_finder);
    finder->scans = plan->scans;
    finder->terminator = (uint8_t)pattern->options.terminator;
    finder->nfa = nfa;
    finder->lazy = lazy_new(nfa, memory);
    probes_init_for_byte(&finder->of_lines, finder->terminator);
    choose_probes(finder, sample);
    return finder;
}

void tail_finder_free(struct tail_finder *finder) {
    if (finder) {
        lazy_free(finder->lazy);
        nfa_free(finder->nfa);
        free(finder);
    }
}

// Whether a match ends at an offset, before a symbol of this side. Adds the bytes that it reads to
// *steps. The terminator before the line settles the run.
static bool match_ends_at(struct lazy *lazy, struct bytes text, size_t end, enum side after,
                          size_t *steps) {
    lazy_state state = lazy_start(lazy, after);
    size_t at = end;
    while (!lazy_is_settled(lazy, state)) {
        state = lazy_advance(lazy, state,
                             at > 0 ? alphabet_read_back(lazy->alphabet, text, &at) : SYMBOL_END);
    }
    *steps += end - at;
    return state == lazy_matched(lazy);
}

static bool line_matches(struct lazy *lazy, struct bytes text, size_t end, size_t *steps) {
    const bool ends_in_crlf =
        lazy->alphabet->crlf != SYMBOL_END && end > 0 && text.data[end - 1] == '\r';
    return match_ends_at(lazy, text, end, SIDE_EDGE, steps) ||
           (ends_in_crlf && match_ends_at(lazy, text, end - 1, SIDE_CRLF, steps));
}

double tail_finder_run(struct tail_finder *finder, struct block block, size_t from,
                       struct u32_list *line_ends) {
    struct lazy *lazy = finder->lazy;
    const struct bytes text = bytes_from(block.text, from);
    const bool can_probe = alphabet_has_byte_symbols(lazy->alphabet, text, block.is_ascii);
    const struct probes *probes = can_probe ? &finder->of_tails : &finder->of_lines;
    const double extra_before = lazy_extra_cost(lazy);
    size_t lines = 0;
    size_t steps = 0;
    size_t at = 0;
    for (uint64_t found = finder->scans->find(probes, text, &at); found;
         found = finder->scans->find(probes, text, &at)) {
        for (lines += bits_count(found); found;) {
            const size_t end = at + bits_pop(&found) - PROBE_WINDOW + probes->reach - 1;
            if (text.data[end] == finder->terminator && line_matches(lazy, text, end, &steps)) {
                u32_push(line_ends, (uint32_t)(from + end));
            }
        }
    }
    return (double)text.size * cost_of_probing(finder->scans->simd, probes->count) +
           (double)lines * COST_OF_FALSE_CANDIDATE + (double)steps * COST_OF_LAZY_DFA +
           lazy_extra_cost(lazy) - extra_before;
}
