#include "input/archive/only_file.h"

#include <stdlib.h>

struct only_file_reader {
    struct reader base;
    struct archive_input *input;
    struct unpacker *unpacker;
    struct reader *file; // NULL until it is found, and after its end
    bool has_ended;
};

bool zip_has_one_file(struct archive_input *input) {
    if (!input->can_seek) {
        return true;
    }
    struct unpacker *unpacker = unpacker_new(ARCHIVE_ZIP, input);
    struct archived_file file;
    const enum unpacked first = unpacker_next(unpacker, &file);
    // An archive that is cut short in its first file is read, so that the fault is reported.
    const enum unpacked second = unpacker_next(unpacker, &file);
    unpacker_free(unpacker);
    return first == UNPACKED_FILE && second != UNPACKED_FILE;
}

static void find_file(struct only_file_reader *reader) {
    struct archived_file file;
    const enum unpacked found = unpacker_next(reader->unpacker, &file);
    reader->base.error = file.problem;
    reader->has_ended = found != UNPACKED_FILE || file.problem;
    if (!reader->has_ended) {
        reader->file = unpacker_read_file(reader->unpacker);
    }
}

static void end_file(struct only_file_reader *reader) {
    reader->has_ended = true;
    reader->base.error = reader->file->error;
    if (reader->base.error) {
        return;
    }
    reader_free(reader->file);
    reader->file = NULL;
    struct archived_file next;
    const bool has_more = unpacker_next(reader->unpacker, &next) == UNPACKED_FILE;
    reader->base.error =
        has_more ? "the zip archive has more files; --archives searches them all" : next.problem;
}

static size_t read_only_file(struct reader *base, uint8_t *into, size_t capacity) {
    struct only_file_reader *reader = (struct only_file_reader *)base;
    if (!reader->file && !reader->has_ended) {
        find_file(reader);
    }
    if (reader->has_ended) {
        return 0;
    }
    const size_t size = reader->file->read(reader->file, into, capacity);
    if (size == 0) {
        end_file(reader);
    }
    return size;
}

static void free_only_file_reader(struct reader *base) {
    struct only_file_reader *reader = (struct only_file_reader *)base;
    reader_free(reader->file);
    unpacker_free(reader->unpacker);
    reader->input->stream = NULL; // it is the reader below, which reader_free goes on to
    archive_input_free(reader->input);
    free(reader);
}

struct reader *only_file_reader(enum archive_format format, struct archive_input *input) {
    struct only_file_reader *reader = NEW(struct only_file_reader);
    reader->base = (struct reader){
        .read = read_only_file, .free = free_only_file_reader, .below = input->stream};
    reader->input = input;
    reader->unpacker = unpacker_new(format, input);
    return &reader->base;
}
