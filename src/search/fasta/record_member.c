#include "search/fasta/record_member.h"

#include "search/member/member.h"

#include <stdlib.h>

// In a message, a record's id is cut to this size.
#define LONGEST_ID_SHOWN 200

void test_records(const struct file_search *file, struct matcher *matcher,
                  const struct records *records, struct record_failures *failures) {
    const struct prepared_dfa *prepared =
        member_dfa(file, records->text.count, buffer_bytes(&records->text));
    struct speculator *speculator = matcher_speculator(matcher, prepared);
    struct stream *stream = &matcher->stream;
    failures->count = 0;
    for (size_t i = 0; i < records->sequences.count; i++) {
        const struct span span = records->sequences.items[i];
        const struct bytes sequence =
            bytes_slice(buffer_bytes(&records->text), span.start, span.end);
        stream_begin(stream, prepared, 0);
        stream_feed(stream, speculator, sequence, NULL);
        if (stream_accepts(stream)) {
            continue;
        }
        struct record_failure failure = {.record = i, .offset = sequence.size};
        if (member_locates(file) && stream_is_dead(stream)) {
            stream_begin(stream, prepared, 0);
            failure.offset = stream_find_fatal_byte(stream, speculator, sequence);
        }
        VECTOR_PUSH(failures, failure);
    }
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
