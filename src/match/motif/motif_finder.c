#include "match/motif/motif_finder.h"

#include "automata/lazy.h"
#include "automata/perl_dfa.h"
#include "base/radix_sort.h"
#include "match/plan.h"

#include <stdlib.h>

// Runs of the DFA from different starts are compared at every multiple of this.
#define CHECKPOINT_DISTANCE 256
// Most runs end soon, and are not worth remembering.
#define SHORTEST_COMPARED_RUN (CHECKPOINT_DISTANCE / 8)

// What one general motif needs, made when it is first used.
struct motif_scratch {
    const struct pattern *owner; // or NULL
    struct lazy *ends;
    struct perl_dfa *perl_ends; // or NULL, until PCRE2 has reached a limit
    struct backtracker_scratch *backtracker;
};

struct motif_finder {
    const struct motif_set *motifs;
    size_t workers; // that share the memory
    size_t checkpoint_memory;
    struct motif_scratch *scratches;
    struct letter_bitmaps *bitmaps;
    struct gapped_memo memo;
    struct interner checkpoints;
    struct u32_list key;
    struct u64_list wakes; // from the index: each has a motif, and then the place of its factor
    struct u64_list spare_wakes;
    struct u32_list candidates; // the places of one motif's factors, from the first position
    struct hits found;
    struct u32_list firsts; // by sequence, for sorting
};

// The search for one motif in one scan.
struct motif_search {
    struct motif_finder *finder;
    const struct motif_request *request;
    const struct motif *motif;
    struct motif_scratch *scratch; // NULL unless the motif is general
    struct hit last;               // its `sequence` is the one in hand
    bool has_hit;                  // in the sequence in hand
    size_t next_start;             // every start before it has been tried
    size_t furthest_end;           // the last place where a match from the starts so far could end
    const char *error;
};

// The search of the index for one request.
struct index_search {
    struct motif_finder *finder;
    const struct motif_request *request;
};

void findings_free(struct findings *findings) {
    free(findings->hits.items);
    free(findings->postponed.items);
}

size_t motif_slice_size(const struct motif *motif, size_t sequence_size, size_t workers) {
    // Each slice may have to read on to the end, and a backtracker cannot be told where to stop.
    const size_t slices = motif->pattern->backtracker ? 1 : workers;
    return sequence_size / slices + 1;
}

struct motif_finder *motif_finder_new(const struct motif_set *motifs, enum simd simd,
                                      size_t workers) {
    struct motif_finder *finder = NEW(struct motif_finder);
    *finder = (struct motif_finder){
        .motifs = motifs,
        .workers = workers,
        .checkpoint_memory = plan_memory(workers),
        .scratches = allocate_zeroed(motifs->scratches, sizeof(struct motif_scratch)),
        .bitmaps = letter_bitmaps_new(simd)};
    return finder;
}

static void empty_scratch(struct motif_scratch *scratch) {
    lazy_free(scratch->ends);
    perl_dfa_free(scratch->perl_ends);
    backtracker_free_scratch(scratch->backtracker);
    *scratch = (struct motif_scratch){0};
}

void motif_finder_free(struct motif_finder *finder) {
    if (!finder) {
        return;
    }
    for (size_t i = 0; i < finder->motifs->scratches; i++) {
        empty_scratch(&finder->scratches[i]);
    }
    free(finder->scratches);
    letter_bitmaps_free(finder->bitmaps);
    free(finder->memo.failures);
    interner_free(&finder->checkpoints);
    free(finder->key.items);
    free(finder->wakes.items);
    free(finder->spare_wakes.items);
    free(finder->candidates.items);
    free(finder->found.items);
    free(finder->firsts.items);
    free(finder);
}

// Whether a run from an earlier start was in this state here. If so, this run can only end where
// that one did, which is no hit. Stopping is what keeps A.*C linear in the sequence.
static bool meets_earlier_run(const struct motif_search *search, lazy_state state, size_t at) {
    struct motif_finder *finder = search->finder;
    if (interner_memory(&finder->checkpoints) >
        finder->checkpoint_memory + search->request->sequences.text.size) {
        interner_clear(&finder->checkpoints);
    }
    finder->key.count = 0;
    u32_push(&finder->key, (uint32_t)(at / CHECKPOINT_DISTANCE));
    u32_append(&finder->key, lazy_subset(search->scratch->ends, state));
    const uint32_t known = interner_count(&finder->checkpoints);
    return intern(&finder->checkpoints, u32_all(&finder->key)) < known;
}

