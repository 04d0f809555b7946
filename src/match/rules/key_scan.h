// Finds the keys of an index in a text, in order within each pass.
//
// The text is taken a segment at a time, and all passes run over the segment while it is in the
// cache. A position that passes is a candidate. Its keys are looked up only when its turn comes, so
// the rest of a line that has matched costs nothing more. A scan belongs to one thread.
#ifndef PDGREP_MATCH_RULES_KEY_SCAN_H
#define PDGREP_MATCH_RULES_KEY_SCAN_H

#include "match/rules/key_index.h"

// The segment as a pass reads it. A key's words can be read around each of its positions.
struct segment_view {
    struct bytes text;
    const uint32_t *offsets; // if it is squeezed: by position, an offset from `base`
    size_t base;             // in the whole text
};

// The candidates of one pass, and the keys that stand at the first of them that has any.
struct pass_cursor {
    const struct segment_view *view;
    struct u32_list candidates;
    size_t next;     // the first candidate that has not been looked up
    size_t position; // of the keys, in the whole text; or SIZE_MAX, after the last
    struct u32_list keys;
    size_t segments_without_bitmap; // still to come, after one in which the bitmap was of no use
};

struct key_scan {
    const struct programs *programs;
    const struct scans *scans;
    const struct key_index *index;
    struct bytes text;
    bool is_ascii;
    size_t scanned; // the end of the segment in hand
    size_t end;     // of the part of the text that is searched

    struct pass_cursor cursors[MOST_PASSES];
    struct pass_cursor *taken; // the one whose keys the caller has had, or NULL
    struct segment_view plain;
    struct segment_view squeezed;
    uint64_t misses; // the entries so far whose keys were not in the text

    // Scratch space.
    uint8_t *marks;
    uint64_t *bitmap; // and room for a second
    struct buffer padded;
    struct buffer squeezed_bytes;
    struct u32_list offsets;
};

// Keys that stand at one position, in the order of their rules.
struct found_keys {
    struct u32_view keys; // valid until the scan is next used. Empty if there are no more
    size_t position;
};

void key_scan_init(struct key_scan *scan, const struct programs *programs,
                   const struct scans *scans);
void key_scan_free(struct key_scan *scan);

// Starts on a span of a text. `is_ascii` may always be false.
void key_scan_begin(struct key_scan *scan, const struct key_index *index, struct bytes text,
                    struct span span, bool is_ascii);
// Drops the keys before an offset, which must lie past all that have been taken. Returns the
// position of the first that is left, or SIZE_MAX.
size_t key_scan_seek(struct key_scan *scan, size_t from);
// Takes some more of the keys that stand before `limit`.
struct found_keys key_scan_next(struct key_scan *scan, size_t limit);

#endif
