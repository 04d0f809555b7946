#include "input/source.h"

#include "base/system.h"
#include "input/archive/only_file.h"
#include "input/compression/decompress.h"
#include "input/mapping.h"
#include "input/normalize.h"
#include "input/transcode.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

// How long an eager source waits for the rest of its head: too short for a person to notice.
#define HEAD_WAIT_SECONDS 0.01
// The largest pipe that Linux lets an ordinary user ask for. The default, 64 KiB, keeps waking the
// writer.
#define PIPE_CAPACITY (1 << 20)

// A file can be made that decompresses to itself, so there must be a limit. A file that was
// compressed again by accident has two layers.
#define MOST_COMPRESSION_LAYERS 4

// Small frames are put together to a section of so many chunks, to be worth a thread's waking.
#define CHUNKS_PER_SECTION 4

#define TRUNCATED "file truncated while it was being read"

static uint8_t *reserve(struct storage *storage, size_t size) {
    if (size > storage->capacity || !storage->data) {
        free(storage->data);
        storage->capacity = MAX(size, MIN(2 * storage->capacity, MIB));
        storage->data = allocate_aligned(storage->capacity);
    }
    return storage->data;
}

// Files in /sys claim a size that they never had, so a short read alone proves nothing.
static bool has_shrunk(const struct source *source) {
    struct stat now;
    return fstat(source->fd, &now) == 0 && now.st_size < source->origin + (off_t)source->size;
}

// Reads until the space is full or the file ends.
static size_t read_at(const struct source *source, uint8_t *into, size_t wanted, uint64_t offset,
                      const char **error) {
    size_t size = 0;
    while (size < wanted) {
        const ssize_t got =
            pread(source->fd, into + size, wanted - size, source->origin + (off_t)(offset + size));
        if (got < 0 && errno == EINTR) {
            continue;
        }
        if (got < 0) {
            *error = strerror(errno);
        } else if (got == 0 && offset + size < source->size &&
                   (source->end != SIZE_UNKNOWN || has_shrunk(source))) {
            *error = TRUNCATED;
        }
        size += (size_t)MAX(got, 0);
        // A short read that stops at the size that fstat gave needs no second call to be sure.
        if (got <= 0 || offset + size == source->size) {
            break;
        }
    }
    return size;
}

// Waits until the deadline for more of an eager source's head, and notes if none comes. Once the
// writer has been too slow, a decoder's head does not wait again: the decoder may make nothing of
// what comes, and wait for the rest.
static void wait_for_more(struct source *source, double deadline) {
    if (!source->has_slow_writer) {
        const double left = MAX(deadline - clock_seconds(), 0);
        source->has_slow_writer = !descriptor_is_ready(source->fd, (int)(left * 1000));
    }
}

static bool shows_kind_of_file(struct bytes head, const struct source_options *options) {
    return !signature_is_open(head) && !(options->unpacks && tar_signature_is_open(head));
}

// Fills the head through the source's reader, which is then left with the rest.
static void read_stream_head(struct source *source, const struct source_options *options,
                             struct storage *storage) {
    uint8_t *head = reserve(storage, SOURCE_HEAD_SIZE);
    double deadline = 0;
    size_t size = 0;
    source->head_is_all = false;
    while (size < SOURCE_HEAD_SIZE && !source->head_is_all) {
        if (source->is_eager && shows_kind_of_file((struct bytes){head, size}, options)) {
            wait_for_more(source, deadline);
            if (source->has_slow_writer) {
                break;
            }
        }
        const size_t got =
            source->reader->read(source->reader, head + size, SOURCE_HEAD_SIZE - size);
        if (size == 0) {
            deadline = clock_seconds() + HEAD_WAIT_SECONDS;
        }
        size += got;
        source->head_is_all = got == 0;
    }
    source->head = (struct bytes){head, size};
    source->head_error = source->reader->error;
    source->size = source->head_is_all ? size : SIZE_UNKNOWN;
}

