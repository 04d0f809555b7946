#include "match/rules/key_scan.h"

#include "kernel/long_words.h"

#include <stdlib.h>

// A segment, its marks and a small table share the L1 cache.
#define SEGMENT_SIZE (8 * KIB)
// The positions that are read before a segment and after it.
#define LEAD WORD_BYTES
#define OVERHANG GRAM_TABLE_OVERHANG
// An index of more keys does not stay in the cache.
#define MOST_CACHED_KEYS 4096
// Where the bitmap of few bytes has been of no use, so many segments do without it.
#define SEGMENTS_WITHOUT_BITMAP 128

void key_scan_init(struct key_scan *scan, const struct programs *programs,
                   const struct scans *scans) {
    *scan = (struct key_scan){
        .programs = programs,
        .scans = scans,
        .marks = allocate_zeroed(gram_marks_size(SEGMENT_SIZE), 1),
        .bitmap = allocate(2 * gram_bitmap_words(SEGMENT_SIZE), sizeof *scan->bitmap)};
}

void key_scan_free(struct key_scan *scan) {
    for (size_t i = 0; i < MOST_PASSES; i++) {
        free(scan->cursors[i].candidates.items);
        free(scan->cursors[i].keys.items);
    }
    free(scan->marks);
    free(scan->bitmap);
    free(scan->padded.items);
    free(scan->squeezed_bytes.items);
    free(scan->offsets.items);
}

void key_scan_begin(struct key_scan *scan, const struct key_index *index, struct bytes text,
                    struct span span, bool is_ascii) {
    scan->index = index;
    scan->text = text;
    scan->is_ascii = is_ascii;
    scan->scanned = index->pass_count > 0 ? span.start : span.end;
    scan->end = span.end;
    scan->taken = NULL;
    for (size_t i = 0; i < index->pass_count; i++) {
        scan->cursors[i].position = SIZE_MAX;
    }
}

static void add_zeros(struct buffer *buffer, size_t count) {
    static const uint8_t zeros[OVERHANG] = {0};
    buffer_add(buffer, (struct bytes){zeros, count});
}

// The segment's bytes and those around it that are read. That may take a copy.
static struct segment_view plain_view(struct key_scan *scan, struct span segment) {
    struct segment_view view = {.text = bytes_slice(scan->text, segment.start, segment.end),
                                .base = segment.start};
    if (segment.start < LEAD || segment.end + OVERHANG > scan->text.size) {
        const size_t lead = MIN(segment.start, LEAD);
        scan->padded.count = 0;
        add_zeros(&scan->padded, LEAD - lead);
        buffer_add(&scan->padded, bytes_slice(scan->text, segment.start - lead,
                                              MIN(segment.end + OVERHANG, scan->text.size)));
        add_zeros(&scan->padded, OVERHANG);
        view.text.data = scan->padded.items + LEAD;
    }
    return view;
}

// A character belongs to the segment in which it starts.
static struct segment_view squeezed_view(struct key_scan *scan, struct span segment) {
    const size_t start = utf8_boundary_before(
        scan->text, segment.start - MIN(segment.start, (size_t)(LEAD + 1) * UTF8_MAX_LENGTH));
    const size_t end = MIN(segment.end + (OVERHANG + 1) * UTF8_MAX_LENGTH, scan->text.size);
    const struct bytes around = bytes_slice(scan->text, start, end);
    size_t at = 0;
    const bool is_same = scan->index->squeezes_only_cases
                             ? !scan->scans->find(&scan->programs->squeeze.rare_cases, around, &at)
                             : scan->scans->census(around).is_ascii;
    if (is_same) {
        return scan->plain;
    }
    scan->squeezed_bytes.count = 0;
    add_zeros(&scan->squeezed_bytes, LEAD);
    squeeze_text(&scan->programs->squeeze, around, &scan->squeezed_bytes, &scan->offsets);
    add_zeros(&scan->squeezed_bytes, OVERHANG);
    const size_t first =
        u32_lower_bound(u32_all(&scan->offsets), (uint32_t)(segment.start - start));
    const size_t after = u32_lower_bound(u32_all(&scan->offsets), (uint32_t)(segment.end - start));
    return (struct segment_view){.text = {scan->squeezed_bytes.items + LEAD + first, after - first},
                                 .offsets = scan->offsets.items + first,
                                 .base = start};
}

static inline size_t position_in_text(const struct segment_view *view, uint32_t at) {
    return view->base + (view->offsets ? view->offsets[at] : at);
}

static inline bool key_is_at(const struct key *key, const uint8_t *point) {
    uint64_t differences = 0;
    for (size_t i = 0; i < KEY_WORDS; i++) {
        differences |= (load_word(point - LEAD + i * WORD_BYTES) & key->masks[i]) ^ key->values[i];
    }
    return !differences;
}

static inline bool entry_may_be_at(struct key_entry entry, uint64_t hash, const uint8_t *point) {
    const uint8_t byte = (point - LEAD)[entry.byte.offset];
    return !((entry.check ^ head_check(hash)) | ((byte & entry.byte.mask) ^ entry.byte.value));
}

