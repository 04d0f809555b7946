// A chunk is some whole records, which a worker searches for every motif, or tests for membership.
//
// When the last record of a chunk is long, the loop over chunks ends there. That record is dealt
// with (see long_record.h) and freed, and a new loop goes on after it. So only one long record is
// in memory at a time. Long records tend to follow each other, so the chunk after one has a loop to
// itself, which starts no threads.
#include "search/fasta/fasta_search.h"

#include "output/early_output.h"
#include "search/fasta/hit_results.h"
#include "search/fasta/long_record.h"
#include "search/fasta/record_member.h"
#include "search/listing.h"

#include <stdlib.h>

// A chunk ends with the record that takes it past this size, and then seldom passes
// BITMAP_POSITIONS, which is the most that the motif finder takes at once.
#define RECORD_CHUNK_SIZE (BITMAP_POSITIONS / 4 * 3)
#define LARGEST_EARLY_OUTPUT MIB

struct record_chunk {
    _Alignas(CACHE_LINE) struct records records;
    uint64_t end; // in the file

    // In a search for motifs.
    struct motif_request request; // leaves out a last record that is long
    struct findings findings;
    struct early_output output;
    struct early_piece formatted_hits;

    // In membership.
    struct record_failures failures;
};

struct fasta_search {
    struct file_search *file;
    const struct motif_set *motifs; // NULL in membership
    bool prints_hits;
    struct record_chunk *chunks; // by slot

    // For whichever worker is claiming.
    struct fasta_reader reader;
    struct record_chunk *long_chunk; // that ends in a long record, and so ends the loop; or NULL
    size_t chunks_left;              // that the loop may claim

    // For whichever worker is committing.
    struct listing listing;
    bool has_warned; // of a byte that is no residue
};

static struct motif_request request_for(const struct fasta_search *search,
                                        const struct records *records, bool without_last) {
    struct sequences sequences = {.text = buffer_bytes(&records->text),
                                  .spans = records->sequences.items,
                                  .count = records->sequences.count};
    if (without_last) {
        sequences.count--;
        sequences.text.size = sequences.spans[sequences.count].start;
    }
    return (struct motif_request){.sequences = sequences,
                                  .motifs = {0, search->motifs->count},
                                  .positions = {0, sequences.text.size},
                                  .wants_one = !search->prints_hits};
}

static bool claim(void *self, size_t slot, struct chunk_share *share) {
    struct fasta_search *search = self;
    struct fasta_reader *reader = &search->reader;
    struct record_chunk *chunk = &search->chunks[slot];
    if (search->chunks_left == 0) {
        return false;
    }
    if (!fasta_read(reader, &chunk->records, RECORD_CHUNK_SIZE)) {
        return false;
    }
    search->chunks_left--;
    chunk->end = reader->chunk.offset + reader->chunk.text.size - reader->rest.size;
    *share = (struct chunk_share){.bytes = chunk->records.text.count, .end = chunk->end};
    const bool is_long = chunk->records.text.count > BITMAP_POSITIONS;
    if (is_long) {
        search->long_chunk = chunk;
        search->chunks_left = 0;
    }
    if (search->motifs) {
        chunk->request = request_for(search, &chunk->records, is_long);
        share->bytes = chunk->request.sequences.text.size;
    }
    return true;
}

static void find_hits(const struct fasta_search *search, struct record_chunk *chunk,
                      struct matcher *matcher) {
    struct findings *findings = &chunk->findings;
    findings->hits.count = 0;
    findings->error = NULL;
    if (chunk->request.sequences.count > 0) {
        motif_finder_run(matcher_motifs(matcher), &chunk->request, findings);
    }
    if (search->prints_hits) {
        struct results in_memory = search->file->results;
        in_memory.sink = early_output_reset(&chunk->output, LARGEST_EARLY_OUTPUT);
        add_hit_results(&in_memory, search->motifs, &chunk->records, findings->hits.items,
                        findings->hits.count);
        chunk->formatted_hits = early_output_end_piece(&chunk->output, true);
    }
}

static void work(void *self, size_t slot, struct chunk *unused, struct matcher *matcher) {
    (void)unused;
    const struct fasta_search *search = self;
    struct record_chunk *chunk = &search->chunks[slot];
    if (search->motifs) {
        find_hits(search, chunk, matcher);
    } else {
        test_records(search->file, matcher, &chunk->records, &chunk->failures);
    }
}

// Counts a record of a search for motifs. Under -v, a selected record has no hit, and its id is the
// result.
static enum flow select_record(struct fasta_search *search, const struct records *records,
                               size_t index, bool has_hit) {
    const struct selection_options *options = search->file->options;
    if (has_hit != options->inverts) {
        listing_add_selected(&search->listing, 1);
        if (options->inverts && lists_results(options)) {
            results_add_listed_record(&search->file->results, records_id(records, index));
        }
    }
    return listing_flow(&search->listing);
}