static void open_stream(struct source *source, const struct source_options *options,
                        struct storage *storage) {
    source->reader = reader_of_descriptor(source->fd, &source->interruption);
    read_stream_head(source, options, storage);
#ifdef F_SETPIPE_SZ
    if (S_ISFIFO(source->status.st_mode) && !source->head_is_all) {
        (void)fcntl(source->fd, F_SETPIPE_SZ, PIPE_CAPACITY); // only a matter of speed
    }
#endif
}

static void open_file(struct source *source, const struct source_options *options,
                      struct storage *storage) {
    source->size = (uint64_t)(source->status.st_size - source->origin);
    const bool small = source->size < MAX(source->chunk_size, SOURCE_HEAD_SIZE) && !options->maps;
    const size_t wanted = small ? (size_t)source->size + 1 : SOURCE_HEAD_SIZE;
    uint8_t *head = reserve(storage, wanted);
    source->head = (struct bytes){head, read_at(source, head, wanted, 0, &source->head_error)};
    source->head_is_all = source->head.size < wanted;
}

// Gives up the source's reader, or makes one, for all the text but its first `skip` bytes.
static struct reader *read_again(struct source *source, size_t skip) {
    source->is_decoded = true;
    if (source->reader) {
        return reader_after(bytes_from(source->head, skip), source->reader);
    }
    lseek(source->fd, source->origin + (off_t)skip, SEEK_SET);
    return reader_of_descriptor(source->fd, &source->interruption);
}

static struct section_options section_options_of(const struct source_options *options) {
    return (struct section_options){.threads = options->threads,
                                    .least_text = CHUNKS_PER_SECTION * options->chunk_size,
                                    .text_before = options->is_eager ? options->chunk_size : 0,
                                    .fd = -1};
}

bool looks_packed(int fd, const struct source_options *options) {
    if (!options->decompresses) {
        return false;
    }
    uint8_t room[KIB];
    const ssize_t size = pread(fd, room, sizeof room, 0);
    const struct bytes start = {room, (size_t)MAX(size, 0)};
    const enum archive_format archive = archive_format_of(start);
    return compression_signature(start) || archive == ARCHIVE_ZIP ||
           (archive != ARCHIVE_NONE && options->unpacks);
}

bool source_would_decode_in_parallel(int fd, uint64_t size, const struct source_options *options) {
    return options->threads > 1 && file_has_sections(fd, size, section_options_of(options));
}

// A regular file is left as it is. A stream's reader is taken over.
static struct archive_input *archive_input_of(struct source *source, size_t most_kept) {
    if (!source->reader) {
        return archive_input_of_file(source->fd, source->origin, source->size);
    }
    struct archive_input *input = archive_input_of_stream(read_again(source, 0), most_kept);
    source->reader = NULL;
    return input;
}

// Returns a reader of the only file in a zip archive. If there are more, returns NULL, and leaves
// the source with its text.
static struct reader *read_zip(struct source *source, const struct source_options *options,
                               struct storage *storage) {
    struct archive_input *input = archive_input_of(source, MOST_KEPT_OF_ZIP);
    if (zip_has_one_file(input)) {
        source->is_decoded = true;
        return only_file_reader(ARCHIVE_ZIP, input);
    }
    if (input->stream) {
        source->reader = archive_input_to_stream(input);
        read_stream_head(source, options, storage);
    } else {
        archive_input_free(input);
    }
    return NULL;
}

// Returns a reader of what the source's text decompresses to, or NULL if it is not compressed.
static struct reader *read_layer(struct source *source, const struct source_options *options,
                                 struct storage *storage, int layer) {
    const enum archive_format archive = archive_format_of(source->head);
    if (archive != ARCHIVE_NONE && options->unpacks) {
        source->archive = archive;
        return NULL;
    }
    if (archive == ARCHIVE_ZIP && unpacking_is_built()) {
        return read_zip(source, options, storage);
    }
    const struct signature *format =
        compression_of_file(source->head, layer == 0 ? options->path : NULL);
    if (!format) {
        return NULL;
    }
    struct section_options sections = section_options_of(options);
    // One layer's threads are enough to keep every CPU busy.
    sections.threads = layer == 0 ? sections.threads : 1;
    sections.fd = source->origin >= 0 ? -1 : source->fd;
    sections.count = &source->sections;
    return decompressing_reader(read_again(source, 0), format, sections);
}

