#include "search/descriptor_budget.h"

#include "base/descriptors.h"
#include "base/memory.h"

// A thread may hold its file, and one that a library or converter is being loaded from.
#define DESCRIPTORS_PER_FILE 2
// No thread holds the walk's next directory, nor the pipe that interrupts a stream.
#define SHARED_DESCRIPTORS 3
// Few trees are deeper, and a level beyond these costs only one more open and fstat.
#define MOST_OPEN_LEVELS 32

// The threads come first, but leave a quarter of the descriptors to the walk. A lone thread with
// one open level needs only three, for it does not walk and read at the same time.
struct descriptor_budget budget_descriptors(struct descriptor_needs needs) {
    if (!needs.recurses && needs.threads == 1) {
        return (struct descriptor_budget){.threads = 1, .open_levels = 1};
    }
    const size_t directories = needs.recurses ? needs.directories_per_thread : 0;
    const size_t per_thread = DESCRIPTORS_PER_FILE + directories;
    const size_t reserved = SHARED_DESCRIPTORS + needs.other_threads * DESCRIPTORS_PER_FILE;
    const size_t wanted = reserved + needs.threads * per_thread + MOST_OPEN_LEVELS;
    const size_t found = descriptors_make_room(wanted);

    const size_t spare = found - MIN(reserved, found);
    const size_t levels = MIN(spare / 4, MOST_OPEN_LEVELS);
    const size_t affordable = MIN((spare - levels) / per_thread, needs.threads);
    return (struct descriptor_budget){.threads = MAX(affordable, 1), .open_levels = MAX(levels, 1)};
}
