#include "match/spans/span_finder.h"

#include "base/invariant.h"
#include "match/line_plan.h"

#include <stdlib.h>

void span_finder_init(struct span_finder *finder, const struct plan *plan,
                      struct backtracker_scratch *backtracker, size_t workers) {
    *finder = (struct span_finder){.plan = plan, .workers = workers, .backtracker = backtracker};
    if (plan->pattern->starts) {
        finder->starts = lazy_new(plan->pattern->starts, plan_memory(workers));
        finder->ends = lazy_new(plan->pattern->ends, plan_memory(workers));
    }
}

void span_finder_free(struct span_finder *finder) {
    if (finder->source) {
        finder->source->free(finder->source);
    }
    lazy_free(finder->starts);
    lazy_free(finder->ends);
    reverse_dfa_free(finder->dfa);
    free(finder->start_bits.items);
}

static uint64_t *clear_start_bits(struct span_finder *finder, struct bytes text) {
    finder->marked = text;
    VECTOR_RESERVE(&finder->start_bits, bits_words(text.size));
    return memset(finder->start_bits.items, 0, bits_words(text.size) * sizeof(uint64_t));
}

void span_finder_prepare(struct span_finder *finder, struct block block,
                         const struct spans *lines) {
    size_t bytes = 0;
    for (size_t i = 0; i < lines->count; i++) {
        bytes += lines->items[i].end - lines->items[i].start;
    }
    if (!finder->starts || !line_plan_wants_reverse_dfa(bytes)) {
        return;
    }
    finder->bytes_offered += bytes;
    if (!finder->dfa && plan_may_try_again(finder->last_try, finder->bytes_offered)) {
        const struct budget budget =
            line_plan_reverse_dfa_budget(finder->plan, finder->bytes_offered, finder->workers);
        finder->dfa = budget.work > 0 ? reverse_dfa_new(finder->plan, budget) : NULL;
        finder->last_try = plan_note_try(finder->bytes_offered, budget);
    }
    if (finder->dfa) {
        uint64_t *bits = clear_start_bits(finder, block.text);
        finder->is_prepared = reverse_dfa_run(finder->dfa, block, lines, bits);
    }
}

void span_finder_release(struct span_finder *finder) {
    finder->is_prepared = false;
}

static void mark_starts(struct span_finder *finder) {
    const struct bytes line = finder->line;
    struct lazy *lazy = finder->starts;
    const struct alphabet *alphabet = lazy->alphabet;
    uint64_t *bits = clear_start_bits(finder, line);
    lazy_state state = lazy_start(lazy, SIDE_EDGE);
    for (size_t at = line.size - 1; at > 0 && state != LAZY_DEAD;) {
        const size_t position = at;
        state = lazy_advance(lazy, state, alphabet_read_back(alphabet, line, &at));
        if (UNLIKELY(state >= LAZY_MARK)) {
            bits_set(bits, position);
            state -= LAZY_MARK;
        }
    }
    if (lazy_advance(lazy, state, SYMBOL_END) >= LAZY_MARK) {
        bits_set(bits, 0);
    }
}

// The line's first start at or after `from`, or SIZE_MAX.
SPECIALISED size_t next_start(const struct span_finder *finder, size_t from) {
    const size_t base = (size_t)(finder->line.data - finder->marked.data);
    uint64_t mask = UINT64_MAX << (base + from) % 64;
    for (size_t i = (base + from) / 64; i * 64 < base + finder->line.size; i++, mask = UINT64_MAX) {
        uint64_t word = finder->start_bits.items[i] & mask;
        if (word) {
            const size_t start = i * 64 + bits_pop(&word) - base;
            return start < finder->line.size ? start : SIZE_MAX;
        }
    }
    return SIZE_MAX;
}

SPECIALISED size_t longest_end(const struct span_finder *finder, size_t start) {
    const struct bytes line = finder->line;
    struct lazy *lazy = finder->ends;
    const struct alphabet *alphabet = lazy->alphabet;
    size_t at = start;
    const uint32_t before = start > 0 ? alphabet_read_back(alphabet, line, &at) : SYMBOL_END;
    lazy_state state = lazy_start(lazy, alphabet->sides[before]);
    size_t end = start;
    // The terminator leads to the dead state.
    for (at = start; state != LAZY_DEAD; state &= ~LAZY_MARK) {
        const size_t position = at;
        state = lazy_advance(lazy, state, alphabet_read(alphabet, line, &at));
        end = state >= LAZY_MARK ? position : end;
    }
    return end;
}

SPECIALISED struct span find_by_automata(const struct span_finder *finder, size_t from) {
    const size_t start = next_start(finder, from);
    return start == SIZE_MAX ? NO_MATCH : (struct span){start, longest_end(finder, start)};
}

static struct span find_by_backtracker(const struct span_finder *finder, size_t from) {
    const struct bytes line = bytes_slice(finder->line, 0, finder->line.size - 1);
    struct backtracker_scratch *scratch = finder->backtracker;
    struct span match;
    const bool found = scratch->backtracker->methods->find(scratch, line, from, &match);
    return found ? match : NO_MATCH;
}

SPECIALISED struct span find(const struct span_finder *finder, size_t from) {
    if (finder->source) {
        return finder->source->find(finder->source, from);
    }
    return finder->starts ? find_by_automata(finder, from) : find_by_backtracker(finder, from);
}

struct span span_finder_find(struct span_finder *finder, size_t from) {
    return find(finder, from);
}

static void begin_at(struct span_finder *finder, struct bytes line, size_t base) {
    finder->line = bytes_from(line, base);
    finder->base = base;
    finder->at = 0;
    if (finder->source) {
        finder->source->begin(finder->source, finder->line);
    }
    if (finder->starts && !finder->is_prepared) {
        mark_starts(finder);
    }
}

// A byte-order mark is passed over unless a match takes it in.
void span_finder_begin(struct span_finder *finder, struct bytes line, size_t bom_size) {
    finder->is_prepared &= bom_size == 0;
    begin_at(finder, line, 0);
    if (bom_size > 0) {
        struct span first;
        const bool found = span_finder_next(finder, &first);
        const bool in_bom = found && first.start < bom_size;
        begin_at(finder, line, in_bom ? 0 : bom_size);
    }
}

bool span_finder_next(struct span_finder *finder, struct span *match) {
    while (finder->at + 1 < finder->line.size) {
        const struct span found = find(finder, finder->at);
        if (found.start == SIZE_MAX) {
            break;
        }
        // A match lies ahead, and never takes in the terminator.
        ASSERT(finder->at <= found.start && found.start <= found.end &&
               found.end < finder->line.size);
        finder->at = MAX(found.end, found.start + 1);
        if (found.start < found.end) {
            *match = (struct span){finder->base + found.start, finder->base + found.end};
            return true;
        }
    }
    return false;
}