static void add_decompressors(struct source *source, const struct source_options *options,
                              struct storage *storage) {
    for (int layer = 0;; layer++) {
        struct reader *reader = read_layer(source, options, storage, layer);
        if (!reader) {
            break;
        }
        source->reader = layer < MOST_COMPRESSION_LAYERS
                             ? reader
                             : failed_reader(reader, "it has too many layers of compression");
        source->likely_size = likely_size_decompressed(source->likely_size);
        read_stream_head(source, options, storage);
    }
    const struct signature *archive = archive_signature(source->head);
    if (archive && source->archive == ARCHIVE_NONE) {
        const bool can_unpack = archive_format_of(source->head) != ARCHIVE_NONE;
        buffer_printf(&source->warning, "this %s archive is searched as raw bytes, not unpacked%s",
                      archive->name, can_unpack ? "; --archives searches its files" : "");
    }
}

static void add_decoders(struct source *source, const struct source_options *options,
                         struct storage *storage) {
    if (options->decompresses) {
        add_decompressors(source, options, storage);
    }
    if (source->archive != ARCHIVE_NONE) {
        return;
    }
    // A UTF-8 BOM stays in the text, and only overrules the option.
    const struct signature *bom = options->follows_bom ? byte_order_mark(source->head) : NULL;
    const bool is_wide = bom && strcmp(bom->name, "UTF-8") != 0;
    const bool is_in_target = bom && !is_wide && strcmp(transcoding_target(), "UTF-8") == 0;
    if (is_wide || (options->encoding && !is_in_target)) {
        source->encoding = bom ? bom->name : options->encoding;
        struct reader *bytes = read_again(source, bom ? bom->start.size : 0);
        source->reader = transcoding_reader(bytes, source->encoding, !is_wide);
        read_stream_head(source, options, storage);
    }
    if (options->normalizes) {
        source->reader = normalizing_reader(read_again(source, 0), normalize_steps_of_locale());
        read_stream_head(source, options, storage);
    }
}

static bool head_has_nul(const struct source *source) {
    return memchr(source->head.data, '\0', MIN(source->head.size, SOURCE_HEAD_SIZE)) != NULL;
}

// The offset at which the text starts in a regular file, or -1 for anything else.
static off_t origin_of(int fd, const struct stat *status) {
    if (!S_ISREG(status->st_mode)) {
        return -1;
    }
    return fd == STDIN_FILENO ? lseek(fd, 0, SEEK_CUR) : 0;
}

void source_open(struct source *source, int fd, const struct stat *status,
                 const struct source_options *options, struct storage *storage) {
    *source = (struct source){.fd = fd,
                              .path = options->path,
                              .is_eager = options->is_eager,
                              .ignores_growth = options->ignores_growth,
                              .status = *status,
                              .chunk_size = options->chunk_size,
                              .likely_size = SIZE_UNKNOWN,
                              .end = SIZE_UNKNOWN};
    source->origin = origin_of(fd, status);
    // Files in /proc claim to be empty, and must be read in order.
    if (source->origin >= 0 && status->st_size > source->origin) {
        open_file(source, options, storage);
    } else {
        open_stream(source, options, storage);
    }
    add_decoders(source, options, storage);
    source->head_has_nul = head_has_nul(source);
    if (options->maps && !source->reader && !source->head_is_all) {
        source->mapping = mapping_open(fd, (size_t)status->st_size);
    }
}

