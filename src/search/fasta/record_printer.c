#include "search/fasta/record_printer.h"

#include "search/member/member.h"

// A pattern may have a tab in it, which must not become a column.
static void print_motif_name(struct sink *sink, struct bytes name) {
    for (size_t tab = 0; (tab = bytes_find(name, 0, '\t')) < name.size;
         name = bytes_from(name, tab + 1)) {
        sink_write(sink, bytes_slice(name, 0, tab));
        sink_write(sink, bytes_of("\\t"));
    }
    sink_write(sink, name);
}

void print_hits(const struct printer *printer, const struct motif_set *motifs,
                const struct records *records, const struct hit *hits, size_t count) {
    struct sink *sink = printer->sink;
    for (const struct hit *hit = hits; hit < hits + count && !sink->error; hit++) {
        if (hit->span.start == hit->span.end) {
            continue;
        }
        const size_t origin = records->sequences.items[hit->sequence].start;
        print_name_prefix(printer, SEPARATOR_SELECTED);
        sink_write(sink, records_id(records, hit->sequence));
        print_columns(printer, hit->span.start - origin + 1, hit->span.end - origin);
        print_motif_name(sink, motifs->items[hit->motif].name);
        sink_write_byte(sink, '\t');
        sink_write(sink, bytes_slice(buffer_bytes(&records->text), hit->span.start, hit->span.end));
        sink_write_byte(sink, '\n');
    }
}

void print_record_id(const struct printer *printer, const struct records *records, size_t index) {
    print_name_prefix(printer, SEPARATOR_SELECTED);
    sink_write(printer->sink, records_id(records, index));
    sink_write_byte(printer->sink, '\n');
}

void print_record_verdict(const struct printer *printer, const struct records *records,
                          size_t index, const struct hit *failure, bool locates) {
    print_name_prefix(printer, SEPARATOR_SELECTED);
    sink_write(printer->sink, records_id(records, index));
    sink_write_byte(printer->sink, SEPARATOR_SELECTED);
    const struct text_extent passed = {
        0, failure ? failure->span.start - records->sequences.items[index].start : 0};
    member_print_verdict(printer, !failure, locates ? &passed : NULL, true);
}
