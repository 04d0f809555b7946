#include "match/stream/usual_lines.h"

#include "match/stream_plan.h"

#include <stdlib.h>

void usual_lines_free(struct usual_lines *usual) {
    line_dfa_free(usual->dfa);
    free(usual->marks.marks);
    free(usual->other_ends.items);
}

void usual_lines_note(struct usual_lines *usual, const struct plan *plan,
                      const struct prepared_dfa *prepared, uint32_t state, size_t size) {
    if (usual->dfa && usual->state == state) {
        return;
    }
    usual->bytes_read += size;
    if (!stream_plan_finds_usual_lines(plan, prepared, usual->bytes_read, !usual->dfa)) {
        return;
    }
    struct dfa *dfa = dfa_copy(prepared->dfa);
    dfa->start = state;
    memset(dfa->verdicts, VERDICT_ACCEPT, dfa->states);
    dfa->verdicts[state] = VERDICT_REJECT;
    line_dfa_free(usual->dfa);
    usual->dfa = line_dfa_of_newlines(dfa, plan);
    usual->state = state;
    usual->bytes_read = 0;
    usual->is_scanned = false;
}

size_t usual_lines_end(struct usual_lines *usual, uint32_t state, struct bytes chunk,
                       struct span span) {
    struct u32_list *ends = &usual->other_ends;
    if (!usual->dfa || state != usual->state) {
        return span.start;
    }
    if (!usual->is_scanned) {
        usual->is_scanned = true;
        usual->next = 0;
        ends->count = 0;
        line_dfa_run(usual->dfa, &usual->marks, line_dfa_start(usual->dfa), chunk, span.start,
                     ends);
    }
    while (usual->next < ends->count && ends->items[usual->next] < span.start) {
        usual->next++;
    }
    const size_t limit =
        usual->next < ends->count ? MIN(ends->items[usual->next], span.end) : span.end;
    return span.start + bytes_after_last(bytes_from(chunk, span.start), limit - span.start, '\n');
}
