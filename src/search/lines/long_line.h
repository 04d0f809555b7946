// Writes the matches of a selected line, or the line in colour, without keeping its text.
//
// Nothing of a line may be printed if a NUL in it makes the file binary, nor the line in colour if
// it is not valid text. Only its end shows that. So the output of -o waits in memory. Once that is
// much, or at the first match in colour, the rest of the line is read ahead in the file, and output
// goes straight on from then. For colours, the text before the first match is read again.
//
// A stream cannot be read ahead. There the output of -o waits to the line's end, and colours need
// the whole line.
#ifndef PDGREP_SEARCH_LINES_LONG_LINE_H
#define PDGREP_SEARCH_LINES_LONG_LINE_H

#include "match/spans/span_stream.h"
#include "search/file_search.h"
#include "search/lines/line_writer.h"

enum long_line_state {
    LONG_LINE_WAITS, // it is not known yet whether it is shown
    LONG_LINE_IS_SHOWN,
    LONG_LINE_IS_HIDDEN
};

// Zeroed, it has no line.
struct long_line {
    struct span_receiver receiver;
    const struct file_search *file;
    struct span_stream stream;
    uint64_t offset; // in the file
    uint64_t number;
    enum long_line_state state;
    bool has_match;
    bool has_hidden_match; // and so shows none after it
    const char *error;     // why its matches could not be found

    struct sink waiting; // the output so far, while it waits
    uint64_t passed;     // the bytes of the line that have gone into results, or been passed over
    bool is_in_gap;      // they end with text that is in no match
    struct span matches[MATCHES_PER_RESULT]; // that have yet to go into a result
    uint32_t rules[MATCHES_PER_RESULT];
    size_t match_count;
    struct buffer text; // that is being read from the file
};

static inline struct line_piece piece_of_line(const struct file_search *file, struct bytes text) {
    return (struct line_piece){text,
                               text.size > 0 && text.data[text.size - 1] == file_terminator(file)};
}

// Whether the options and the source allow a file's long lines to be written so. The pattern must
// also have a known span reach.
bool long_lines_are_possible(const struct file_search *file);

void long_line_begin(struct long_line *line, const struct file_search *file, uint64_t offset,
                     uint64_t number, size_t bom_size);
// The last piece ends with the terminator. The guess is the piece's, or NULL.
void long_line_add(struct long_line *line, struct matcher *matcher, struct bytes piece,
                   const struct span_guess *guess);
// Writes what is left of a whole line that is selected, and has no NUL. Returns false if the line,
// or a match of it, is hidden.
bool long_line_finish(struct long_line *line, uint64_t size);
void long_line_free(struct long_line *line);

#endif
