// Hits are printed motif by motif, but one pass over the record finds those of many motifs. So the
// search goes in rounds, each for a range of motifs and with two steps:
//
//   1. Each slice is searched for all the bounded motifs of the range. The hits of the range's
//      first motif are printed, and the others are held.
//   2. Each unbounded motif that the first step has postponed is searched for alone, in larger
//      slices. The held hits are printed before, between and after theirs.
//
// A round starts with all the motifs that are left, and so most records need only one. If it holds
// too many hits, or a backtracker fails, its range is cut short, and the rest is left to the next.
#include "search/fasta/long_record.h"

#include "base/radix_sort.h"
#include "search/fasta/hit_results.h"

#include <stdlib.h>

// A round may hold a hit for every so many residues. That takes about the record's own memory.
#define RESIDUES_PER_HELD_HIT 32
#define LEAST_HELD_HITS (64 * KIB)
#define MOST_HELD_HITS (1024 * MIB)
// In a smaller slice, over a fifth of what the letter bitmaps fill in would be their overlap.
#define SMALLEST_SLICE (4 * KIB)

// A chunk of this search: some motifs, and some of the positions where they may start.
struct slice {
    _Alignas(CACHE_LINE) struct motif_request request;
    struct findings findings;
};

struct slice_search {
    const struct file_search *file;
    const struct motif_set *motifs;
    struct long_record *record;
    struct span sequence;
    struct chunk_loop loop;
    struct slice *slices; // by slot

    // The range of the round. Commits lower its end, while claims read it.
    size_t first_motif;
    atomic_size_t end_motif;

    // For whichever worker is claiming.
    struct motif_request latest; // of the slice that was claimed last
    size_t next_postponed;

    // For whichever worker is committing.
    struct u32_list postponed; // complete after the first step
    struct hits held;
    struct u64_list order; // of the held hits: each has a motif, and then an index into `held`
    size_t next_held;      // in that order
    struct hit last_hit;   // that was printed
};

static size_t sequence_size(const struct slice_search *search) {
    return search->sequence.end - search->sequence.start;
}

// The last slice takes in the position after the sequence, where an empty match may start.
static bool has_claimed_last_slice(const struct slice_search *search) {
    return search->latest.positions.end > search->sequence.end;
}

static void claim_positions(struct slice_search *search, size_t slot, size_t size,
                            struct chunk_share *share) {
    struct motif_request *request = &search->latest;
    const size_t start = request->positions.end;
    request->positions = (struct span){start, MIN(start + size, search->sequence.end + 1)};
    search->slices[slot].request = *request;

    // The residues are counted once, in the first step of the first round.
    const bool is_first = request->kind == REQUEST_SLICE && search->first_motif == 0;
    *share = (struct chunk_share){.bytes = is_first ? request->positions.end - start : 0,
                                  .end = search->record->end};
}

static bool claim_for_range(void *self, size_t slot, struct chunk_share *share) {
    struct slice_search *search = self;
    if (has_claimed_last_slice(search)) {
        return false;
    }
    search->latest.motifs = (struct span){search->first_motif, atomic_load(&search->end_motif)};
    const size_t even_size = sequence_size(search) / search->loop.threads + 1;
    claim_positions(search, slot, MIN(MAX(even_size, SMALLEST_SLICE), BITMAP_POSITIONS), share);
    return true;
}

static bool claim_for_postponed(void *self, size_t slot, struct chunk_share *share) {
    struct slice_search *search = self;
    struct motif_request *request = &search->latest;
    if (has_claimed_last_slice(search)) {
        if (search->next_postponed == search->postponed.count) {
            return false;
        }
        const size_t motif = search->postponed.items[search->next_postponed++];
        request->motifs = (struct span){motif, motif + 1};
        request->positions.end = search->sequence.start;
    }
    const struct motif *motif = &search->motifs->items[request->motifs.start];
    const size_t size = motif_slice_size(motif, sequence_size(search), search->loop.threads);
    claim_positions(search, slot, size, share);
    return true;
}

static void work(void *self, size_t slot, struct chunk *chunk, struct matcher *matcher) {
    (void)chunk;
    const struct slice_search *search = self;
    struct slice *slice = &search->slices[slot];
    motif_finder_run(matcher_motifs(matcher), &slice->request, &slice->findings);
}

// A slice does not know the hits of the slices before it, so it may repeat one. A hit must end past
// its motif's previous hit.
static void print_if_new(struct slice_search *search, struct hit hit) {
    const struct records *records = search->record->records;
    hit.sequence = (uint32_t)records->sequences.count - 1;
    if (hit.motif != search->last_hit.motif || hit.span.end > search->last_hit.span.end) {
        add_hit_results(&search->file->results, search->motifs, records, &hit, 1);
        search->last_hit = hit;
    }
}

static void order_held_hits(struct slice_search *search) {
    struct u64_list spare = {0};
    search->order.count = 0;
    for (uint32_t i = 0; i < search->held.count; i++) {
        VECTOR_PUSH(&search->order, u64_of_halves(search->held.items[i].motif, i));
    }
    radix_sort(&search->order, &spare);
    free(spare.items);
    search->next_held = 0;
}

static void print_held_hits_before(struct slice_search *search, size_t motif) {
    for (; search->next_held < search->order.count; search->next_held++) {
        const uint64_t next = search->order.items[search->next_held];
        if (u64_high(next) >= motif) {
            break;
        }
        print_if_new(search, search->held.items[u64_low(next)]);
    }
}

// Leaves a motif, and all after it, to a later round.
static void end_range_at(struct slice_search *search, size_t motif) {
    size_t kept = 0;
    for (size_t i = 0; i < search->held.count; i++) {
        if (search->held.items[i].motif < motif) {
            search->held.items[kept++] = search->held.items[i];
        }
    }
    search->held.count = kept;
    atomic_store(&search->end_motif, motif);
}