// Moves a cursor to its next keys that stand at or after an offset.
static void advance(struct key_scan *scan, struct pass_cursor *cursor, size_t from) {
    const struct pass *pass = &scan->index->passes[cursor - scan->cursors];
    const struct segment_view *view = cursor->view;
    cursor->keys.count = 0;
    while (cursor->next < cursor->candidates.count) {
        const uint32_t at = cursor->candidates.items[cursor->next++];
        cursor->position = position_in_text(view, at);
        if (cursor->position < from) {
            continue;
        }
        const uint64_t hash = gram_table_head_hash(&pass->grams, load_word(view->text.data + at));
        const uint32_t *bucket = &pass->buckets[hash >> pass->bucket_shift];
        for (uint32_t i = bucket[0]; i < bucket[1]; i++) {
            const struct key_entry entry = pass->entries[i];
            if (entry_may_be_at(entry, hash, view->text.data + at) &&
                key_is_at(&scan->index->keys[entry.key], view->text.data + at)) {
                u32_push(&cursor->keys, entry.key);
            }
        }
        scan->misses += bucket[1] - bucket[0] - cursor->keys.count;
        if (cursor->keys.count > 0) {
            return;
        }
    }
    cursor->position = SIZE_MAX;
}

// Misses of the cache overlap only in a loop without branches. An empty bucket leads to the entry
// after it, so there is one more after the last.
static void prefetch_keys(const struct key_index *index, const struct pass *pass,
                          const struct pass_cursor *cursor) {
    for (size_t i = 0; i < cursor->candidates.count; i++) {
        const uint8_t *point = cursor->view->text.data + cursor->candidates.items[i];
        const uint64_t hash = gram_table_head_hash(&pass->grams, load_word(point));
        const struct key_entry first = pass->entries[pass->buckets[hash >> pass->bucket_shift]];
        __builtin_prefetch(&index->keys[(size_t)first.key * entry_may_be_at(first, hash, point)]);
    }
}

// *in_bitmap is the text that the scan's bitmap is of, or NULL.
static void find_candidates(struct key_scan *scan, const struct pass *pass,
                            struct pass_cursor *cursor, const uint8_t **in_bitmap) {
    const struct bytes text = cursor->view->text;
    if (!pass->has_few_bytes || cursor->segments_without_bitmap > 0) {
        cursor->segments_without_bitmap -= cursor->segments_without_bitmap > 0;
        gram_table_find(&pass->grams, scan->scans, text, scan->marks, &cursor->candidates);
        return;
    }
    if (*in_bitmap != text.data) {
        gram_bitmap_fill(scan->bitmap, scan->scans, &scan->index->few_bytes, text);
        if (scan->index->longest_word > 0 && scan->is_ascii) {
            long_words_clear(scan->bitmap, scan->bitmap + gram_bitmap_words(SEGMENT_SIZE),
                             scan->scans, &scan->index->word_breaks, text,
                             scan->index->longest_word);
        }
        *in_bitmap = text.data;
    }
    if (!gram_table_find_by_bitmap(&pass->grams, scan->scans, text, scan->bitmap, scan->marks,
                                   &cursor->candidates)) {
        cursor->segments_without_bitmap = SEGMENTS_WITHOUT_BITMAP;
    }
}

static void scan_segment(struct key_scan *scan) {
    const struct key_index *index = scan->index;
    const struct span segment = {scan->scanned, MIN(scan->scanned + SEGMENT_SIZE, scan->end)};
    scan->scanned = segment.end;
    scan->plain = plain_view(scan, segment);
    scan->squeezed =
        index->reads_squeezed && !scan->is_ascii ? squeezed_view(scan, segment) : scan->plain;
    const uint8_t *in_bitmap = NULL;
    for (size_t i = 0; i < index->pass_count; i++) {
        const struct pass *pass = &index->passes[i];
        struct pass_cursor *cursor = &scan->cursors[i];
        cursor->view = pass->reads_squeezed ? &scan->squeezed : &scan->plain;
        cursor->next = 0;
        find_candidates(scan, pass, cursor, &in_bitmap);
        if (index->key_count > MOST_CACHED_KEYS) {
            prefetch_keys(index, pass, cursor);
        }
    }
    for (size_t i = 0; i < index->pass_count; i++) {
        advance(scan, &scan->cursors[i], 0);
    }
}

size_t key_scan_seek(struct key_scan *scan, size_t from) {
    scan->taken = NULL; // its keys stand before `from`
    for (;;) {
        size_t first = SIZE_MAX;
        for (size_t i = 0; i < scan->index->pass_count; i++) {
            struct pass_cursor *cursor = &scan->cursors[i];
            if (cursor->position < from) {
                advance(scan, cursor, from);
            }
            first = MIN(first, cursor->position);
        }
        if (first != SIZE_MAX) {
            return first;
        }
        scan->scanned = MAX(scan->scanned, from);
        if (scan->scanned >= scan->end) {
            return SIZE_MAX;
        }
        scan_segment(scan);
    }
}

struct found_keys key_scan_next(struct key_scan *scan, size_t limit) {
    if (scan->taken) {
        advance(scan, scan->taken, 0);
        scan->taken = NULL;
    }
    for (;;) {
        for (size_t i = 0; i < scan->index->pass_count; i++) {
            struct pass_cursor *cursor = &scan->cursors[i];
            if (cursor->position < limit) {
                scan->taken = cursor;
                return (struct found_keys){u32_all(&cursor->keys), cursor->position};
            }
        }
        if (scan->scanned >= MIN(limit, scan->end)) {
            return (struct found_keys){0};
        }
        scan_segment(scan);
    }
}
