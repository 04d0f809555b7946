#include "output/early_output.h"

#include <stdlib.h>

void early_output_free(struct early_output *output) {
    free(output->sink.buffer.items);
}

struct sink *early_output_reset(struct early_output *output, size_t limit) {
    sink_reset_in_memory(&output->sink, limit);
    output->piece_start = 0;
    return &output->sink;
}

struct early_piece early_output_end_piece(struct early_output *output, bool is_usable) {
    struct sink *sink = &output->sink;
    if (!is_usable || sink->error) {
        sink->buffer.count = output->piece_start;
        sink->error = 0;
        return (struct early_piece){0};
    }
    const struct span span = {output->piece_start, sink->buffer.count};
    output->piece_start = span.end;
    return (struct early_piece){output, span};
}

struct bytes early_piece_text(struct early_piece piece) {
    const struct bytes all = buffer_bytes(&piece.output->sink.buffer);
    return bytes_slice(all, piece.span.start, piece.span.end);
}

void early_piece_write(struct early_piece piece, struct sink *sink) {
    sink_write(sink, early_piece_text(piece));
}
