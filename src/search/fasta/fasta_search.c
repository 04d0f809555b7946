// A task is some whole records, which a worker searches for every motif. When the last of them is
// too long for the sieve, the pipeline ends there, and a second one runs over that record alone:
// motif by motif, slice by slice. So only one long record is in memory at a time.
//
// In membership, a record that fails has one "hit", at its fatal residue.
#include "search/fasta/fasta_search.h"

#include "base/pipeline.h"
#include "input/fasta.h"
#include "output/early_output.h"
#include "search/listing.h"
#include "search/member/member.h"

#include <stdlib.h>

// A task ends with the record that takes it past this, and then nearly always fits the sieve.
#define TASK_SIZE (SIEVE_SPAN / 4 * 3)
#define LARGEST_EARLY_OUTPUT MIB
#define LONGEST_ID_SHOWN 200
// Less work than this, in residues times motifs, is done before a thread could start.
#define LEAST_SHARED_WORK (256 * KIB)

struct task {
    _Alignas(CACHE_LINE) struct records records;
    uint64_t end; // in the file
    struct motif_scan scan;
    struct hits hits;
    const char *error;
    struct early_output output;
    struct early_piece formatted_hits;
};

struct fasta_search {
    struct file_search *file;
    const struct motif_set *motifs; // NULL in membership
    struct fasta_reader reader;
    struct task *tasks; // by slot
    bool prints_hits;
    bool goes_on;
    bool has_told_of_junk;
    struct listing listing;

    // The task that ends in a long record, while there is one.
    const struct task *holder;
    struct motif_scan next_slice;
    struct hit last_hit;
    bool long_one_matches;
};

// An empty hit selects its record, but is no result.
static void add_hits(const struct results *results, const struct motif_set *motifs,
                     const struct records *records, const struct hit *hits, size_t count) {
    enum flow flow = FLOW_GO_ON;
    for (const struct hit *hit = hits; hit < hits + count && flow == FLOW_GO_ON; hit++) {
        const struct hit_result result = {
            .record_id = records_id(records, hit->sequence),
            .motif_name = motifs->items[hit->motif].name,
            .start = hit->span.start - records->sequences.items[hit->sequence].start,
            .residues = bytes_slice(buffer_bytes(&records->text), hit->span.start, hit->span.end)};
        if (result.residues.size > 0) {
            flow = results_add_hit(results, &result);
        }
    }
}

// `failure` is NULL for a member. Otherwise its span starts at the fatal residue.
static void add_verdict(struct fasta_search *run, const struct records *records, size_t index,
                        const struct hit *failure) {
    const struct file_search *file = run->file;
    const struct bytes id = records_id(records, index);
    struct verdict_result verdict = {.record_id = &id, .is_member = !failure};
    if (failure && member_locates(file)) {
        verdict.has_position = true;
        verdict.line = 1;
        verdict.column = failure->span.start - records->sequences.items[index].start + 1;
    }
    listing_add_verdict(&run->listing, &file->results, &verdict);
}

static void run_tasks(struct fasta_search *run, struct pipeline pipeline) {
    pipeline.self = run;
    pipeline.slots_per_worker = SLOTS_PER_WORKER;
    pipeline_run(&pipeline);
}

static bool claim_records(void *self, size_t slot) {
    struct fasta_search *run = self;
    struct task *task = &run->tasks[slot];
    struct records *records = &task->records;
    if (run->holder || !fasta_read(&run->reader, records, TASK_SIZE)) {
        return false;
    }
    task->end = run->reader.chunk.offset + run->reader.chunk.text.size - run->reader.rest.size;
    task->scan = (struct motif_scan){
        {buffer_bytes(&records->text), records->sequences.items, records->sequences.count},
        {0, run->motifs ? run->motifs->count : 0},
        {0, records->text.count},
        .wants_one = !run->prints_hits};
    run->holder = records->text.count > SIEVE_SPAN ? task : NULL;
    if (run->holder && run->motifs) {
        task->scan.positions.end = records->sequences.items[--task->scan.sequences.count].start;
        task->scan.sequences.text.size = task->scan.positions.end;
    }
    return true;
}

