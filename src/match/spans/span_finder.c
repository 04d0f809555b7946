#include "match/spans/span_finder.h"

#include "base/invariant.h"

#include "match/line_plan.h"

#include <stdlib.h>

// Whether lines suit the reverse DFA is judged by so many bytes, which are about two lines.
#define JUDGED_BYTES 200

void span_finder_init(struct span_finder *finder, const struct plan *plan,
                      struct backtracker_scratch *backtracker, size_t workers) {
    *finder = (struct span_finder){.plan = plan, .workers = workers, .backtracker = backtracker};
    const struct pattern *pattern = plan->pattern;
    if (!pattern->starts) {
        return;
    }
    finder->starts = lazy_new(pattern->starts, plan_memory(workers));
    if (pattern->perl_ends) {
        finder->perl_ends = perl_dfa_new(pattern->perl_ends, plan_memory(workers));
        finder->reads_starts = pattern->start_root == NODE_EMPTY ||
                               tree_node(&pattern->tree, pattern->start_root)->kind == NODE_SET;
    } else {
        finder->ends = lazy_new(pattern->ends, plan_memory(workers));
    }
}

void span_finder_free(struct span_finder *finder) {
    if (finder->source) {
        finder->source->free(finder->source);
    }
    lazy_free(finder->starts);
    lazy_free(finder->ends);
    perl_dfa_free(finder->perl_ends);
    reverse_dfa_free(finder->dfa);
    free(finder->of_block.items);
    free(finder->of_line.items);
}

static uint64_t *clear_marks(struct start_marks *marks, struct bytes text) {
    marks->text = text.data;
    VECTOR_RESERVE(marks, bits_words(text.size));
    return memset(marks->items, 0, bits_words(text.size) * sizeof(uint64_t));
}

static bool has_byte_symbols(const struct span_finder *finder, struct bytes text) {
    return alphabet_has_byte_symbols(finder->starts->alphabet, text, bytes_are_ascii(text));
}

// Judges by the start of the first lines.
static bool suits_reverse_dfa(const struct span_finder *finder, struct bytes block,
                              struct span lines) {
    return has_byte_symbols(
        finder, bytes_slice(block, lines.start, MIN(lines.end, lines.start + JUDGED_BYTES)));
}

void span_finder_prepare(struct span_finder *finder, struct block block,
                         const struct spans *lines) {
    size_t bytes = 0;
    for (size_t i = 0; i < lines->count; i++) {
        bytes += lines->items[i].end - lines->items[i].start;
    }
    if (!finder->starts || finder->reads_starts || !line_plan_wants_reverse_dfa(bytes)) {
        return;
    }
    finder->checks_lines =
        !alphabet_has_byte_symbols(finder->starts->alphabet, block.text, block.is_ascii);
    if (finder->checks_lines && !suits_reverse_dfa(finder, block.text, lines->items[0])) {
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
        reverse_dfa_run(finder->dfa, block.text, lines, clear_marks(&finder->of_block, block.text));
        finder->is_prepared = true;
    }
}

void span_finder_release(struct span_finder *finder) {
    finder->is_prepared = false;
}

static inline bool is_past_work_limit(const struct span_finder *finder) {
    return finder->perl_ends &&
           finder->starts->stepper.work + perl_dfa_work(finder->perl_ends) > finder->work_limit;
}

// Returns false if the automata have reached their limit of work.
static bool mark_line(struct span_finder *finder) {
    const struct bytes line = finder->line;
    struct lazy *lazy = finder->starts;
    const struct alphabet *alphabet = lazy->alphabet;
    uint64_t *bits = clear_marks(&finder->of_line, line);
    lazy_state state = lazy_start(lazy, SIDE_EDGE);
    for (size_t at = line.size - 1; at > 0 && state != LAZY_DEAD;) {
        const size_t position = at;
        const uint32_t symbol = alphabet_read_back(alphabet, line, &at);
        lazy_state next = lazy->table.items[state + symbol];
        if (UNLIKELY(next == LAZY_UNKNOWN)) {
            if (is_past_work_limit(finder)) {
                return false;
            }
            next = lazy_build_step(lazy, state, symbol);
        }
        if (UNLIKELY(next >= LAZY_MARK)) {
            bits_set(bits, position);
            next -= LAZY_MARK;
        }
        state = next;
    }
    if (lazy_advance(lazy, state, SYMBOL_END) >= LAZY_MARK) {
        bits_set(bits, 0);
    }
    return true;
}

// Returns false if the automata have reached their limit of work.
static inline bool mark_starts(struct span_finder *finder) {
    const bool is_marked =
        finder->is_prepared && (!finder->checks_lines || has_byte_symbols(finder, finder->line));
    finder->marks = is_marked ? &finder->of_block : &finder->of_line;
    if (is_marked || finder->reads_starts) {
        return true;
    }
    return mark_line(finder);
}

