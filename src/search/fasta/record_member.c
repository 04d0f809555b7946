#include "search/fasta/record_member.h"

#include "search/member/failure_finder.h"
#include "search/member/member_test.h"

#include <stdlib.h>

// In a message, a record's id is cut to this size.
#define LONGEST_ID_SHOWN 200

static struct bytes sequence_of(const struct records *records, size_t index) {
    const struct span span = records->sequences.items[index];
    return bytes_slice(buffer_bytes(&records->text), span.start, span.end);
}

// Adds the records for which one term does not hold.
static void test_term(const struct file_search *file, struct matcher *matcher, size_t term,
                      const struct records *records, struct record_failures *failures) {
    const struct prepared_dfa *prepared =
        member_dfa(file, term, records->text.count, buffer_bytes(&records->text));
    struct speculator *speculator = matcher_speculator(matcher, prepared);
    struct stream *stream = &matcher->stream;
    const size_t checks = plan_check_count(file->plan);
    // A term that is no check is a part of every one.
    const struct span failed =
        term < checks ? (struct span){term, term + 1} : (struct span){0, checks};
    for (size_t i = 0; i < records->sequences.count; i++) {
        const struct bytes sequence = sequence_of(records, i);
        stream_begin(stream, prepared, 0);
        stream_feed(stream, speculator, sequence, NULL);
        if (stream_accepts(stream) != plan_negates_term(file->plan, term)) {
            continue;
        }
        struct record_failure failure = {.record = i, .term = term, .offset = sequence.size};
        if (member_locates(file) && stream_is_dead(stream)) {
            stream_begin(stream, prepared, 0);
            failure.offset = stream_find_fatal_byte(stream, speculator, sequence);
        }
        for (failure.check = failed.start; failure.check < failed.end; failure.check++) {
            VECTOR_PUSH(failures, failure);
        }
    }
}

static int compare_failures(const void *left, const void *right) {
    const struct record_failure *a = left;
    const struct record_failure *b = right;
    if (a->record != b->record) {
        return a->record < b->record ? -1 : 1;
    }
    if (a->check != b->check) {
        return a->check < b->check ? -1 : 1;
    }
    return (a->term < b->term) - (a->term > b->term); // the last term first, as for a file
}

void test_records(const struct file_search *file, struct matcher *matcher,
                  const struct records *records, struct record_failures *failures) {
    const size_t terms = plan_term_count(file->plan);
    failures->count = 0;
    for (size_t term = 0; term < terms; term++) {
        test_term(file, matcher_of_term(matcher, term), term, records, failures);
    }
    if (terms == 1 || failures->count == 0) {
        return;
    }
    qsort(failures->items, failures->count, sizeof *failures->items, compare_failures);
    size_t kept = 1;
    for (size_t i = 1; i < failures->count; i++) {
        const struct record_failure *last = &failures->items[kept - 1];
        if (last->record != failures->items[i].record || last->check != failures->items[i].check) {
            failures->items[kept++] = failures->items[i];
        }
    }
    failures->count = kept;
}

// Reads a sequence again for a check that it fails, and so adds one failure.
static void find_in_full(const struct file_search *file, struct matcher *matcher, uint32_t check,
                         struct bytes sequence, struct failures *failures) {
    struct stream *stream = &matcher_of_term(matcher, check)->stream;
    struct failure_finder finder;
    stream_begin(stream, member_dfa(file, check, 0, sequence), 0);
    failure_finder_init(&finder, file, check, stream, failures);
    failure_finder_read(&finder, matcher, sequence, (struct span){0, sequence.size});
    failure_finder_end(&finder, matcher);
    failure_finder_free(&finder);
}

static void add_failure(const struct file_search *file, struct matcher *matcher,
                        struct listing *listing, const struct records *records,
                        const struct record_failure *failure, bool is_first) {
    const struct bytes id = records_id(records, failure->record);
    const bool explains = file->options->failures.explains;
    struct explanation why = explanation_of_term(file->plan, failure->term);
    struct verdict_result verdict = {
        .record_id = &id, .check = (uint32_t)failure->check, .why = explains ? &why : NULL};
    struct failures in_full = {0};
    if (member_locates(file)) {
        verdict.position = (struct position){.line = 1, .column = failure->offset + 1};
    }
    if (member_locates(file) && explains) {
        find_in_full(file, matcher, verdict.check, sequence_of(records, failure->record), &in_full);
        why = failure_explanation(&in_full.items[0], ENCODING_BYTES);
    }
    if (is_first) {
        listing_add_verdict(listing, &file->results, &verdict);
    } else {
        listing_add_further_failure(listing, &file->results, &verdict);
    }
    failures_free(&in_full);
}

size_t add_record_verdicts(const struct file_search *file, struct matcher *matcher,
                           struct listing *listing, const struct records *records, size_t index,
                           const struct record_failures *failures, size_t next) {
    const size_t first = next;
    for (; next < failures->count && failures->items[next].record == index; next++) {
        add_failure(file, matcher, listing, records, &failures->items[next], next == first);
    }
    if (next == first) {
        const struct bytes id = records_id(records, index);
        listing_add_verdict(listing, &file->results,
                            &(struct verdict_result){.record_id = &id, .is_member = true});
    }
    return next;
}

bool warn_of_non_residue(struct outcome *outcome, const struct records *records, size_t index) {
    const uint8_t byte = records->first_non_residue.byte;
    if (byte == 0 || records->first_non_residue.record != index) {
        return false;
    }
    const struct bytes id = records_id(records, index);
    const bool is_printable = byte > ' ' && byte < 0x7F;
    struct buffer shown = {0};
    buffer_printf(&shown, is_printable ? "'%c'" : "the byte 0x%02X", byte);
    outcome_warn(outcome,
                 "warning: record %.*s has %s, which is no residue; only its letters were tested",
                 (int)MIN(id.size, LONGEST_ID_SHOWN), (const char *)id.data, buffer_string(&shown));
    free(shown.items);
    return true;
}
