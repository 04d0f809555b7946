#include "base/memory.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

// The size to ask for. It is never zero, so that NULL from the allocator always means failure.
static size_t total_size(size_t count, size_t size) {
    size_t total = 0;
    if (__builtin_mul_overflow(count, size, &total)) {
        out_of_memory();
    }
    return MAX(total, 1);
}

static void *checked(void *memory) {
    if (!memory) {
        out_of_memory();
    }
    return memory;
}

// An array this large is about to be filled, and small pages would make that several times slower.
// The advice covers every page that the array touches, so as not to split its mapping.
static void *with_huge_pages(void *memory, size_t size) {
#ifdef MADV_HUGEPAGE
    if (size >= 2 * HUGE_PAGE) {
        const size_t lead = (uintptr_t)memory % (size_t)sysconf(_SC_PAGESIZE);
        madvise((char *)memory - lead, lead + size, MADV_HUGEPAGE);
    }
#else
    (void)size;
#endif
    return memory;
}

void *allocate(size_t count, size_t size) {
    return checked(malloc(total_size(count, size)));
}

void *allocate_zeroed(size_t count, size_t size) {
    return checked(calloc(total_size(count, size), 1));
}

void *allocate_aligned(size_t size) {
    const size_t total = total_size(size / CACHE_LINE + 1, CACHE_LINE);
    return with_huge_pages(checked(aligned_alloc(CACHE_LINE, total)), total);
}

void *allocate_cache_aligned(size_t count, size_t size) {
    const size_t total = total_size(count, size);
    return memset(allocate_aligned(total), 0, total);
}

void *extend_cache_aligned(void *items, size_t old_count, size_t count, size_t size) {
    void *extended = allocate_cache_aligned(count, size);
    if (items) {
        memcpy(extended, items, old_count * size);
    }
    free(items);
    return extended;
}

void *reallocate(void *memory, size_t count, size_t size) {
    const size_t total = total_size(count, size);
    return with_huge_pages(checked(realloc(memory, total)), total);
}

void *grow(void *items, size_t *capacity, size_t needed, size_t size) {
    const size_t doubled = total_size(MAX(*capacity, 4), 2);
    *capacity = MAX(needed, doubled);
    return reallocate(items, *capacity, size);
}

char *copy_string(const char *text, size_t size) {
    char *copy = allocate(size + 1, 1);
    memcpy(copy, text, size);
    copy[size] = '\0';
    return copy;
}