static size_t longest_end(const struct motif_search *search, size_t start) {
    const uint8_t *text = search->request->sequences.text.data;
    struct lazy *lazy = search->scratch->ends;
    const struct alphabet *alphabet = lazy->alphabet;
    lazy_state state = lazy_start(lazy, alphabet->sides[alphabet->of_byte[text[start - 1]]]);
    size_t end = NO_MATCH_END;
    // The newline leads to the dead state.
    for (size_t at = start; state != LAZY_DEAD; at++, state &= ~LAZY_MARK) {
        if (UNLIKELY(at % CHECKPOINT_DISTANCE == 0) && at - start >= SHORTEST_COMPARED_RUN) {
            if (meets_earlier_run(search, state, at)) {
                break;
            }
        }
        state = lazy_advance(lazy, state, alphabet->of_byte[text[at]]);
        end = state >= LAZY_MARK ? at : end;
    }
    return end;
}

// The end of the match that starts here, or NO_MATCH_END. The motif has no backtracker.
SPECIALISED size_t match_end(const struct motif_search *search, enum motif_kind kind,
                             size_t start) {
    const struct motif *motif = search->motif;
    const uint8_t *text = search->request->sequences.text.data;
    if (kind == MOTIF_GENERAL) {
        return longest_end(search, start);
    }
    if (kind == MOTIF_GAPPED) {
        return gapped_pattern_match(&motif->gapped, &search->finder->memo, text, start);
    }
    const bool matches = plain_pattern_is_at(&motif->plain, text + start);
    return matches ? start + motif->plain.length : NO_MATCH_END;
}

// Finds the first match that starts in a window of the sequence in hand, by trying each start.
SPECIALISED bool find_by_starts(const struct motif_search *search, enum motif_kind kind,
                                struct span window, struct span *match) {
    for (size_t start = window.start; start < window.end; start++) {
        const size_t end = match_end(search, kind, start);
        if (end != NO_MATCH_END) {
            *match = (struct span){start, end};
            return true;
        }
    }
    return false;
}

// The first start in the window from which a match could end past the last hit. A backtracker would
// read on to that hit's end from every start before it, which is quadratic.
static size_t first_useful_start(struct motif_search *search, struct span window) {
    for (; search->has_hit && window.start < window.end; window.start++) {
        const size_t end = longest_end(search, window.start);
        if (end != NO_MATCH_END) {
            search->furthest_end = MAX(search->furthest_end, end);
        }
        if (search->furthest_end > search->last.span.end) {
            break;
        }
    }
    return window.start;
}

// Tries each start of the window in turn.
static bool find_by_perl_dfa(struct motif_search *search, struct span window, struct span *match) {
    const struct sequences *sequences = &search->request->sequences;
    const struct span all = sequences->spans[search->last.sequence];
    const struct bytes line = bytes_slice(sequences->text, all.start, all.end + 1);
    struct perl_dfa **dfa = &search->scratch->perl_ends;
    if (!*dfa) {
        *dfa = perl_dfa_new(search->motif->pattern->perl_ends,
                            plan_motif_memory(search->finder->motifs, search->finder->workers));
    }
    for (size_t start = window.start; start < window.end; start++) {
        if (perl_dfa_match(*dfa, line, start - all.start, match)) {
            *match = (struct span){all.start + match->start, all.start + match->end};
            return match->start < window.end;
        }
    }
    return false;
}

// Finds the first match that starts in a window of the sequence in hand. Returns false if there is
// none. A failure of the backtracker that no automaton makes up for counts as none, and sets the
// search's error.
static bool find_by_backtracker(struct motif_search *search, struct span window,
                                struct span *match) {
    const struct sequences *sequences = &search->request->sequences;
    struct backtracker_scratch *scratch = search->scratch->backtracker;
    struct span seen = sequences->spans[search->last.sequence];
    if (search->motif->longest != UNBOUNDED) {
        seen.end = MIN(seen.end, window.end + search->motif->longest);
    } else if (search->scratch->ends) {
        window.start = first_useful_start(search, window);
    }
    if (window.start == window.end) {
        return false;
    }
    const struct bytes text = bytes_slice(sequences->text, seen.start, seen.end);
    if (!scratch->backtracker->methods->find(scratch, text, window.start - seen.start, match)) {
        const char *error = scratch->error;
        scratch->error = NULL;
        if (error && search->motif->pattern->perl_ends) {
            return find_by_perl_dfa(search, window, match);
        }
        search->error = error;
        return false;
    }
    *match = (struct span){seen.start + match->start, seen.start + match->end};
    return match->start < window.end;
}

// Finds the first match that starts in a window of the sequence in hand.
static bool find_match(struct motif_search *search, struct span window, struct span *match) {
    if (!search->scratch) {
        return search->motif->kind == MOTIF_PLAIN
                   ? find_by_starts(search, MOTIF_PLAIN, window, match)
                   : find_by_starts(search, MOTIF_GAPPED, window, match);
    }
    if (search->scratch->backtracker) {
        return find_by_backtracker(search, window, match);
    }
    return find_by_starts(search, MOTIF_GENERAL, window, match);
}