void source_open_archived(struct source *source, struct reader *reader, uint64_t size,
                          const struct source *archive, const struct source_options *options,
                          struct storage *storage) {
    *source = (struct source){.fd = -1,
                              .path = options->path,
                              .status = archive->status,
                              .chunk_size = options->chunk_size,
                              .likely_size = size,
                              .origin = -1,
                              .reader = reader,
                              .is_decoded = true,
                              .end = SIZE_UNKNOWN};
    read_stream_head(source, options, storage);
    add_decoders(source, options, storage);
    source->head_has_nul = head_has_nul(source);
}

struct unpacker *source_unpack(struct source *source) {
    static const size_t most_kept[] = {
        [ARCHIVE_ZIP] = MOST_KEPT_OF_ZIP, [ARCHIVE_7Z] = MOST_KEPT_OF_7Z};
    source->archive_input = archive_input_of(source, most_kept[source->archive]);
    source->head = bytes_of("");
    return unpacker_new(source->archive, source->archive_input);
}

void source_open_again(struct source *source, int fd, uint64_t size, off_t origin,
                       const struct source_options *options) {
    *source = (struct source){.fd = fd,
                              .chunk_size = options->chunk_size,
                              .size = size,
                              .likely_size = SIZE_UNKNOWN,
                              .head = bytes_of(""),
                              .origin = origin,
                              .end = size};
    if (options->maps) {
        source->mapping = mapping_open(fd, (size_t)origin + (size_t)size);
    }
}

void source_close(struct source *source) {
    reader_free(source->reader);
    if (source->archive_input) {
        archive_input_free(source->archive_input);
    }
    free(source->warning.items);
    mapping_close(source->mapping);
    interruption_free(&source->interruption);
}

bool source_is_divisible(const struct source *source) {
    return !source->reader && !source->head_error &&
           (!source->head_is_all || source->head.size == source->size);
}

void source_narrow(struct source *source, struct range range) {
    source->head_is_all = false;
    source->chunks_claimed = 0;
    source->bytes_claimed = range.start;
    source->end = range.end;
    atomic_store(&source->has_ended, false);
}

uint64_t source_find_line(const struct source *source, struct range range, uint8_t terminator,
                          const char **error) {
    if (range.start == 0) {
        return 0;
    }
    uint8_t piece[16 * KIB];
    for (uint64_t at = range.start - 1; at + 1 < range.end && !*error;) {
        const size_t wanted = (size_t)MIN(range.end - 1 - at, sizeof piece);
        const struct bytes text = {piece, read_at(source, piece, wanted, at, error)};
        const size_t found = bytes_find(text, 0, terminator);
        if (found < text.size) {
            return at + found + 1;
        }
        at += wanted;
    }
    return range.end;
}

bool source_peek(const struct source *source, uint64_t offset, size_t size, struct buffer *text) {
    const struct bytes head = source->head;
    const bool head_is_all = source->head_is_all && !source->head_error;
    if (source->reader || head_is_all || offset + size <= head.size) {
        const struct bytes rest = bytes_from(head, (size_t)MIN(offset, head.size));
        buffer_add(text, bytes_slice(rest, 0, MIN(size, rest.size)));
        return head_is_all && size >= rest.size;
    }
    const char *error = NULL;
    const size_t wanted = (size_t)MIN(size, source->size - MIN(offset, source->size));
    VECTOR_RESERVE(text, wanted);
    const size_t got = read_at(source, text->items + text->count, wanted, offset, &error);
    text->count += got;
    return !error && offset + got == source->size;
}

static void claim_from_head(const struct source *source, struct chunk *chunk) {
    const size_t start = (size_t)chunk->offset;
    const size_t end = MIN(start + source->chunk_size, source->head.size);
    chunk->text = bytes_slice(source->head, start, end);
    chunk->is_last = source->head_is_all && end == source->head.size;
    chunk->error = chunk->is_last ? source->head_error : NULL;
}

static void claim_from_stream(const struct source *source, struct chunk *chunk) {
    uint8_t *into = reserve(&chunk->storage, source->chunk_size);
    chunk->text =
        (struct bytes){into, source->reader->read(source->reader, into, source->chunk_size)};
    chunk->is_last = chunk->text.size == 0;
    chunk->error = chunk->is_last ? source->reader->error : NULL;
}