static enum flow commit_hits(struct fasta_search *search, const struct record_chunk *chunk) {
    const struct results *results = &search->file->results;
    const struct hits *hits = &chunk->findings.hits;
    if (chunk->findings.error) {
        outcome_fail_fatally(search->file->outcome, chunk->findings.error);
        return FLOW_FAIL;
    }
    enum flow flow = FLOW_GO_ON;
    size_t wanted_hits = 0;
    for (size_t i = 0; i < chunk->request.sequences.count && flow == FLOW_GO_ON; i++) {
        const size_t first_hit = wanted_hits;
        while (wanted_hits < hits->count && hits->items[wanted_hits].sequence == i) {
            wanted_hits++;
        }
        flow = select_record(search, &chunk->records, i, wanted_hits > first_hit);
    }
    if (!search->prints_hits) {
        return flow;
    }
    if (wanted_hits == hits->count && early_piece_is_kept(chunk->formatted_hits)) {
        early_piece_write(chunk->formatted_hits, results->sink);
    } else {
        add_hit_results(results, search->motifs, &chunk->records, hits->items, wanted_hits);
    }
    return flow;
}

static enum flow commit_verdicts(struct fasta_search *search, const struct record_chunk *chunk,
                                 struct matcher *matcher) {
    const struct file_search *file = search->file;
    const struct record_failures *failures = &chunk->failures;
    enum flow flow = FLOW_GO_ON;
    size_t next_failure = 0;
    for (size_t i = 0; i < chunk->records.sequences.count && flow == FLOW_GO_ON; i++) {
        if (!search->has_warned) {
            search->has_warned = warn_of_non_residue(file->outcome, &chunk->records, i);
        }
        next_failure = add_record_verdicts(file, matcher, &search->listing, &chunk->records, i,
                                           failures, next_failure);
        flow = listing_flow(&search->listing);
    }
    return flow;
}

static enum flow commit(void *self, size_t slot, const struct chunk *unused,
                        struct matcher *matcher) {
    (void)unused;
    struct fasta_search *search = self;
    const struct record_chunk *chunk = &search->chunks[slot];
    return search->motifs ? commit_hits(search, chunk) : commit_verdicts(search, chunk, matcher);
}

static enum flow select_long_record(struct fasta_search *search, const struct record_chunk *chunk) {
    struct long_record record = {
        .records = &chunk->records, .end = chunk->end, .prints_hits = search->prints_hits};
    const enum flow flow = search_long_record(search->file, &record);
    if (flow != FLOW_GO_ON) {
        return flow;
    }
    return select_record(search, &chunk->records, chunk->records.sequences.count - 1,
                         record.has_hit);
}

// Returns FLOW_GO_ON if the reader has given all that it has.
static enum flow search_records(struct fasta_search *search) {
    const struct chunk_stages stages = {
        .self = search, .claim = claim, .work = work, .commit = commit};
    enum flow flow = listing_flow(&search->listing);
    bool has_more = true;
    while (flow == FLOW_GO_ON && has_more) {
        struct chunk_loop loop = search->file->loop;
        search->chunks_left = SIZE_MAX;
        if (search->long_chunk) {
            loop.threads = 1;
            search->chunks_left = 1;
        }
        search->long_chunk = NULL;
        flow = chunk_loop_run(&loop, &stages);
        has_more = search->chunks_left == 0;
        struct record_chunk *chunk = search->long_chunk;
        if (!chunk) {
            continue;
        }
        if (flow == FLOW_GO_ON && search->motifs) {
            flow = select_long_record(search, chunk);
        }
        records_free(&chunk->records);
        chunk->records = (struct records){0};
    }
    return flow;
}

static void finish(const struct fasta_search *search) {
    const struct listing *listing = &search->listing;
    struct outcome *outcome = search->file->outcome;
    const bool has_no_verdict = !search->motifs && listing->selected + listing->unselected == 0;
    outcome->selected = listing_selects_file(listing);
    outcome->is_skipped = has_no_verdict && !outcome->failed;
    if (!outcome->failed || listing->selected > 0) {
        listing_finish(listing, &search->file->results);
    }
}

void search_fasta(struct file_search *file) {
    const struct selection_options *options = file->options;
    const size_t slots = chunk_loop_slots(&file->loop);
    struct fasta_search search = {
        .file = file,
        .motifs = file->plan->motifs,
        .prints_hits =
            options->kind == SEARCH_MATCHES && lists_results(options) && !options->inverts,
        .chunks = allocate_cache_aligned(slots, sizeof(struct record_chunk)),
        .reader = {.source = file->source,
                   .is_eager = file->source->is_eager && file->source->reader,
                   .keeps_case = !file->plan->pattern->options.syntax.ignore_case}};
    listing_init(&search.listing, options);

    const enum flow flow = search_records(&search);
    if (flow == FLOW_GO_ON && search.reader.error) {
        outcome_fail(file->outcome, search.reader.error);
    }
    finish(&search);

    for (size_t slot = 0; slot < slots; slot++) {
        struct record_chunk *chunk = &search.chunks[slot];
        records_free(&chunk->records);
        findings_free(&chunk->findings);
        early_output_free(&chunk->output);
        free(chunk->failures.items);
    }
    free(search.chunks);
    free(search.reader.chunk.storage.data);
}