// Whether the sequence in hand is still to be searched.
static bool wants_more(const struct motif_search *search) {
    const bool has_enough = search->has_hit && search->request->wants_one;
    return !has_enough && !search->error;
}

// Tries the starts of a window that lie in the sequence in hand, and have not been tried.
static void try_window(struct motif_search *search, struct span window) {
    const struct span sequence = search->request->sequences.spans[search->last.sequence];
    window.start = MAX(MAX(window.start, sequence.start), search->next_start);
    window.end = MIN(window.end, sequence.end + 1);
    while (window.start < window.end && wants_more(search)) {
        struct span match;
        if (!find_match(search, window, &match)) {
            break;
        }
        if (!search->has_hit || match.end > MAX(search->last.span.end, match.start)) {
            search->last.span = match;
            search->has_hit = true;
            VECTOR_PUSH(&search->finder->found, search->last);
        }
        window.start = match.start + 1;
    }
    search->next_start = MAX(search->next_start, window.end);
}

// The sequence that holds a position, which is not before the sequence `first`. The steps double,
// because a frequent motif goes on in the next sequence, and a rare one may pass thousands.
static uint32_t sequence_at(const struct sequences *sequences, size_t first, size_t position) {
    size_t last = first;
    for (size_t step = 1; sequences->spans[last].end < position; step *= 2) {
        first = last + 1;
        last = MIN(last + step, sequences->count - 1);
    }
    while (first < last) {
        const size_t middle = first + (last - first) / 2;
        if (sequences->spans[middle].end < position) {
            first = middle + 1;
        } else {
            last = middle;
        }
    }
    return (uint32_t)first;
}

// Makes the sequence that holds a position the one in hand.
static void move_to(struct motif_search *search, size_t position) {
    const struct sequences *sequences = &search->request->sequences;
    if (sequences->spans[search->last.sequence].end < position) {
        search->last.sequence = sequence_at(sequences, search->last.sequence + 1, position);
        search->has_hit = false;
    }
}

static void try_near_candidates(struct motif_search *search) {
    const struct u32_list *candidates = &search->finder->candidates;
    const struct motif *motif = search->motif;
    for (size_t i = 0; i < candidates->count; i++) {
        const size_t position = search->request->positions.start + candidates->items[i];
        move_to(search, position);
        const struct span near = {position - MIN(position, motif->slack), position + 1};
        try_window(search, motif->longest == UNBOUNDED ? search->request->positions : near);
    }
}

static void try_everywhere(struct motif_search *search) {
    const struct motif_request *request = search->request;
    for (size_t i = 0; i < request->sequences.count; i++) {
        move_to(search, request->sequences.spans[i].start);
        try_window(search, request->positions);
    }
}

// The scratch of a general motif. Another motif that has had it loses it.
static struct motif_scratch *take_scratch(struct motif_finder *finder, const struct motif *motif) {
    const struct pattern *pattern = motif->pattern;
    struct motif_scratch *scratch = &finder->scratches[motif->scratch];
    if (scratch->owner == pattern) {
        return scratch;
    }
    empty_scratch(scratch);
    scratch->owner = pattern;
    scratch->backtracker = backtracker_new_scratch(pattern->backtracker);
    if (pattern->ends) {
        scratch->ends = lazy_new(pattern->ends, plan_motif_memory(finder->motifs, finder->workers));
    }
    return scratch;
}

// Searches for a motif near the finder's candidates, or else everywhere.
static void scan_motif(struct motif_finder *finder, const struct motif_request *request,
                       uint32_t index, bool has_candidates, struct findings *findings) {
    const struct motif *motif = &finder->motifs->items[index];
    struct motif_search search = {
        .finder = finder, .request = request, .motif = motif, .last.motif = index};
    if (motif->kind == MOTIF_GAPPED) {
        gapped_memo_renew(&finder->memo, &motif->gapped, request->sequences.text.size);
    } else if (motif->kind == MOTIF_GENERAL) {
        search.scratch = take_scratch(finder, motif);
    }
    if (interner_count(&finder->checkpoints) > 0) {
        interner_clear(&finder->checkpoints);
    }
    if (has_candidates) {
        try_near_candidates(&search);
    } else {
        try_everywhere(&search);
    }
    findings->error = search.error;
    findings->failed_motif = index;
}

