#include "search/hints/odd_lines.h"

#include "base/invariant.h"
#include "base/utf8.h"
#include "kernel/odd_utf8.h"

#include <stdlib.h>

#define LONGEST_LINE (64 * KIB)
// A text is tested in pieces of about this size, and only the odd pieces line by line.
#define PIECE_SIZE (4 * KIB)
// Bytes beyond ASCII are looked at in this many times as much text as there is room for. Clean text
// pays for that: 0.1 ns a byte on a Zen 5, or 0.2 ms with 1 MiB of room.
#define REACH_PER_ROOM 2

void odd_lines_init(struct odd_lines *odd, const struct scans *scans, unsigned oddities,
                    uint8_t terminator, size_t room) {
    *odd = (struct odd_lines){.scans = scans,
                              .oddities = oddities,
                              .terminator = terminator,
                              .room = oddities ? room : 0,
                              .non_ascii_reach = (uint64_t)room * REACH_PER_ROOM};
}

void odd_lines_free(struct odd_lines *odd) {
    free(odd->text.items);
    free(odd->offsets.items);
    free(odd->unfinished.items);
}

static bool minds_non_ascii(const struct odd_lines *odd, uint64_t offset) {
    return odd->oddities & (ODD_UTF8 | ODD_NON_ASCII) &&
           (odd->non_ascii_end == 0 || offset < odd->non_ascii_end);
}

static bool may_be_odd(const struct odd_lines *odd, uint64_t offset, struct census census) {
    return odd->oddities & ODD_ANY_CR || (odd->oddities & ODD_CONTROLS && census.has_controls) ||
           (!census.is_ascii && minds_non_ascii(odd, offset));
}

static void note_first_non_ascii(struct odd_lines *odd, struct bytes text, uint64_t offset) {
    for (size_t at = 0; odd->non_ascii_end == 0 && at < text.size; at++) {
        if (text.data[at] >= 0x80) {
            odd->non_ascii_end = offset + at + odd->non_ascii_reach;
        }
    }
}

// Whether some whole lines, at an offset in the file, have anything odd.
static bool is_odd(struct odd_lines *odd, struct bytes text, uint64_t offset) {
    const struct census census = odd->scans->census(text);
    const bool tests_non_ascii = !census.is_ascii && minds_non_ascii(odd, offset);
    if (tests_non_ascii) {
        note_first_non_ascii(odd, text, offset);
    }
    return (odd->oddities & ODD_CONTROLS && census.has_controls) ||
           (odd->oddities & ODD_ANY_CR && bytes_find(text, 0, '\r') < text.size) ||
           (tests_non_ascii && (odd->oddities & ODD_NON_ASCII || utf8_looks_odd(text)));
}

bool odd_lines_would_take(const struct odd_lines *odd, struct bytes text) {
    struct odd_lines copy = *odd;
    return is_odd(&copy, text, 0);
}

void odd_lines_keep(struct odd_lines *odd, struct bytes line, uint64_t offset) {
    if (odd->room == 0) {
        return;
    }
    buffer_add(&odd->text, line);
    buffer_add_byte(&odd->text, odd->terminator);
    VECTOR_PUSH(&odd->offsets, offset);
    odd->room -= MIN(odd->room, line.size + 1);
}

// The size of what is kept of the unfinished line. One that has reached its limit is cut after its
// last CR, or else between two characters.
static size_t size_to_keep(const struct odd_lines *odd) {
    const struct bytes line = buffer_bytes(&odd->unfinished);
    if (line.size < odd->unfinished_limit) {
        return line.size;
    }
    const size_t after_cr = bytes_after_last(line, line.size, '\r');
    return after_cr > 0 ? after_cr : line.size - utf8_unfinished(line);
}

// Adds as much of the piece to the unfinished line as its limit allows, and returns the rest.
static struct bytes fill_unfinished(struct odd_lines *odd, struct bytes piece) {
    const size_t size = MIN(piece.size, odd->unfinished_limit - odd->unfinished.count);
    buffer_add(&odd->unfinished, bytes_slice(piece, 0, size));
    return bytes_from(piece, size);
}

