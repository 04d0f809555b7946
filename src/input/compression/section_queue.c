#include "input/compression/section_queue.h"

#include "base/invariant.h"
#include "base/memory_limits.h"

#include <stdlib.h>
#include <unistd.h>

// The memory for sections. A block of xz -6 has 24 MiB of text, and each thread needs one to work
// on and one that waits for its turn.
#define MEMORY_PER_THREAD (64 * MIB)
#define MOST_MEMORY (1024 * MIB)
// Under a limit on memory, the sections get this part of it at most.
#define PARTS_OF_LIMIT 8
#define SECTIONS_PER_THREAD 2
// How long a writer may pause before it counts as slow: too short for a person to notice.
#define PAUSE_MILLISECONDS 5
// How much input is read for the first attempt to find a section. Each further one has twice as
// much.
#define FIRST_INPUT (256 * KIB)

struct section_queue {
    struct loaded_codec codec;
    struct section_options options;
    struct section_limits limits;
    struct section_pool *pool; // or NULL, until a section is found

    struct section_start next; // where the search goes on, in the whole input
    bool has_found_none;       // from there
    bool has_slow_writer;
    size_t room_factor; // by which the finder's guess at the size of a text is multiplied

    size_t task_count;          // in the pool
    size_t memory;              // of those tasks
    struct section_task *spare; // the last one that was removed, or NULL
};

static struct section_limits limits_for(struct section_options options) {
    const size_t allowed = usable_memory() / PARTS_OF_LIMIT;
    const size_t wanted = MIN(options.threads, MOST_MEMORY / MEMORY_PER_THREAD) * MEMORY_PER_THREAD;
    // Two sections must fit, or else nothing would be gained.
    return (struct section_limits){.least_text = options.least_text,
                                   .most_text = MIN(wanted, allowed) / 2};
}

struct section_queue *section_queue_new(struct loaded_codec codec, struct section_options options) {
    struct section_queue *queue = NEW(struct section_queue);
    *queue = (struct section_queue){
        .codec = codec, .options = options, .limits = limits_for(options), .room_factor = 1};
    return queue;
}

static void free_task(struct section_task *task) {
    if (task) {
        free(task->memory);
        free(task);
    }
}

void section_queue_free(struct section_queue *queue) {
    if (!queue) {
        return;
    }
    struct section_task *task = queue->pool ? section_pool_free(queue->pool) : NULL;
    while (task) {
        struct section_task *next = task->next;
        free_task(task);
        task = next;
    }
    free_task(queue->spare);
    free(queue);
}

static const struct section_task *oldest(const struct section_queue *queue) {
    return queue->pool ? section_pool_oldest(queue->pool) : NULL;
}

static uint64_t first_bit(const struct section_task *task) {
    return 8 * task->offset + task->section.start.bit;
}

// The task lasts until the next one is added or removed.
static const struct section_task *remove_oldest(struct section_queue *queue) {
    free_task(queue->spare);
    struct section_task *task = section_pool_remove(queue->pool);
    queue->spare = task;
    queue->task_count--;
    queue->memory -= task->capacity;
    if (task->stage == SECTION_LACKS_ROOM && task->capacity < queue->limits.most_text) {
        queue->room_factor *= 2;
    }
    return task;
}

// Memory that has been used before costs no page faults. So a new task gets somewhat more than it
// needs, to suit the next section too.
static struct section_task *task_with_room(struct section_queue *queue, size_t size) {
    struct section_task *task = queue->spare;
    queue->spare = NULL;
    if (task && task->capacity >= size && task->capacity / 2 <= size) {
        return task;
    }
    free_task(task);
    task = NEW(struct section_task);
    task->capacity = size + size / 16;
    task->memory = allocate_aligned(task->capacity);
    return task;
}

// `ahead` is the input in which the section was found. Returns false if there is no memory for it
// yet.
static bool add_section(struct section_queue *queue, struct bytes ahead, struct section section) {
    const size_t most_text = queue->limits.most_text;
    const size_t skipped = (size_t)(section.start.bit / 8);
    const struct bytes input = bytes_slice(ahead, skipped, section.input_end);
    const size_t room = section.text_size <= most_text / queue->room_factor
                            ? section.text_size * queue->room_factor
                            : most_text;
    // A step needs room even to find that the text has ended.
    const size_t size = input.size + room + 1;
    if (queue->task_count > 1 && queue->memory + size > 2 * most_text) {
        return false;
    }
    struct section_task *task = task_with_room(queue, size);
    memcpy(task->memory, input.data, input.size);
    task->offset = queue->next.bit / 8 + skipped;
    section.start.bit -= 8 * (uint64_t)skipped;
    section.end_bit -= 8 * (uint64_t)skipped;
    section.input_end -= skipped;
    task->section = section;
    queue->next = (struct section_start){8 * task->offset + section.end_bit, section.start.setting};
    queue->task_count++;
    queue->memory += task->capacity;
    if (!queue->pool) {
        queue->pool = section_pool_new(queue->codec, queue->options.threads);
    }
    section_pool_add(queue->pool, task);
    return true;
}