static void test_membership(const struct file_search *file, struct matcher *matcher,
                            struct task *task) {
    const struct sequences *sequences = &task->scan.sequences;
    const struct prepared_dfa *prepared = plan_stream_dfa(file->plan, sequences->text.size);
    struct speculator *speculator = matcher_speculator(matcher, prepared);
    struct stream *stream = &matcher->stream;
    for (uint32_t i = 0; i < sequences->count; i++) {
        const struct span span = sequences->spans[i];
        const struct bytes text = bytes_slice(sequences->text, span.start, span.end);
        stream_begin(stream, prepared, 0);
        stream_feed(stream, speculator, text, NULL);
        if (stream_accepts(stream)) {
            continue;
        }
        size_t failure = span.end;
        if (member_locates(file) && stream_is_dead(stream)) {
            stream_begin(stream, prepared, 0);
            failure = span.start + stream_find_fatal_byte(stream, speculator, text);
        }
        VECTOR_PUSH(&task->hits, ((struct hit){i, 0, {failure, failure}}));
    }
}

static void work(void *self, size_t slot, size_t worker_index) {
    const struct fasta_search *run = self;
    struct task *task = &run->tasks[slot];
    struct worker *worker = &run->file->loop.workers->each[worker_index];
    task->hits.count = 0;
    task->error = NULL;
    if (!run->motifs) {
        test_membership(run->file, &worker->matcher, task);
    } else if (task->scan.sequences.count > 0) {
        task->error = motif_finder_run(matcher_motifs(&worker->matcher), &task->scan, &task->hits);
    }
    if (task->scan.motifs.start == 0) {
        worker->bytes += task->scan.positions.end - task->scan.positions.start;
    }
    if (run->prints_hits && !task->scan.is_slice) {
        struct results results = run->file->results;
        results.sink = early_output_reset(&task->output, LARGEST_EARLY_OUTPUT);
        add_hits(&results, run->motifs, &task->records, task->hits.items, task->hits.count);
        task->formatted_hits = early_output_end_piece(&task->output, true);
    }
}

// A verdict is about the residues alone, and the user may have meant it to be about the whole text.
static void warn_of_junk(struct fasta_search *run, const struct records *records, size_t index) {
    const struct junk junk = records->first_junk;
    if (junk.byte == 0 || junk.record != index || run->has_told_of_junk) {
        return;
    }
    run->has_told_of_junk = true;
    const struct bytes id = records_id(records, index);
    struct buffer shown = {0};
    buffer_printf(&shown, junk.byte > ' ' && junk.byte < 0x7F ? "'%c'" : "the byte 0x%02X",
                  junk.byte);
    outcome_warn(run->file->outcome,
                 "warning: record %.*s has %s, which is no residue; only its letters were tested",
                 (int)MIN(id.size, LONGEST_ID_SHOWN), (const char *)id.data, buffer_string(&shown));
    free(shown.items);
}

// Prints all but the hits of a record, given the first of those or NULL. Returns whether more
// records are needed.
static bool select_record(struct fasta_search *run, const struct records *records, size_t index,
                          const struct hit *first) {
    const struct file_search *file = run->file;
    const struct selection_options *options = file->options;
    const bool has_hit = first != NULL;
    if (!run->motifs) {
        warn_of_junk(run, records, index);
        add_verdict(run, records, index, first);
    } else if (has_hit != options->inverts) {
        listing_add_selected(&run->listing, 1);
        if (options->inverts && lists_results(options)) {
            results_add_listed_record(&file->results, records_id(records, index));
        }
    }
    return listing_flow(&run->listing) == FLOW_GO_ON;
}

static bool check_task(const struct fasta_search *run, const struct task *task) {
    if (task->error) {
        outcome_abort(run->file->outcome, task->error);
    }
    return !task->error;
}

static bool commit_records(void *self, size_t slot, size_t worker_index) {
    (void)worker_index;
    struct fasta_search *run = self;
    const struct task *task = &run->tasks[slot];
    const struct hits *hits = &task->hits;
    run->goes_on = check_task(run, task);
    size_t taken = 0;
    for (size_t i = 0; i < task->scan.sequences.count && run->goes_on; i++) {
        const size_t first = taken;
        while (taken < hits->count && hits->items[taken].sequence == i) {
            taken++;
        }
        run->goes_on =
            select_record(run, &task->records, i, first < taken ? &hits->items[first] : NULL);
    }
    if (run->prints_hits && taken == hits->count && early_piece_is_kept(task->formatted_hits)) {
        early_piece_write(task->formatted_hits, run->file->results.sink);
    } else if (run->prints_hits) {
        add_hits(&run->file->results, run->motifs, &task->records, hits->items, taken);
    }
    run->goes_on &= chunk_loop_keep_up(&run->file->loop, task->end) == FLOW_GO_ON;
    return run->goes_on;
}

