// A page fault was measured at 12 microseconds in a virtual machine, and the buffers and tables of
// one search take a thousand: a third of the time for 250 MB. One huge page costs as much as
// twenty. So the heap is laid out as a few small pages, which are all that a tiny input touches,
// followed by huge ones; and malloc is told to take nearly everything from it, and to give nothing
// back.
#include "cli/heap.h"

#include "base/cpus.h"
#include "base/memory.h"

#include <limits.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#if defined(__GLIBC__) && defined(MADV_HUGEPAGE)

#include <malloc.h>

// The size of the heap's first part, which stays on small pages.
#define SMALL_PAGES (128 * KIB)
// How far the heap grows at once at the start. Pages that are never touched cost nothing.
#define FIRST_HEAP (32 * MIB)
// malloc may map a larger allocation apart from the heap, and so can give it back.
#define LARGEST_FROM_HEAP (4 * MIB)

void heap_tune(void) {
    // The heap's start moves up, so that the small pages end where a huge page can begin.
    const uintptr_t small_end = (uintptr_t)sbrk(0) + SMALL_PAGES;
    const uintptr_t gap = (HUGE_PAGE - small_end % HUGE_PAGE) % HUGE_PAGE;
    if ((intptr_t)sbrk((intptr_t)gap) == -1) {
        return;
    }
    char *huge = (char *)sbrk(0) + SMALL_PAGES;
    mallopt(M_MMAP_THRESHOLD, LARGEST_FROM_HEAP);
    mallopt(M_TRIM_THRESHOLD, 2 * FIRST_HEAP);
    // Workers allocate little once they have started, and that comes from their own caches.
    mallopt(M_ARENA_MAX, 1);
    // The first allocation grows the heap by the padding. `volatile` keeps the compiler from
    // dropping the call.
    mallopt(M_TOP_PAD, FIRST_HEAP);
    void *volatile first = malloc(1);
    free(first);
    mallopt(M_TOP_PAD, HUGE_PAGE);
    const char *end = sbrk(0);
    if (end > huge) {
        madvise(huge, (size_t)(end - huge), MADV_HUGEPAGE);
    }
}

void heap_unshare(void) {
    mallopt(M_ARENA_MAX, (int)MIN(2 * online_cpus(), INT_MAX));
}

#else

void heap_tune(void) {
}

void heap_unshare(void) {
}

#endif