// The line's first start at or after `from`, or SIZE_MAX.
SPECIALISED size_t next_start(const struct span_finder *finder, size_t from) {
    const size_t base = (size_t)(finder->line.data - finder->marks->text);
    uint64_t mask = UINT64_MAX << (base + from) % 64;
    for (size_t i = (base + from) / 64; i * 64 < base + finder->line.size; i++, mask = UINT64_MAX) {
        uint64_t word = finder->marks->items[i] & mask;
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

// The same as next_start, for a finder that `reads_starts`.
static size_t read_to_start(const struct span_finder *finder, size_t from) {
    const struct pattern *pattern = finder->plan->pattern;
    const struct alphabet *alphabet = pattern->alphabet;
    const struct node *first = tree_node(&pattern->tree, pattern->start_root);
    const struct bytes line = finder->line;
    while (from < line.size && alphabet->decodes && utf8_is_continuation(line.data[from])) {
        from++;
    }
    while (from < line.size) {
        const size_t start = from;
        const uint32_t symbol = alphabet_read(alphabet, line, &from);
        if (first->kind != NODE_SET || alphabet_in_set(alphabet, first->set, symbol)) {
            return start;
        }
    }
    return SIZE_MAX;
}

static inline size_t next_perl_start(const struct span_finder *finder, size_t from) {
    return finder->reads_starts ? read_to_start(finder, from) : next_start(finder, from);
}

// A mark may be for a start whose lookbehind does not hold, so several may have to be tried.
static struct span find_by_perl_dfa(struct span_finder *finder, size_t from) {
    const uint32_t lead = finder->plan->pattern->characters_before_start;
    const struct alphabet *alphabet = finder->starts->alphabet;
    const size_t most_lead_bytes = (size_t)lead * (alphabet->decodes ? UTF8_MAX_LENGTH : 1);
    size_t mark = next_perl_start(finder, from - MIN(from, most_lead_bytes));
    for (; mark != SIZE_MAX; mark = next_perl_start(finder, mark + 1)) {
        size_t start = mark;
        for (uint32_t i = 0; i < lead; i++) {
            alphabet_read(alphabet, finder->line, &start);
        }
        struct span match;
        if (start >= from && perl_dfa_match(finder->perl_ends, finder->line, start, &match)) {
            finder->origin = start;
            return match;
        }
    }
    return NO_MATCH;
}

// Where PCRE2 reaches a limit, the automata take over the line, if there are any.
static struct span find_by_backtracker(struct span_finder *finder, size_t from) {
    const struct bytes line = bytes_slice(finder->line, 0, finder->line.size - 1);
    struct backtracker_scratch *scratch = finder->backtracker;
    struct span match;
    if (scratch->backtracker->methods->find(scratch, line, from, &match)) {
        finder->origin = scratch->match_origin;
        return match;
    }
    if (!scratch->error || !finder->plan->pattern->starts) {
        return NO_MATCH;
    }
    scratch->error = NULL;
    finder->work_limit = SIZE_MAX;
    finder->uses_automata = mark_starts(finder);
    return find_by_perl_dfa(finder, from);
}

SPECIALISED struct span find(struct span_finder *finder, size_t from) {
    if (finder->ends) {
        return find_by_automata(finder, from);
    }
    if (finder->source) {
        return finder->source->find(finder->source, from);
    }
    const bool uses_automata = finder->uses_automata && !is_past_work_limit(finder);
    return uses_automata ? find_by_perl_dfa(finder, from) : find_by_backtracker(finder, from);
}

struct span span_finder_find(struct span_finder *finder, size_t from) {
    const struct span match = find(finder, from);
    if (finder->source) {
        finder->origin = finder->source->origin;
    } else if (finder->ends) {
        finder->origin = match.start;
    }
    return match;
}

bool span_finder_stopped_early(const struct span_finder *finder) {
    return finder->perl_ends && finder->uses_automata && !is_past_work_limit(finder) &&
           perl_dfa_stop(finder->perl_ends) < finder->line.size;
}

static inline void begin_at(struct span_finder *finder, struct bytes line, size_t base) {
    finder->line = bytes_from(line, base);
    finder->base = base;
    finder->at = 0;
    finder->last_end = SIZE_MAX;
    if (finder->source) {
        finder->source->begin(finder->source, finder->line);
        return;
    }
    if (finder->backtracker) {
        finder->backtracker->has_new_text = true;
    }
    if (finder->perl_ends) {
        finder->bytes_seen += line.size;
        finder->work_limit = finder->backtracker ? plan_lazy_work(finder->bytes_seen) : SIZE_MAX;
    }
    if (finder->starts) {
        finder->uses_automata = mark_starts(finder);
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

// The offset after the character that starts at an offset of the line.
static size_t after_character(const struct span_finder *finder, size_t at) {
    const bool is_utf8 = finder->plan->pattern->options.syntax.encoding == ENCODING_UTF8;
    return at + (is_utf8 ? utf8_decode(bytes_from(finder->line, at)).length : 1);
}

bool span_finder_next_or_empty(struct span_finder *finder, struct span *match) {
    while (finder->at < finder->line.size) {
        const struct span found = span_finder_find(finder, finder->at);
        if (found.start == SIZE_MAX) {
            break;
        }
        const bool is_empty = found.start == found.end;
        const bool took_text = finder->origin < found.end;
        finder->at = took_text ? found.end : after_character(finder, found.end);
        if (!is_empty || found.end != finder->last_end) {
            finder->last_end = found.end;
            *match = (struct span){finder->base + found.start, finder->base + found.end};
            return true;
        }
    }
    return false;
}
