// Output that a worker formats before its turn to write has come.
//
// It waits in memory, in pieces: the output of a chunk, or of a small file. The memory has a limit.
// A piece that would pass the limit is dropped, and whoever has the turn formats it again, straight
// to the real sink. So formatting is parallel where output is of ordinary size, and memory is
// bounded where it is not.
#ifndef PDGREP_OUTPUT_EARLY_OUTPUT_H
#define PDGREP_OUTPUT_EARLY_OUTPUT_H

#include "output/sink.h"

// Zeroed, it is empty.
struct early_output {
    struct sink sink;
    size_t piece_start; // of the piece that is being formatted
};

// Zeroed, it stands for a piece that has not been formatted.
struct early_piece {
    const struct early_output *output; // NULL unless the whole piece is there
    struct span span;
};

void early_output_free(struct early_output *output);

// Drops all pieces, and returns the sink to format the next ones into.
struct sink *early_output_reset(struct early_output *output, size_t limit);
// Ends a piece. It is kept if it is usable and has stayed within the limit.
struct early_piece early_output_end_piece(struct early_output *output, bool is_usable);

// A piece that has not been kept must be formatted again.
static inline bool early_piece_is_kept(struct early_piece piece) {
    return piece.output != NULL;
}

// Each of these takes a piece that has been kept.
struct bytes early_piece_text(struct early_piece piece);
void early_piece_write(struct early_piece piece, struct sink *sink);

#endif
