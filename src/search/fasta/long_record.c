#include "search/fasta/long_record.h"

#include "search/fasta/hit_results.h"

#include <stdlib.h>

// A chunk of this search: one motif, and some of the positions where it may start.
struct slice {
    _Alignas(CACHE_LINE) struct motif_request request;
    struct hits hits;
    const char *error;
};

struct slice_search {
    const struct file_search *file;
    struct long_record *record;
    struct slice *slices;        // by slot
    struct motif_request latest; // of the slice that was claimed last
    struct hit last_hit;         // that was printed
};

// A motif's last slice takes in the position after the sequence, where an empty match may start.
static bool claim(void *self, size_t slot, struct chunk_share *share) {
    struct slice_search *search = self;
    const struct motif_set *motifs = search->file->plan->motifs;
    struct motif_request *request = &search->latest;
    const struct span sequence = request->sequences.spans[0];
    const bool motif_is_done = request->positions.end > sequence.end;
    if (motif_is_done) {
        request->motifs = (struct span){request->motifs.end, request->motifs.end + 1};
        request->positions.end = sequence.start;
    }
    if (request->motifs.end > motifs->count) {
        return false;
    }
    const size_t size = motif_slice_size(&motifs->items[request->motifs.start],
                                         sequence.end - sequence.start, search->file->loop.threads);
    const size_t start = request->positions.end;
    request->positions = (struct span){start, MIN(start + size, sequence.end + 1)};
    search->slices[slot].request = *request;

    // The residues are counted once, with the first motif.
    const size_t bytes = request->motifs.start == 0 ? request->positions.end - start : 0;
    *share = (struct chunk_share){.bytes = bytes, .end = search->record->end};
    return true;
}

static void work(void *self, size_t slot, struct chunk *chunk, struct matcher *matcher) {
    (void)chunk;
    const struct slice_search *search = self;
    struct slice *slice = &search->slices[slot];
    slice->error = motif_finder_run(matcher_motifs(matcher), &slice->request, &slice->hits);
}

// A slice does not know the hits of the slices before it, so it may repeat one. A hit must end past
// its motif's previous hit.
static void add_new_hits(struct slice_search *search, const struct hits *hits) {
    const struct records *records = search->record->records;
    for (size_t i = 0; i < hits->count; i++) {
        struct hit hit = hits->items[i];
        hit.sequence = (uint32_t)records->sequences.count - 1;
        if (hit.motif != search->last_hit.motif || hit.span.end > search->last_hit.span.end) {
            add_hit_results(&search->file->results, search->file->plan->motifs, records, &hit, 1);
            search->last_hit = hit;
        }
    }
}

static enum flow commit(void *self, size_t slot, const struct chunk *chunk,
                        struct matcher *matcher) {
    (void)chunk;
    (void)matcher;
    struct slice_search *search = self;
    struct long_record *record = search->record;
    const struct slice *slice = &search->slices[slot];
    record->has_hit |= slice->hits.count > 0;
    if (record->prints_hits) {
        add_new_hits(search, &slice->hits);
    }
    if (slice->error) {
        outcome_fail_fatally(search->file->outcome, slice->error);
        return FLOW_FAIL;
    }
    return record->has_hit && !record->prints_hits ? FLOW_STOP : FLOW_GO_ON;
}

enum flow search_long_record(const struct file_search *file, struct long_record *record) {
    const struct records *records = record->records;
    const struct span *sequence = &records->sequences.items[records->sequences.count - 1];
    struct chunk_loop loop = file->loop;
    if (!plan_shares_record(file->plan, sequence->end - sequence->start)) {
        loop.threads = 1;
    }
    const size_t slots = chunk_loop_slots(&loop);
    struct slice_search search = {
        .file = file,
        .record = record,
        .slices = allocate_cache_aligned(slots, sizeof(struct slice)),
        .latest = {
            .sequences = {.text = buffer_bytes(&records->text), .spans = sequence, .count = 1},
            .motifs = {0, 1},
            .positions = {0, sequence->start},
            .is_slice = true,
            .wants_one = !record->prints_hits}};
    const struct chunk_stages stages = {.self = &search,
                                        .claim = claim,
                                        .work = work,
                                        .commit = commit,
                                        .leaves_source_alone = true};
    const enum flow flow = chunk_loop_run(&loop, &stages);
    for (size_t slot = 0; slot < slots; slot++) {
        free(search.slices[slot].hits.items);
    }
    free(search.slices);
    // A stop at the first hit ends only this record, so the output has the last word.
    return flow == FLOW_STOP ? chunk_loop_keep_up(&loop, record->end) : flow;
}
