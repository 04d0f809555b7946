#include "kernel/candidates.h"

// The marks of 16 KiB, which is half of the smallest first-level cache in use.
#define SEGMENT_MARK_BYTES ((size_t)4 * MARK_GROUP_BYTES)
#define SEGMENT_WINDOWS (SEGMENT_MARK_BYTES / WORD_BYTES)

static void list_by_finding(const struct scans *scans, const struct probes *probes,
                            struct bytes text, size_t at, struct u32_list *candidates) {
    for (uint64_t window = scans->find(probes, text, &at); window;
         window = scans->find(probes, text, &at)) {
        while (window) {
            u32_push(candidates, (uint32_t)(at + bits_pop(&window) - PROBE_WINDOW));
        }
    }
}

size_t candidates_list(const struct scans *scans, const struct probes *probes, struct bytes text,
                       size_t at, struct u32_list *candidates) {
    if (at + PROBE_WINDOW + probes->reach > text.size) {
        list_by_finding(scans, probes, text, at, candidates);
        return text.size;
    }
    // A load that straddles two cache lines costs double. So the first window is cut short, to
    // bring the first probe's loads onto cache lines, and its marks are moved up to meet the
    // others.
    const uintptr_t first_load = (uintptr_t)(text.data + at + probes->each[0].offset);
    const size_t left_out = first_load % PROBE_WINDOW;
    const size_t aligned = at + PROBE_WINDOW - left_out;
    const size_t windows =
        MIN((text.size - probes->reach - aligned) / PROBE_WINDOW, SEGMENT_WINDOWS - 1);
    uint8_t marks[SEGMENT_MARK_BYTES] = {0};
    scans->mark(probes, text.data + at, 1, marks);
    store_word(marks, load_word(marks) << left_out);
    scans->mark(probes, text.data + aligned, windows, marks + WORD_BYTES);
    scans->take_marks(marks, (windows + 1) * PROBE_WINDOW, (uint32_t)(aligned - PROBE_WINDOW),
                      candidates);
    return aligned + windows * PROBE_WINDOW;
}