static void add_to_unfinished(struct odd_lines *odd, struct bytes piece, uint64_t offset) {
    struct buffer *line = &odd->unfinished;
    if (line->count == 0) {
        odd->unfinished_offset = offset;
        odd->unfinished_limit = LONGEST_LINE;
    }
    if (piece.size == 0 || line->count == odd->unfinished_limit) {
        return;
    }
    piece = fill_unfinished(odd, piece);
    // A long line with a CR in it is many lines to --normalize, and may take all the room.
    if (line->count == LONGEST_LINE && bytes_find(buffer_bytes(line), 0, '\r') < line->count) {
        odd->unfinished_limit = MAX(odd->room, LONGEST_LINE);
        fill_unfinished(odd, piece);
    }
}

void odd_lines_finish(struct odd_lines *odd) {
    struct buffer *line = &odd->unfinished;
    if (line->count > 0 && odd->room > 0) {
        const size_t size = size_to_keep(odd);
        line->count = size;
        buffer_add_byte(line, odd->terminator);
        if (is_odd(odd, buffer_bytes(line), odd->unfinished_offset)) {
            odd_lines_keep(odd, (struct bytes){line->items, size}, odd->unfinished_offset);
        }
    }
    line->count = 0;
}

static void add_each_line(struct odd_lines *odd, struct bytes text, uint64_t offset) {
    for (size_t start = 0, end = 0; start < text.size && odd->room > 0; start = end + 1) {
        end = bytes_find(text, start, odd->terminator);
        add_to_unfinished(odd, bytes_slice(text, start, end), offset + start);
        odd_lines_finish(odd);
    }
}

static void add_whole_lines(struct odd_lines *odd, struct bytes text, uint64_t offset) {
    for (size_t start = 0, end = 0; start < text.size && odd->room > 0; start = end) {
        end = bytes_find(text, MIN(start + PIECE_SIZE, text.size - 1), odd->terminator) + 1;
        const struct bytes piece = bytes_slice(text, start, end);
        if (is_odd(odd, piece, offset + start)) {
            add_each_line(odd, piece, offset + start);
        }
    }
}

void odd_lines_add(struct odd_lines *odd, struct bytes text, size_t lines_end, uint64_t offset,
                   struct census census) {
    if (odd->room == 0) {
        return;
    }
    ASSERT(lines_end == bytes_after_last(text, text.size, odd->terminator));
    size_t start = 0;
    if (lines_end > 0 && odd->unfinished.count > 0) {
        start = bytes_find(text, 0, odd->terminator) + 1;
        add_to_unfinished(odd, bytes_slice(text, 0, start - 1), offset);
        odd_lines_finish(odd);
    }
    if (may_be_odd(odd, offset + start, census)) {
        add_whole_lines(odd, bytes_slice(text, start, lines_end), offset + start);
    }
    add_to_unfinished(odd, bytes_from(text, lines_end), offset + lines_end);
}

void odd_lines_note_nul(struct odd_lines *odd, uint64_t offset, bool ends_text) {
    if (!odd->has_met_nul) {
        odd->first_nul = offset;
    }
    odd->has_met_nul = true;
    if (ends_text) {
        odd->room = 0;
    }
}

void odd_lines_forget(struct odd_lines *odd) {
    odd->text.count = 0;
    odd->offsets.count = 0;
}

void odd_lines_cut(struct odd_lines *odd, uint64_t end) {
    struct buffer *lines = &odd->text;
    while (odd->offsets.count > 0 && odd->offsets.items[odd->offsets.count - 1] >= end) {
        ASSERT(lines->count > 0);
        odd->offsets.count--;
        lines->count = bytes_after_last(buffer_bytes(lines), lines->count - 1, odd->terminator);
    }
    odd->has_met_nul &= odd->first_nul < end;
}
