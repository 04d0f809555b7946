#include "search/lines/border_line.h"

#include "base/system.h"

#define LONG_PIECE (64 * KIB)
#define MOST_SPARE_ROOM (512 * MIB)
// From this size, a line is worth a filter or a kernel.
#define LEAST_BLOCK (4 * KIB)

void seam_init(struct seam *seam, const struct file_search *file) {
    const bool prints = file->options->listing == LIST_RESULTS;
    *seam = (struct seam){.file = file,
                          .keeps_text = prints || !file->workers->plan->pattern->is_regular,
                          .long_piece = MIN(LONG_PIECE, file->source->chunk_size)};
    mutex_init(&seam->lock);
    seam_begin(seam, file->source->bytes_claimed);
}

void seam_free(struct seam *seam) {
    pthread_mutex_destroy(&seam->lock);
}

static const struct prepared_dfa *dfa_for_long_lines(struct seam *seam) {
    mutex_lock(&seam->lock);
    if (!seam->has_chosen) {
        seam->has_chosen = true;
        seam->prepared = plan_stream_dfa(seam->file->workers->plan, file_expected_size(seam->file));
    }
    const struct prepared_dfa *prepared = seam->prepared;
    mutex_unlock(&seam->lock);
    return prepared;
}

void seam_prepare(struct seam *seam, struct matcher *matcher, struct bytes piece,
                  struct state_map *map) {
    map->ready = false;
    if (piece.size >= seam->long_piece && seam->file->threads > 1) {
        const struct prepared_dfa *prepared = dfa_for_long_lines(seam);
        if (prepared) {
            speculate(matcher_speculator(matcher, prepared), piece, seam->file->threads, map);
        }
    }
}

void seam_begin(struct seam *seam, uint64_t offset) {
    seam->file->workers->line.count = 0;
    seam->bom_size = offset == 0 ? file_bom_size(seam->file) : 0;
    seam->offset = offset;
    seam->size = 0;
    seam->is_long = false;
}

struct bytes seam_text(const struct seam *seam) {
    return buffer_bytes(&seam->file->workers->line);
}

// Moving a large block is slow, so room grows in large steps, but never past the end of the file.
static void keep(const struct seam *seam, struct bytes piece) {
    struct buffer *line = &seam->file->workers->line;
    const uint64_t size = seam->file->source->size;
    if (line->count + piece.size > line->capacity && line->count >= MIB && size != SIZE_UNKNOWN &&
        size >= seam->offset + seam->size) {
        const size_t rest = (size_t)MIN(size - seam->offset - line->count + 1, MOST_SPARE_ROOM);
        VECTOR_RESERVE(line, rest);
    }
    buffer_add(line, piece);
}

void seam_add(struct seam *seam, struct matcher *matcher, struct bytes piece,
              const struct state_map *map) {
    struct stream *stream = &seam->file->workers->stream;
    seam->size += piece.size;
    if (!seam->is_long && (piece.size >= seam->long_piece || seam->size >= 2 * LONG_PIECE)) {
        seam->is_long = true;
        stream_begin(stream, dfa_for_long_lines(seam), seam->bom_size);
        stream_feed(stream, matcher_speculator(matcher, stream->prepared), seam_text(seam), NULL);
    }
    if (seam->is_long) {
        stream_feed(stream, matcher_speculator(matcher, stream->prepared), piece, map);
    }
    if (!seam->is_long || seam->keeps_text) {
        keep(seam, piece);
    }
}

bool seam_has_matched(const struct seam *seam) {
    const struct workers *workers = seam->file->workers;
    return seam->is_long && workers->plan->pattern->is_regular &&
           stream_has_matched(&workers->stream);
}

static bool line_matches(const struct seam *seam, struct matcher *matcher, struct bytes line) {
    if (seam->is_long) {
        return matcher_confirm_line(matcher, line);
    }
    if (line.size < LEAST_BLOCK) {
        return matcher_test_line(matcher, line);
    }
    struct u32_list *line_ends = &seam->file->workers->line_ends;
    matcher_find_lines(matcher, (struct block){line, false}, line_ends);
    return line_ends->count > 0;
}

bool seam_matches(struct seam *seam, struct matcher *matcher) {
    if (seam->is_long && !stream_accepts(&seam->file->workers->stream)) {
        return false;
    }
    const struct bytes line = seam_text(seam);
    return line_matches(seam, matcher, line) ||
           (seam->bom_size > 0 && line_matches(seam, matcher, bytes_from(line, seam->bom_size)));
}
