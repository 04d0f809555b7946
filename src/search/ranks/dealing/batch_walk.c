#include "search/ranks/dealing/batch_walk.h"

#include "base/message.h"
#include "search/ranks/dealing/deal_messages.h"

#include <unistd.h>

// Opening a file takes about as long as searching so many bytes.
#define WORK_OF_OPENING (32 * KIB)
// The first batches are single files, so that a few files still spread over all threads. A batch
// grows with the work so far, to at most this part of each thread's.
#define PARTS_OF_WORK 4

// Every system can open a path of this length. Rank 0 reaches a deeper file through its directory.
#define LONGEST_DEALT_PATH 1024

// The files of /proc and /sys differ from one rank to the next. They take no room on a disk, and
// have pages of 1 KiB or claim to be one page long.
static bool is_system_file(const struct stat *status) {
    return status->st_blocks == 0 && (status->st_blksize == KIB || status->st_size == 4 * KIB);
}

static bool is_plain(const struct batch_walk *walk, const struct walk_entry *entry) {
    const int fd = walk_entry_open(entry);
    if (fd < 0) {
        return false;
    }
    const bool is_packed = looks_packed(fd, &walk->setup->options->source);
    close(fd);
    return !is_packed;
}

// Whether any rank can search the entry. If so, sets its size.
static bool can_be_dealt(const struct batch_walk *walk, const struct walk_entry *entry,
                         uint64_t *size) {
    if (entry->kind != WALK_REGULAR || strlen(entry->path) >= LONGEST_DEALT_PATH) {
        return false;
    }
    struct stat status;
    if (!walk_entry_stat(entry, &status) || is_output_file(walk->setup, &status)) {
        return false;
    }
    *size = (uint64_t)status.st_size;
    if (is_system_file(&status)) {
        return false;
    }
    return *size < walk->least_divided || entry->only_if_archive || !is_plain(walk, entry);
}

static uint64_t add_file(const struct batch_walk *walk, const struct walk_entry *entry,
                         uint64_t size, struct buffer *message) {
    const struct dealt_file file = {.size = size,
                                    .is_below_operand = entry->is_below_operand,
                                    .follows_links = entry->follows_links,
                                    .only_if_archive = entry->only_if_archive};
    MESSAGE_ADD(message, file);
    message_add_string(message, entry->path);
    const bool may_be_compressed = walk->setup->options->source.decompresses;
    return WORK_OF_OPENING + (may_be_compressed ? likely_size_decompressed(size) : size);
}

// Returns the work of the files.
static uint64_t add_files(struct batch_walk *walk, struct buffer *message) {
    const uint64_t wanted = MIN(walk->work_so_far / (PARTS_OF_WORK * walk->threads), FULL_BATCH);
    uint64_t work = 0;
    struct walk_entry entry;
    while (!walk->has_kept && work <= wanted && walk_next(&walk->walk, &entry)) {
        const enum standing standing = ignore_scope_judge_file(entry.scope, entry.path);
        uint64_t size = 0;
        if (standing == STANDING_IGNORED && entry.kind == WALK_REGULAR) {
            walk_entry_free(&entry);
        } else if (standing == STANDING_KEPT && can_be_dealt(walk, &entry, &size)) {
            work += add_file(walk, &entry, size, message);
            walk_entry_free(&entry);
        } else {
            walk->kept = entry;
            walk->has_kept = true;
        }
    }
    return work;
}

enum walk_step batch_walk_next(struct batch_walk *walk, struct buffer *message, uint64_t *work,
                               struct walk_entry *kept) {
    *work = add_files(walk, message);
    walk->work_so_far += *work;
    if (*work > 0) {
        return STEP_GIVES_BATCH;
    }
    if (!walk->has_kept) {
        return STEP_ENDS;
    }
    walk->has_kept = false;
    *kept = walk->kept;
    return STEP_GIVES_KEPT_ENTRY;
}

void batch_walk_free(struct batch_walk *walk) {
    if (walk->has_kept) {
        walk_entry_free(&walk->kept);
    }
    walk_free(&walk->walk);
}