// The input from the byte in which the search goes on.
static struct bytes input_ahead(const struct section_queue *queue,
                                const struct compressed_input *input) {
    ASSERT(queue->next.bit / 8 >= input->position); // catch_up has seen to that
    return bytes_from(compressed_input_left(input),
                      (size_t)(queue->next.bit / 8 - input->position));
}

// Returns false if there is less, because the input has ended or its writer is slow.
static bool read_ahead(struct section_queue *queue, struct compressed_input *input,
                       struct reader *below, size_t wanted) {
    while (input_ahead(queue, input).size < wanted && !input->has_ended) {
        if (queue->options.fd >= 0) {
            const int wait = queue->has_slow_writer ? 0 : PAUSE_MILLISECONDS;
            queue->has_slow_writer = !descriptor_is_ready(queue->options.fd, wait);
        }
        if (queue->has_slow_writer) {
            return false;
        }
        compressed_input_read(input, below);
    }
    return !input->has_ended;
}

static enum answer find_in_input(const struct section_queue *queue,
                                 const struct compressed_input *input, struct section *found) {
    const struct section_start from = {queue->next.bit % 8, queue->next.setting};
    return section_find(queue->codec.codec->compression, input_ahead(queue, input), from,
                        queue->limits, found);
}

static enum answer find_next(struct section_queue *queue, struct compressed_input *input,
                             struct reader *below, struct section *found) {
    // Most gzip files have no sections, and their first bytes show that.
    if (input_ahead(queue, input).size < FIRST_INPUT &&
        find_in_input(queue, input, found) == ANSWER_NO) {
        return ANSWER_NO;
    }
    for (size_t wanted = FIRST_INPUT;; wanted *= 2) {
        const bool has_all_wanted = read_ahead(queue, input, below, wanted);
        const enum answer answer = find_in_input(queue, input, found);
        const bool is_too_large = input_ahead(queue, input).size > queue->limits.most_text;
        if (answer == ANSWER_OPEN && (input->has_ended || is_too_large)) {
            return ANSWER_NO;
        }
        if (answer != ANSWER_OPEN || !has_all_wanted) {
            return answer;
        }
    }
}

static void fill(struct section_queue *queue, struct compressed_input *input,
                 struct reader *below) {
    bool is_added = true;
    while (is_added && !queue->has_found_none &&
           queue->task_count <= SECTIONS_PER_THREAD * queue->options.threads) {
        struct section found;
        const enum answer answer = find_next(queue, input, below, &found);
        queue->has_found_none = answer == ANSWER_NO;
        is_added = answer == ANSWER_YES;
        if (is_added) {
            is_added = add_section(queue, input_ahead(queue, input), found);
        }
    }
}

// Drops the guesses that have turned out wrong, now that the decompressor has come to this start.
static void catch_up(struct section_queue *queue, struct section_start start) {
    while (oldest(queue) && first_bit(oldest(queue)) < start.bit) {
        remove_oldest(queue);
    }
    const bool has_wrong_setting = oldest(queue) && first_bit(oldest(queue)) == start.bit &&
                                   oldest(queue)->section.start.setting != start.setting;
    while (has_wrong_setting && oldest(queue)) {
        remove_oldest(queue);
    }
    if (has_wrong_setting || queue->next.bit <= start.bit) {
        queue->next = start;
        queue->has_found_none = false;
    }
}

const struct section_task *section_queue_take(struct section_queue *queue,
                                              struct compressed_input *input, struct reader *below,
                                              struct section_start start) {
    start.bit += 8 * input->position;
    catch_up(queue, start);
    fill(queue, input, below);
    if (!oldest(queue) || first_bit(oldest(queue)) != start.bit) {
        return NULL;
    }
    const struct section_task *task = remove_oldest(queue);
    // A section whose text did not fit its buffer is counted, like one that no thread has tried.
    // Which of the two a section is depends on timing, and the count should not.
    if (task->stage != SECTION_HAS_FAILED && queue->options.count) {
        ++*queue->options.count;
    }
    return task->stage == SECTION_IS_DECODED ? task : NULL;
}

bool file_has_sections(int fd, uint64_t size, struct section_options options) {
    const struct section_limits limits = limits_for(options);
    const uint64_t largest = MIN(size / (SECTIONS_PER_THREAD * options.threads), limits.most_text);
    struct buffer start = {0};
    struct section first;
    enum answer answer = ANSWER_OPEN;
    for (size_t wanted = 4 * KIB; answer == ANSWER_OPEN && start.count < largest; wanted *= 4) {
        const size_t more = (size_t)MIN(wanted, largest - start.count);
        VECTOR_RESERVE(&start, more);
        const ssize_t got = pread(fd, start.items + start.count, more, (off_t)start.count);
        if (got <= 0) {
            break;
        }
        start.count += (size_t)got;
        answer = first_section_find(buffer_bytes(&start), limits, &first);
    }
    free(start.items);
    return answer == ANSWER_YES;
}
