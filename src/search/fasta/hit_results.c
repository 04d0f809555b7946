#include "search/fasta/hit_results.h"

void add_hit_results(const struct results *results, const struct motif_set *motifs,
                     const struct records *records, const struct hit *hits, size_t count) {
    enum flow flow = FLOW_GO_ON;
    for (size_t i = 0; i < count && flow == FLOW_GO_ON; i++) {
        const struct hit *hit = &hits[i];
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