static bool claim_slice(void *self, size_t slot) {
    struct fasta_search *run = self;
    struct motif_scan *next = &run->next_slice;
    const struct span sequence = next->sequences.spans[0];
    if (next->positions.end > sequence.end) {
        next->motifs = (struct span){next->motifs.end, next->motifs.end + 1};
        next->positions.end = sequence.start;
    }
    if (next->motifs.end > run->motifs->count) {
        return false;
    }
    const size_t size = motif_slice_size(&run->motifs->items[next->motifs.start],
                                         sequence.end - sequence.start, run->file->loop.threads);
    next->positions =
        (struct span){next->positions.end, MIN(next->positions.end + size, sequence.end + 1)};
    run->tasks[slot].scan = *next;
    return true;
}

static bool commit_slice(void *self, size_t slot, size_t worker_index) {
    (void)worker_index;
    struct fasta_search *run = self;
    const struct task *task = &run->tasks[slot];
    const struct records *records = &run->holder->records;
    run->long_one_matches |= task->hits.count > 0;
    for (size_t i = 0; i < task->hits.count && run->prints_hits; i++) {
        struct hit hit = task->hits.items[i];
        hit.sequence = (uint32_t)records->sequences.count - 1;
        if (hit.motif != run->last_hit.motif || hit.span.end > run->last_hit.span.end) {
            add_hits(&run->file->results, run->motifs, records, &hit, 1);
            run->last_hit = hit;
        }
    }
    run->goes_on = check_task(run, task) &&
                   chunk_loop_keep_up(&run->file->loop, run->holder->end) == FLOW_GO_ON;
    return run->goes_on && (run->prints_hits || !run->long_one_matches);
}

static void search_long_record(struct fasta_search *run) {
    const struct records *records = &run->holder->records;
    const size_t index = records->sequences.count - 1;
    const struct span *sequence = &records->sequences.items[index];
    run->next_slice = (struct motif_scan){{buffer_bytes(&records->text), sequence, 1},
                                          {0, 1},
                                          {0, sequence->start},
                                          true,
                                          !run->prints_hits};
    run->last_hit = (struct hit){0};
    run->long_one_matches = false;
    const bool is_shared =
        (sequence->end - sequence->start) * run->motifs->count >= LEAST_SHARED_WORK;
    run_tasks(run, (struct pipeline){.claim = claim_slice,
                                     .work = work,
                                     .commit = commit_slice,
                                     .workers = is_shared ? run->file->loop.threads : 1});
    run->goes_on = run->goes_on && select_record(run, records, index,
                                                 run->long_one_matches ? &run->last_hit : NULL);
}

static void interrupt(void *self) {
    source_interrupt(((struct fasta_search *)self)->file->source);
}

static void finish(const struct fasta_search *run) {
    const struct file_search *file = run->file;
    if (run->goes_on && run->reader.error) {
        outcome_fail(file->outcome, run->reader.error);
    }
    file->outcome->selected = listing_selects_file(&run->listing);
    file->outcome->is_skipped = !run->motifs && !file->outcome->failed &&
                                run->listing.selected + run->listing.unselected == 0;
    if (file->outcome->failed && run->listing.selected == 0) {
        return;
    }
    listing_finish(&run->listing, &file->results);
}

void search_fasta(struct file_search *file) {
    const struct selection_options *options = file->options;
    const size_t slots = file->loop.threads * SLOTS_PER_WORKER;
    struct fasta_search run = {
        .file = file,
        .motifs = file->plan->motifs,
        .reader = {.source = file->source,
                   .is_eager = file->hints.source_options->is_eager && file->source->reader,
                   .keeps_case = !file->plan->pattern->options.syntax.ignore_case},
        .tasks = allocate_lines(slots, sizeof(struct task)),
        .prints_hits = options->kind == SEARCH_LINES && options->listing.kind == LIST_RESULTS &&
                       !options->inverts};
    listing_init(&run.listing, options);
    run.goes_on = listing_flow(&run.listing) == FLOW_GO_ON;
    while (run.goes_on) {
        run.holder = NULL;
        run_tasks(&run, (struct pipeline){.claim = claim_records,
                                          .work = work,
                                          .commit = commit_records,
                                          .interrupt = interrupt,
                                          .workers = file->loop.threads});
        if (!run.holder) {
            break;
        }
        if (run.goes_on && run.motifs) {
            search_long_record(&run);
        }
        struct records *held = &run.tasks[run.holder - run.tasks].records;
        records_free(held);
        *held = (struct records){0};
    }
    finish(&run);
    for (size_t i = 0; i < slots; i++) {
        records_free(&run.tasks[i].records);
        free(run.tasks[i].hits.items);
        early_output_free(&run.tasks[i].output);
    }
    free(run.tasks);
    free(run.reader.chunk.storage.data);
}