// Notes a factor that the index has found. Where one hit is enough, a plain motif is tried at once,
// so that its hit ends the search of the sequence.
static size_t wake(void *self, uint32_t index, size_t position) {
    const struct index_search *search = self;
    const struct motif_request *request = search->request;
    struct motif_finder *finder = search->finder;
    const struct motif *motif = &finder->motifs->items[index];
    if (!request->wants_one || motif->kind != MOTIF_PLAIN) {
        const uint32_t place = (uint32_t)(position - request->positions.start);
        VECTOR_PUSH(&finder->wakes, u64_of_halves(index, place));
        return 0;
    }
    if (!plain_pattern_is_at(&motif->plain, request->sequences.text.data + position)) {
        return 0;
    }
    const struct hit hit = {.sequence = sequence_at(&request->sequences, 0, position),
                            .motif = index,
                            .span = {position, position + motif->plain.length}};
    VECTOR_PUSH(&finder->found, hit);
    return request->sequences.spans[hit.sequence].end;
}

// Replaces the finder's wakes, ordered by motif and place.
static void search_index(struct motif_finder *finder, const struct motif_request *request) {
    const struct kmer_index *index = &finder->motifs->index;
    const struct kmer_search search = {.text = request->sequences.text,
                                       .positions = request->positions,
                                       .motifs = request->motifs,
                                       .self = &(struct index_search){finder, request},
                                       .wake = wake};
    finder->wakes.count = 0;
    for (size_t i = 0; i < index->count; i++) {
        kmer_table_search(index->tables[i], &search);
    }
    radix_sort(&finder->wakes, &finder->spare_wakes);
}

// Makes candidates of a motif's wakes, which start at `next` if it has any. Returns where they end.
static size_t take_wakes(struct motif_finder *finder, uint32_t motif, size_t next) {
    const struct u64_list *wakes = &finder->wakes;
    finder->candidates.count = 0;
    for (; next < wakes->count && u64_high(wakes->items[next]) == motif; next++) {
        u32_push(&finder->candidates, u64_low(wakes->items[next]));
    }
    return next;
}

// Goes through the woken motifs and the unindexed ones together, in order.
static void scan_motifs(struct motif_finder *finder, const struct motif_request *request,
                        struct findings *findings) {
    const struct span positions = request->positions;
    const struct u64_list *wakes = &finder->wakes;
    const struct u32_view unindexed = u32_all(&finder->motifs->unindexed);
    size_t next_unindexed = u32_lower_bound(unindexed, (uint32_t)request->motifs.start);
    size_t next_wake = 0;
    bool is_loaded = false;
    while (!findings->error) {
        const uint32_t woken =
            next_wake < wakes->count ? u64_high(wakes->items[next_wake]) : UINT32_MAX;
        const uint32_t other =
            next_unindexed < unindexed.count ? unindexed.items[next_unindexed] : UINT32_MAX;
        const uint32_t index = MIN(woken, other);
        if (index >= request->motifs.end) {
            break;
        }
        next_wake = take_wakes(finder, index, next_wake);
        next_unindexed += index == other;

        const struct motif *motif = &finder->motifs->items[index];
        if (request->kind == REQUEST_SLICE && motif->longest == UNBOUNDED) {
            u32_push(&findings->postponed, index);
            continue;
        }
        const bool uses_bitmaps = motif->program.strings > 0;
        if (uses_bitmaps && !is_loaded) {
            letter_bitmaps_load(finder->bitmaps,
                                bytes_from(request->sequences.text, positions.start),
                                positions.end - positions.start);
            is_loaded = true;
        }
        if (uses_bitmaps) {
            letter_bitmaps_find(finder->bitmaps, &motif->program, &finder->candidates);
        }
        scan_motif(finder, request, index, uses_bitmaps || index == woken, findings);
    }
}

// A counting sort, which keeps the order by motif and start.
static void sort_by_sequence(struct motif_finder *finder, size_t sequences, struct hits *hits) {
    const struct hits *found = &finder->found;
    VECTOR_RESERVE(&finder->firsts, sequences + 1);
    uint32_t *firsts = memset(finder->firsts.items, 0, (sequences + 1) * sizeof *firsts);
    for (size_t i = 0; i < found->count; i++) {
        firsts[found->items[i].sequence + 1]++;
    }
    for (size_t i = 1; i < sequences; i++) {
        firsts[i] += firsts[i - 1];
    }
    hits->count = 0;
    VECTOR_RESERVE(hits, found->count);
    for (; hits->count < found->count; hits->count++) {
        const struct hit *hit = &found->items[hits->count];
        hits->items[firsts[hit->sequence]++] = *hit;
    }
}

void motif_finder_run(struct motif_finder *finder, const struct motif_request *request,
                      struct findings *findings) {
    finder->found.count = 0;
    findings->postponed.count = 0;
    findings->error = NULL;
    if (request->kind == REQUEST_POSTPONED) {
        scan_motif(finder, request, (uint32_t)request->motifs.start, false, findings);
    } else {
        search_index(finder, request);
        scan_motifs(finder, request, findings);
    }
    sort_by_sequence(finder, request->sequences.count, &findings->hits);
}