bool source_claim(struct source *source, struct chunk *chunk) {
    if (atomic_load_explicit(&source->has_ended, memory_order_relaxed)) {
        return false;
    }
    *chunk = (struct chunk){.index = source->chunks_claimed++,
                            .offset = source->bytes_claimed,
                            .storage = chunk->storage};
    if (source->head_is_all || (source->reader && chunk->offset < source->head.size)) {
        claim_from_head(source, chunk);
    } else if (source->reader) {
        claim_from_stream(source, chunk);
    } else {
        const uint64_t end = source->ignores_growth ? MIN(source->end, source->size) : source->end;
        chunk->wanted = (size_t)MIN(source->chunk_size, end - chunk->offset);
        chunk->text = bytes_of("");
        chunk->is_last = chunk->offset + chunk->wanted == end;
    }
    source->bytes_claimed += chunk->wanted + chunk->text.size;
    if (chunk->is_last) {
        atomic_store_explicit(&source->has_ended, true, memory_order_relaxed);
    }
    return true;
}

// Returns false if the chunk is not all in the mapping, or no longer all in the file.
static bool copy_from_mapping(const struct source *source, const struct chunk *chunk,
                              uint8_t *into) {
    const uint64_t start = (uint64_t)source->origin + chunk->offset;
    if (start + chunk->wanted > source->mapping.size) {
        return false;
    }
    const struct span part = {(size_t)start, (size_t)start + chunk->wanted};
    return mapping_copy(source->fd, source->mapping, part, into);
}

void source_load(struct source *source, struct chunk *chunk) {
    if (chunk->wanted == 0) {
        return;
    }
    uint8_t *into = reserve(&chunk->storage, chunk->wanted);
    size_t size = chunk->wanted;
    if (!copy_from_mapping(source, chunk, into)) {
        size = read_at(source, into, chunk->wanted, chunk->offset, &chunk->error);
    }
    chunk->text = (struct bytes){into, size};
    if (chunk->text.size < chunk->wanted) {
        chunk->is_last = true;
        atomic_store_explicit(&source->has_ended, true, memory_order_relaxed);
    }
}

bool source_ends_with(const struct source *source, const struct chunk *chunk) {
    return chunk->is_last && source->end == SIZE_UNKNOWN;
}

bool source_share(struct source *source) {
    if (!source->reader || source->head_is_all || source->fd < 0) {
        return true;
    }
    return interruption_arm(&source->interruption);
}

void source_interrupt(const struct source *source) {
    interruption_raise(&source->interruption);
}

void source_leave_at(const struct source *source, uint64_t offset) {
    if (source->origin >= 0 && !source->is_decoded) {
        lseek(source->fd, source->origin + (off_t)offset, SEEK_SET);
    }
}

void source_leave_at_end(const struct source *source) {
    const bool has_moved = lseek(source->fd, 0, SEEK_END) >= 0;
    if (has_moved || !source->reader || source->head_is_all || isatty(source->fd)) {
        return;
    }
    const struct interruption never = {0};
    struct reader *rest = reader_of_descriptor(source->fd, &never);
    uint8_t discarded[64 * KIB];
    while (rest->read(rest, discarded, sizeof discarded) > 0) {
    }
    reader_free(rest);
}

const char *source_damage(const struct source *source) {
    return reader_damage(source->reader);
}

const char *source_warning(const struct source *source) {
    if (source->warning.count > 0) {
        return (const char *)source->warning.items;
    }
    return reader_warning(source->archive_input ? source->archive_input->stream : source->reader);
}

uint8_t *chunk_edit(struct chunk *chunk) {
    if (chunk->text.data != chunk->storage.data) {
        chunk->text.data =
            memcpy(reserve(&chunk->storage, chunk->text.size), chunk->text.data, chunk->text.size);
    }
    return chunk->storage.data;
}
