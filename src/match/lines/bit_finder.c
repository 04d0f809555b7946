#include "match/lines/bit_finder.h"

struct bit_search {
    const struct lane_nfa *nfa;
    const struct scans *scans;
    uint8_t terminator;
    struct block block;
    bool is_exact; // for all of the block
};

static bool is_exact_on(const struct lane_nfa *nfa, struct bytes text, bool is_ascii) {
    return !nfa_has_items(nfa->nfa) &&
           alphabet_has_byte_symbols(nfa->nfa->alphabet, text, is_ascii);
}

// Turns the list's marks from the index `first` on into line ends, and drops those outside the
// span.
static void keep_lines(const struct bit_search *search, struct span lines, size_t first,
                       struct u32_list *list) {
    const struct bytes text = search->block.text;
    size_t kept = first;
    for (size_t i = first; i < list->count; i++) {
        const size_t mark = list->items[i];
        if (mark < lines.start || mark >= lines.end) {
            continue;
        }
        const size_t end = bytes_find(text, mark, search->terminator);
        bool is_sure = search->is_exact;
        if (!is_sure) {
            const struct bytes line =
                bytes_slice(text, bytes_after_last(text, mark, search->terminator), end);
            is_sure =
                is_exact_on(search->nfa, line, search->block.is_ascii || bytes_are_ascii(line));
        }
        list->items[kept++] = (uint32_t)end | (is_sure ? 0 : LINE_UNSURE);
        lines.start = end + 1;
    }
    list->count = kept;
}

void bit_finder_run(const struct lane_nfa *nfa, const struct plan *plan, struct mark_space *space,
                    struct block block, size_t from, struct u32_list *line_ends) {
    const struct bytes text = block.text;
    const struct bit_search search = {.nfa = nfa,
                                      .scans = plan->scans,
                                      .terminator = (uint8_t)plan->pattern->options.terminator,
                                      .block = block,
                                      .is_exact = is_exact_on(nfa, text, block.is_ascii)};
    struct bit_lanes lanes = {.may_pass_over = !block.is_ascii && nfa->nfa->alphabet->decodes};
    size_t borders[BIT_LANES + 1] = {from};
    for (size_t lane = 1; lane <= BIT_LANES; lane++) {
        borders[lane] =
            bytes_after_last(text, from + (text.size - from) * lane / BIT_LANES, search.terminator);
        lanes.length = MAX(lanes.length, borders[lane] - borders[lane - 1]);
    }
    mark_space_reserve(space, BIT_LANES * marks_size(lanes.length));
    for (size_t lane = 0; lane < BIT_LANES; lane++) {
        lanes.texts[lane] = text.data + MIN(borders[lane], text.size - lanes.length);
        lanes.states[lane] = nfa->line_start;
        lanes.marks[lane] = space->marks + lane * marks_size(lanes.length);
    }
    bit_lanes_run(&nfa->table, &lanes, plan->tuning.simd);
    for (size_t lane = 0; lane < BIT_LANES; lane++) {
        const size_t first = line_ends->count;
        search.scans->take_marks(lanes.marks[lane], lanes.length,
                                 (uint32_t)(lanes.texts[lane] - text.data), line_ends);
        keep_lines(&search, (struct span){borders[lane], borders[lane + 1]}, first, line_ends);
    }
}
