#include "search/binary_reading.h"

#include "input/decompress.h"
#include "input/transcode.h"

#include <stdlib.h>

// A stretch is so many times the room of a sample. These trials cannot add up over many files as
// those of lines can, because the first that is left open is the last.
#define STRETCH_PER_ROOM 4
// UTF-16 is told from other bytes with NULs by a long stretch, which may be in any alphabet, or by
// a short one, where other text soon follows it.
#define LONG_GUESS_SIZE KIB
#define SHORT_GUESS_SIZE 24

// A stretch of a file, as it is and as it would be read.
struct stretch {
    struct buffer bytes;
    struct buffer reread;
    bool reaches_end;
};

static void stretch_free(struct stretch *stretch) {
    free(stretch->bytes.items);
    free(stretch->reread.items);
}

static bool stretch_changes_answer(const struct trial *trial, struct stretch *stretch) {
    const struct job *job = trial->job;
    const struct search_options *options = job->options;
    const bool is_lines = options->job == JOB_LINES;
    if (options->reads_fasta) {
        return true;
    }
    if (!stretch->reaches_end) {
        const bool lists_files =
            options->listing != LIST_RESULTS && options->listing != LIST_COUNTS;
        return !(is_lines && lists_files && job->outcome->selected);
    }
    // In a binary file each NUL ends a line, and no line is printed.
    for (size_t at = 0; at < stretch->bytes.count && is_lines; at++) {
        stretch->bytes.items[at] = stretch->bytes.items[at] ? stretch->bytes.items[at] : '\n';
    }
    const struct bytes reread = buffer_bytes(&stretch->reread);
    return trial_changes_answer(trial, buffer_bytes(&stretch->bytes), reread) ||
           (is_lines && options->listing == LIST_RESULTS &&
            trial_changes_answer(trial, bytes_of(""), reread));
}

static void decompress_stretch(struct stretch *stretch, const struct signature *format,
                               size_t most) {
    struct reader *reader =
        decompressing_reader(reader_of_bytes(buffer_bytes(&stretch->bytes)), format);
    struct buffer *text = &stretch->reread;
    size_t got = 1;
    while (got > 0 && text->count < most) {
        VECTOR_RESERVE(text, 64 * KIB);
        got = reader->read(reader, text->items + text->count, text->capacity - text->count);
        text->count += got;
    }
    // Text that needs more decoding is left open.
    const struct bytes start = buffer_bytes(text);
    const bool is_plain = !compression_signature(start) && bytes_find(start, 0, '\0') == start.size;
    stretch->reaches_end &= got == 0 && !reader->error && is_plain;
    reader_free(reader);
}

static void try_decompressed(const struct trial *trial, const struct signature *format,
                             size_t room) {
    const struct job *job = trial->job;
    struct stretch stretch = {0};
    stretch.reaches_end = source_peek(job->source, 0, STRETCH_PER_ROOM * room, &stretch.bytes);
    if (stretch.reaches_end) {
        decompress_stretch(&stretch, format, STRETCH_PER_ROOM * room);
    }
    if (stretch_changes_answer(trial, &stretch)) {
        job_hint(job, HINT_COMPRESSION, "it is compressed with %s; --decompress searches inside it",
                 format->name);
    }
    stretch_free(&stretch);
}

bool compressed_reading_try(const struct trial *trial, size_t room) {
    const struct job *job = trial->job;
    const struct source *source = job->source;
    const struct signature *format = compression_of_file(source->head, source->path);
    const struct signature *archive = archive_signature(source->head);
    if (job->options->source.decompresses) {
        return archive != NULL; // which has had its warning
    }
    if (format && decompression_reads(format)) {
        if (job_wants_hint(job, HINT_COMPRESSION)) {
            try_decompressed(trial, format, room);
        }
    } else if (format && job_wants_hint(job, HINT_UNREAD_FORMAT)) {
        job_hint(job, HINT_UNREAD_FORMAT,
                 "it is compressed with %s, which --decompress cannot read; unpack it first",
                 format->name);
    } else if (archive && job_wants_hint(job, HINT_UNREAD_FORMAT)) {
        job_hint(job, HINT_UNREAD_FORMAT,
                 "it is a %s archive, which --decompress cannot read; unpack it first",
                 archive->name);
    }
    return format || archive;
}

// Names the byte order of UTF-16 that starts at an offset, or returns NULL.
static const char *utf16_at(const struct source *source, uint64_t offset) {
    struct buffer start = {0};
    source_peek(source, offset, LONG_GUESS_SIZE, &start);
    const char *encoding = guess_utf16(buffer_bytes(&start));
    if (!encoding && start.count > SHORT_GUESS_SIZE) {
        encoding = guess_utf16((struct bytes){start.items, SHORT_GUESS_SIZE});
    }
    free(start.items);
    return encoding;
}

void utf16_reading_try(const struct trial *trial, uint64_t first_nul, size_t room) {
    const struct job *job = trial->job;
    const struct source *source = job->source;
    if (!job_wants_hint(job, HINT_UTF16) || source->encoding || byte_order_mark(source->head) ||
        job->crew->plan->pattern->names_raw_bytes) {
        return;
    }
    // Another tool may have appended UTF-16 to other text. Its first NUL is in its first character.
    const char *whole = first_nul < LONG_GUESS_SIZE ? utf16_at(source, 0) : NULL;
    const uint64_t start = whole ? 0 : first_nul - first_nul % 2;
    const char *encoding = whole ? whole : utf16_at(source, start);
    if (!encoding) {
        return;
    }
    struct stretch stretch = {0};
    stretch.reaches_end = source_peek(source, start, STRETCH_PER_ROOM * room, &stretch.bytes);
    if (stretch.reaches_end) {
        transcode_text(buffer_bytes(&stretch.bytes), encoding, transcoding_target(),
                       &stretch.reread);
    }
    if (stretch_changes_answer(trial, &stretch)) {
        job_hint(job, HINT_UTF16,
                 "%s looks like UTF-16 without a byte-order mark; try --encoding=%s",
                 whole ? "it" : "a part of it", encoding);
    }
    stretch_free(&stretch);
}
