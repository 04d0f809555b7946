// Decodes the sections ahead of a decompressor, on other threads.
//
// The decompressor still goes through all of its input in order. Wherever it comes to the start of
// a frame or a block, it asks for the text of a section that starts at that very bit. If there is
// one, and it has been decoded without a fault, the decompressor takes the text and goes on behind
// it. Otherwise it decodes on by itself.
//
// So a wrong guess costs only time, and every fault is found, in its place, by the same code as
// with one thread.
#ifndef PDGREP_INPUT_COMPRESSION_SECTION_QUEUE_H
#define PDGREP_INPUT_COMPRESSION_SECTION_QUEUE_H

#include "input/compression/compressed_input.h"
#include "input/compression/section_pool.h"

struct section_options {
    size_t threads;    // that may decode at once. With fewer than two, nothing is decoded ahead
    size_t least_text; // of a section of several frames
    // So much is decoded before any thread starts, since it may be all that is wanted.
    size_t text_before;
    int fd;          // that the input comes from, if its writer may be slow; or else -1
    uint64_t *count; // of the sections whose place was guessed right, to add to; or NULL
};

struct section_queue *section_queue_new(struct loaded_codec codec, struct section_options options);
// Accepts NULL.
void section_queue_free(struct section_queue *queue);

// Returns the decoded section that starts at this place in the input's unused bytes, or NULL. It is
// valid until the next call. More input may be read, but a slow writer is not waited for.
const struct section_task *section_queue_take(struct section_queue *queue,
                                              struct compressed_input *input, struct reader *below,
                                              struct section_start start);

// Whether a regular file has enough sections to keep so many threads busy, to judge by its first.
bool file_has_sections(int fd, uint64_t size, struct section_options options);

#endif
