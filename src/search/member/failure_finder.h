// Follows one check through a text, and finds its failures in full: for --why, --keep-going and
// columns that are not bytes. member_test.h is the simpler way, for a verdict and a position.
//
// A text is given as whole chunks for as long as the check holds, at the speed of member_test.h.
// The chunk in which it fails is given again, and is then read by lines.
#ifndef PDGREP_SEARCH_MEMBER_FAILURE_FINDER_H
#define PDGREP_SEARCH_MEMBER_FAILURE_FINDER_H

#include "match/stream/usual_lines.h"
#include "search/file_search.h"
#include "search/member/extent.h"
#include "search/member/failure.h"
#include "search/member/recent_text.h"

// How a chunk is cut, so that the stream can be noted at the start of its last line:
//
//     lines$ and more lines$   $       the start of a lin    \xC3
//     body                     empty   tail                  open end
//
// The empty line is apart only if it is the last. Without --keep-going, all is tail.
struct chunk_parts {
    bool is_cut; // if not, the chunk has to be read by lines
    struct span body;
    struct span tail;
    struct text_extent extent; // without the open end
};

struct failure_finder {
    const struct file_search *file;
    uint32_t check;
    struct stream *stream;
    struct failures *failures; // to which it adds
    bool is_done;              // no further byte matters

    struct buffer open_end; // the last bytes, if the next ones decide what they are
    // Of the text before those bytes.
    struct position position;
    struct recent_text recent; // without the lines that have failed; only if failures are explained

    // For --keep-going.
    struct stream_place line_start;
    struct stream_place empty_line_start;
    size_t empty_line_size; // of the line before this one, if that is empty; or zero
    struct usual_lines usual;
    struct position last_failure;
    bool skips_line; // the rest of a line that has failed

    struct stream_place before; // the stream's place before the text that is being tried
    struct buffer joined;
};

struct chunk_parts cut_chunk(const struct file_search *file, struct bytes chunk);

// The stream must be at the start of the text.
void failure_finder_init(struct failure_finder *finder, const struct file_search *file,
                         uint32_t check, struct stream *stream, struct failures *failures);
void failure_finder_free(struct failure_finder *finder);

// Each function below takes the calling thread's matcher of the first term.

// Moves past a chunk and returns true, if it is sure that no failure is in it. The maps are those
// of the body and of the tail.
bool failure_finder_pass(struct failure_finder *finder, struct matcher *matcher, struct bytes chunk,
                         const struct chunk_parts *parts, const struct state_map maps[2]);
// Moves past the next span of a chunk that has not passed. New failures get their share of it.
void failure_finder_read(struct failure_finder *finder, struct matcher *matcher, struct bytes chunk,
                         struct span span);
// The text ends.
void failure_finder_end(struct failure_finder *finder, struct matcher *matcher);

#endif
