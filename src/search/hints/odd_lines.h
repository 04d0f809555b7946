// The first odd lines of a file: those that some other way of reading it might change.
//
// The collection is fed every chunk in order, with the census that the chunk has had anyway. A
// chunk whose census rules out every oddity is not looked at again, so clean text costs next to
// nothing.
#ifndef PDGREP_SEARCH_HINTS_ODD_LINES_H
#define PDGREP_SEARCH_HINTS_ODD_LINES_H

#include "kernel/scan.h"

// What makes a line odd.
enum oddity {
    ODD_CONTROLS = 1,  // an escape or a bare CR
    ODD_ANY_CR = 2,    // the CR of a CRLF too
    ODD_UTF8 = 4,      // see utf8_looks_odd
    ODD_NON_ASCII = 8, // any byte beyond ASCII
};

// Zeroed, it is empty and takes nothing.
struct odd_lines {
    const struct scans *scans;
    unsigned oddities;
    uint8_t terminator;
    size_t room; // it takes lines until this many more bytes are used up

    struct buffer text; // the lines, with their terminators; a very long one is cut short
    struct {
        VECTOR_OF(uint64_t);
    } offsets; // of each line in the file
    bool has_met_nul;
    uint64_t first_nul;

    // Bytes beyond ASCII are common in clean text, so they are looked at only up to this offset.
    // It is zero until the first of them has come.
    uint64_t non_ascii_end;
    uint64_t non_ascii_reach;
    struct buffer unfinished; // the start of the line that the previous chunk ended in
    uint64_t unfinished_offset;
    size_t unfinished_limit; // how much of that line is kept
};

void odd_lines_init(struct odd_lines *odd, const struct scans *scans, unsigned oddities,
                    uint8_t terminator, size_t room);
void odd_lines_free(struct odd_lines *odd);

// Takes the next text of the file, whose last terminator ends at `lines_end`, or which has none if
// that is zero. The census may report more than the text has.
void odd_lines_add(struct odd_lines *odd, struct bytes text, size_t lines_end, uint64_t offset,
                   struct census census);
// Whether a whole text, from its start, has anything odd.
bool odd_lines_would_take(const struct odd_lines *odd, struct bytes text);
// Takes the last line of a file, if that has no terminator.
void odd_lines_finish(struct odd_lines *odd);
// Notes a NUL at an offset in the file. With `ends_text`, no more lines are taken after it.
void odd_lines_note_nul(struct odd_lines *odd, uint64_t offset, bool ends_text);
// Drops the lines so far. Their room stays used.
void odd_lines_forget(struct odd_lines *odd);
// Drops the lines that start at or after an offset.
void odd_lines_cut(struct odd_lines *odd, uint64_t end);

// Takes a line that is known to be odd, if there is room. It comes without its terminator.
void odd_lines_keep(struct odd_lines *odd, struct bytes line, uint64_t offset);

#endif
