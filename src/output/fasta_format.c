#include "output/fasta_format.h"

#include "output/printer.h"

// Prints two numbers, with a tab before, between and after them. A scan can have millions of hits,
// so the text is put together from its end, and written at once.
static void print_positions(struct sink *sink, uint64_t first, uint64_t last) {
    uint8_t text[2 * MOST_DIGITS + 3];
    size_t start = sizeof text;
    text[--start] = '\t';
    start -= spell_number(last, text + start).size;
    text[--start] = '\t';
    start -= spell_number(first, text + start).size;
    text[--start] = '\t';
    sink_write(sink, (struct bytes){text + start, sizeof text - start});
}

// A motif may be named by its pattern, and a tab in that must not become a column.
static void print_motif_name(struct sink *sink, struct bytes name) {
    size_t tab = bytes_find(name, 0, '\t');
    while (tab < name.size) {
        sink_write(sink, bytes_slice(name, 0, tab));
        sink_write(sink, bytes_of("\\t"));
        name = bytes_from(name, tab + 1);
        tab = bytes_find(name, 0, '\t');
    }
    sink_write(sink, name);
}

static void print_hit(const struct results *results, const struct hit_result *hit) {
    struct sink *sink = results->sink;
    print_name_prefix(results, SEPARATOR_SELECTED);
    sink_write(sink, hit->record_id);
    print_positions(sink, hit->start + 1, hit->start + hit->residues.size);
    print_motif_name(sink, hit->motif_name);
    sink_write_byte(sink, '\t');
    sink_write(sink, hit->residues);
    sink_write_byte(sink, '\n');
}

static void print_listed_record(const struct results *results, struct bytes record_id) {
    print_name_prefix(results, SEPARATOR_SELECTED);
    sink_write(results->sink, record_id);
    sink_write_byte(results->sink, '\n');
}

const struct format fasta_format = {.hit = print_hit,
                                    .listed_record = print_listed_record,
                                    .verdict = print_verdict,
                                    .listed_file = print_listed_file,
                                    .count = print_count};