// If too many hits are held after so many residues, keeps the motifs that at their rate so far
// would fill three quarters of the room by the end of the record.
static void limit_held_hits(struct slice_search *search, size_t residues) {
    const size_t earned = sequence_size(search) / RESIDUES_PER_HELD_HIT;
    const size_t room = MIN(MAX(earned, LEAST_HELD_HITS), MOST_HELD_HITS);
    if (search->held.count > room) {
        const double share_done = (double)residues / (double)(sequence_size(search) + 1);
        order_held_hits(search);
        const size_t first_dropped = (size_t)((double)room * 0.75 * share_done);
        end_range_at(search, u64_high(search->order.items[first_dropped]));
    }
}

// What follows a slice whose hits have been dealt with. The error may be NULL.
static enum flow flow_after(const struct slice_search *search, const char *error) {
    if (error) {
        outcome_fail_fatally(search->file->outcome, error);
        return FLOW_FAIL;
    }
    return search->record->has_hit && !search->record->prints_hits ? FLOW_STOP : FLOW_GO_ON;
}

static enum flow commit_for_range(void *self, size_t slot, const struct chunk *chunk,
                                  struct matcher *matcher) {
    (void)chunk;
    (void)matcher;
    struct slice_search *search = self;
    const struct slice *slice = &search->slices[slot];
    const struct findings *findings = &slice->findings;
    // An error is reported in its motif's own round, after the hits that come before it.
    const bool fails_now = findings->error && findings->failed_motif == search->first_motif;
    if (findings->error && !fails_now && findings->failed_motif < atomic_load(&search->end_motif)) {
        end_range_at(search, findings->failed_motif);
    }
    search->record->has_hit |= findings->hits.count > 0;
    const size_t end_motif = atomic_load(&search->end_motif);
    for (size_t i = 0; i < findings->hits.count && search->record->prints_hits; i++) {
        const struct hit hit = findings->hits.items[i];
        if (hit.motif == search->first_motif) {
            print_if_new(search, hit);
        } else if (hit.motif < end_motif) {
            VECTOR_PUSH(&search->held, hit);
        }
    }
    limit_held_hits(search, slice->request.positions.end - search->sequence.start);
    if (findings->postponed.count > 0) {
        u32_merge(&search->postponed, u32_all(&findings->postponed));
    }
    return flow_after(search, fails_now ? findings->error : NULL);
}

static enum flow commit_for_postponed(void *self, size_t slot, const struct chunk *chunk,
                                      struct matcher *matcher) {
    (void)chunk;
    (void)matcher;
    struct slice_search *search = self;
    const struct slice *slice = &search->slices[slot];
    const struct hits *hits = &slice->findings.hits;
    print_held_hits_before(search, slice->request.motifs.start);
    search->record->has_hit |= hits->count > 0;
    for (size_t i = 0; i < hits->count && search->record->prints_hits; i++) {
        print_if_new(search, hits->items[i]);
    }
    return flow_after(search, slice->findings.error);
}

static enum flow run_round(struct slice_search *search) {
    atomic_store(&search->end_motif, search->motifs->count);
    search->held.count = 0;
    search->postponed.count = 0;
    search->latest.kind = REQUEST_SLICE;
    search->latest.positions.end = search->sequence.start;
    struct chunk_stages stages = {.self = search,
                                  .claim = claim_for_range,
                                  .work = work,
                                  .commit = commit_for_range,
                                  .leaves_source_alone = true};
    enum flow flow = chunk_loop_run(&search->loop, &stages);
    if (flow != FLOW_GO_ON) {
        return flow;
    }

    const size_t end_motif = atomic_load(&search->end_motif);
    order_held_hits(search);
    search->postponed.count = u32_lower_bound(u32_all(&search->postponed), (uint32_t)end_motif);
    if (search->postponed.count > 0) {
        search->next_postponed = 0;
        search->latest.kind = REQUEST_POSTPONED;
        stages.claim = claim_for_postponed;
        stages.commit = commit_for_postponed;
        flow = chunk_loop_run(&search->loop, &stages);
    }
    if (flow != FLOW_GO_ON) {
        return flow;
    }
    print_held_hits_before(search, end_motif);
    search->first_motif = end_motif;
    return chunk_loop_keep_up(&search->loop, search->record->end);
}

enum flow search_long_record(const struct file_search *file, struct long_record *record) {
    const struct records *records = record->records;
    const struct span *sequence = &records->sequences.items[records->sequences.count - 1];
    struct slice_search search = {
        .file = file,
        .motifs = file->plan->motifs,
        .record = record,
        .sequence = *sequence,
        .loop = file->loop,
        .latest = {
            .sequences = {.text = buffer_bytes(&records->text), .spans = sequence, .count = 1},
            .wants_one = !record->prints_hits}};
    search.loop.threads =
        plan_threads_for_record(file->plan, sequence_size(&search), file->loop.threads);
    const size_t slots = chunk_loop_slots(&search.loop);
    search.slices = allocate_cache_aligned(slots, sizeof(struct slice));

    enum flow flow = FLOW_GO_ON;
    while (flow == FLOW_GO_ON && search.first_motif < search.motifs->count) {
        flow = run_round(&search);
    }

    for (size_t slot = 0; slot < slots; slot++) {
        findings_free(&search.slices[slot].findings);
    }
    free(search.slices);
    free(search.postponed.items);
    free(search.held.items);
    free(search.order.items);
    // A stop at the first hit ends only this record, so the search goes on unless the output stops
    // it.
    return flow == FLOW_STOP ? chunk_loop_keep_up(&search.loop, record->end) : flow;
}
