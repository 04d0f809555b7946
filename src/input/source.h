// An open input, cut into chunks.
//
// Chunks are claimed one at a time, in order, and may then be loaded by many threads at once. A
// regular file is read at load time, with pread, so reading is parallel too. A stream has to be
// read when the chunk is claimed, and a file that needs decoding is a stream.
#ifndef PDGREP_INPUT_SOURCE_H
#define PDGREP_INPUT_SOURCE_H

#include "input/archive/unpacker.h"

#include <stdatomic.h>
#include <sys/stat.h>

// How much of the start is read before the first chunk, to see what kind of file this is.
#define SOURCE_HEAD_SIZE (32 * KIB)
#define SOURCE_LARGEST_CHUNK (256 * MIB)
#define SIZE_UNKNOWN UINT64_MAX

struct source_options {
    size_t chunk_size;
    bool maps;           // use mmap where that is possible
    bool is_eager;       // results are awaited, so do not wait for a slow writer to fill the head
    bool ignores_growth; // a plain file ends at the size that it has when it is opened
    bool decompresses;
    bool unpacks;         // an archive is left as it is, for source_unpack
    size_t threads;       // that may decompress at once
    const char *path;     // its end may tell the compression; or NULL
    bool follows_bom;     // a byte-order mark says what encoding the text is in
    const char *encoding; // of text without a BOM, or NULL to leave such text as it is
    bool normalizes;      // see normalize.h
};

// The offsets from `start` up to, and without, `end`.
struct range {
    uint64_t start;
    uint64_t end;
};

// Memory that is used for one chunk after another. Zeroed, it is empty.
struct storage {
    uint8_t *data; // starts on a cache line
    size_t capacity;
};

struct chunk {
    uint64_t index;
    uint64_t offset;
    size_t wanted; // how many bytes source_load is to read; zero if the claim gave the text
    struct bytes text;
    bool is_last;
    const char *error; // what ended the input after this text; valid while the source is open
    struct storage storage;
};

struct source {
    int fd;           // or -1 for an archived file
    const char *path; // as in its options
    struct stat status;
    size_t chunk_size;
    uint64_t size;        // as far as is known when the source is opened
    uint64_t likely_size; // of an archived file's text; huge if there is no telling
    struct bytes head;    // the start of the text
    bool head_is_all;
    bool head_has_nul; // in its first SOURCE_HEAD_SIZE bytes
    const char *head_error;
    enum archive_format archive;         // that it is, if the options ask for unpacking
    struct archive_input *archive_input; // once it is being unpacked

    off_t origin;          // of a regular file: where the descriptor stood
    struct reader *reader; // of a stream
    const char *encoding;  // what the text is converted from, or NULL
    bool is_eager;         // as in its options
    bool ignores_growth;   // as in its options
    bool has_slow_writer;  // the wait for the rest of an eager head ran out
    bool is_decoded;       // its text is not the bytes of the file
    uint64_t end;          // of the range that it has been narrowed to, or SIZE_UNKNOWN
    struct buffer warning; // about an archive
    uint64_t sections;     // that threads could share, so far
    struct bytes mapping;
    struct interruption interruption;

    uint64_t chunks_claimed;
    uint64_t bytes_claimed;
    atomic_bool has_ended;
};

// Reads the head, and sets up the decoders. The storage holds the head while the source is open.
// The source must not move.
void source_open(struct source *source, int fd, const struct stat *status,
                 const struct source_options *options, struct storage *storage);
// The same for a file in an archive, which states this size for it. Takes over the reader.
void source_open_archived(struct source *source, struct reader *reader, uint64_t size,
                          const struct source *archive, const struct source_options *options,
                          struct storage *storage);
// Starts to unpack a source that is an archive. It has no text afterwards, and no longer needs its
// storage. Free the unpacker before the source is closed.
struct unpacker *source_unpack(struct source *source);
// Opens a regular file whose size and origin another rank has found, and reads nothing. The source
// has no head, and must be narrowed.
void source_open_again(struct source *source, int fd, uint64_t size, off_t origin,
                       const struct source_options *options);
// Frees what the source holds, but leaves the descriptor open.
void source_close(struct source *source);

// A log is roughly eight times as large as its gzip file.
static inline uint64_t likely_size_decompressed(uint64_t size) {
    return MIN(size, SIZE_UNKNOWN / 16) * 8;
}

// Whether the options would have a regular file decompressed or unpacked, to judge by its start.
bool looks_packed(int fd, const struct source_options *options);
// Whether a compressed regular file would keep the options' threads busy with its decompression.
bool source_would_decode_in_parallel(int fd, uint64_t size, const struct source_options *options);

// Whether the source is a regular file that is read as it is, so that any range can be read on its
// own.
bool source_is_divisible(const struct source *source);
// Starts a divisible source afresh, with the chunks of the range alone.
void source_narrow(struct source *source, struct range range);
// The first offset in a range of a divisible source at which a line starts, or else the range's
// end. A read that fails also gives that end, and sets *error.
uint64_t source_find_line(const struct source *source, struct range range, uint8_t terminator,
                          const char **error);

// Appends up to `size` bytes of the text from an offset, without moving the source on. A stream has
// only its head to give. Returns whether that reached the end of the text.
bool source_peek(const struct source *source, uint64_t offset, size_t size, struct buffer *text);

// Makes `chunk` the next chunk. Returns false past the end. Only one thread at a time may call it.
bool source_claim(struct source *source, struct chunk *chunk);
// Reads the text of a claimed chunk, if it has none yet. Many threads may call it at once.
void source_load(struct source *source, struct chunk *chunk);
// Whether no text follows a loaded chunk. False for a narrowed source, whose file may go on.
bool source_ends_with(const struct source *source, const struct chunk *chunk);

// Prepares the source for several threads. Returns false if source_interrupt could not end a wait,
// in which case only one thread should read it.
bool source_share(struct source *source);
// Ends a source_claim that is waiting for input.
void source_interrupt(const struct source *source);

// Leaves the descriptor at this offset of the text, for the next process that reads it. Does
// nothing to a pipe or a decoded file.
void source_leave_at(const struct source *source, uint64_t offset);
// Leaves the descriptor at the end of the input. A pipe is read to its end, so that its writer does
// not find it closed.
void source_leave_at_end(const struct source *source);

// A fault in the text that a decoder has read past, or NULL.
const char *source_damage(const struct source *source);
// What the user should know about the input, though it is no fault; or NULL.
const char *source_warning(const struct source *source);

// The chunk's text, in memory of its own that may be changed.
uint8_t *chunk_edit(struct chunk *chunk);

#endif
