// Threads that decode sections, in the order in which those are added.
//
// One thread, the owner, adds the sections and removes them, oldest first. The others take the
// oldest that is waiting, and sleep when there is none. The owner never sleeps while one is
// waiting: it decodes that itself. So the work gets done even if no thread can be started.
#ifndef PDGREP_INPUT_COMPRESSION_SECTION_POOL_H
#define PDGREP_INPUT_COMPRESSION_SECTION_POOL_H

#include "input/compression/codec_choice.h"

enum section_stage {
    SECTION_WAITS,
    SECTION_IS_TAKEN,
    SECTION_IS_DECODED,
    SECTION_LACKS_ROOM,
    SECTION_HAS_FAILED,
};

// The owner keeps the memory, and must not touch it from its adding to its removal.
struct section_task {
    uint64_t offset;        // of its input, in the whole input
    struct section section; // its bits are counted from that offset
    uint8_t *memory;        // the section's input, and then room for its text
    size_t capacity;        // of that memory
    struct bytes text;      // once it is decoded
    enum section_stage stage;
    struct section_task *next; // in the pool
};

// Up to `threads` decode at once, the owner among them. They start when there is work for them.
struct section_pool *section_pool_new(struct loaded_codec codec, size_t threads);
// Stops the threads, and returns the list of the tasks that were left.
struct section_task *section_pool_free(struct section_pool *pool);

void section_pool_add(struct section_pool *pool, struct section_task *task);
// The oldest task, or NULL. Only its offset and its section may be read.
const struct section_task *section_pool_oldest(const struct section_pool *pool);
// Removes the oldest task. If a thread has taken it, waits for that to finish. If none has, it
// comes back as SECTION_WAITS.
struct section_task *section_pool_remove(struct section_pool *pool);

#endif
