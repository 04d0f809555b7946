// A list may have thousands of ignore patterns, so a path is tried only against those that share a
// gram with it. A gram is four bytes in a row, or else two. Globs and paths are read as if they had
// a slash at each end: so `*.txt` has the grams `.txt` and `txt/`, and `*.o` has `.o` and `o/`.
//
// Each ignore pattern is put in the bucket of one of its grams: the emptiest, which spreads those
// that are much alike. The few without a gram, such as `*.[ch]`, are tried for every path.
//
// A name is much shorter than its path. So a gram of the glob's last name is preferred, and if all
// have one, only the name is read.
#include "input/gitignore/ignore_list.h"

#include "base/invariant.h"
#include "base/utf8.h"
#include "input/gitignore/ascii_case.h"

#include <stdlib.h>

#define LONG_GRAM 4
#define SHORT_GRAM 2
// Two buckets are looked in for each byte of a path, so most buckets should be empty.
#define BUCKETS_PER_PATTERN 16
// A fuller bucket suggests many globs that differ only in their directories.
#define CROWDED_BUCKET 4

// Ignore patterns are numbered from one, so that zero can stand for none.
struct bucket {
    uint32_t last; // the number of its last ignore pattern
    uint32_t count;
};

struct ignore_list {
    VECTOR_OF(struct ignore_pattern);
    uint32_t *earlier; // by number: the one before it in its bucket
    struct bucket *buckets;
    size_t bucket_count;
    struct bucket gramless;
    bool reads_paths; // some gram is not from the last name of its glob
};

// A window is the last four bytes that were read, without their case.
static uint32_t slide(uint32_t window, uint8_t byte) {
    return window << 8 | byte | ASCII_CASE_BIT;
}

static struct bucket *bucket_of(const struct ignore_list *list, uint32_t window, size_t gram_size) {
    const uint32_t gram = window & UINT32_MAX >> 8 * (LONG_GRAM - gram_size);
    const uint64_t hash = gram * UINT64_C(0x9E3779B97F4A7C15) >> 32;
    return &list->buckets[hash * list->bucket_count >> 32];
}

// Looks at the glob from its part `first` on. Returns NULL if there is no gram of that size.
static struct bucket *emptiest_bucket(const struct ignore_list *list, const struct path_glob *glob,
                                      size_t first, size_t gram_size) {
    struct bucket *emptiest = NULL;
    uint32_t window = slide(0, '/');
    size_t literals = 1; // in a row, at the end of the window
    for (size_t i = first; i <= glob->count; i++) {
        if (i < glob->count && glob->items[i].kind != GLOB_LITERAL) {
            literals = 0;
            continue;
        }
        window = slide(window, i < glob->count ? glob->items[i].cases[0] : '/');
        literals++;
        if (literals >= gram_size) {
            struct bucket *bucket = bucket_of(list, window, gram_size);
            // A tie goes to the later gram, since many paths share their first directories.
            if (!emptiest || bucket->count <= emptiest->count) {
                emptiest = bucket;
            }
        }
    }
    return emptiest;
}

// The first of the parts that match only the last name of a path; or the `**` before them.
static size_t start_of_name(const struct path_glob *glob) {
    for (size_t i = glob->count; i-- > 0;) {
        const struct glob_part *part = &glob->items[i];
        if (part->kind == GLOB_DIRECTORIES) {
            return i;
        }
        if (part->kind == GLOB_LITERAL && part->cases[0] == '/') {
            return i + 1;
        }
    }
    return 0;
}

static struct bucket *choose_bucket(struct ignore_list *list,
                                    const struct ignore_pattern *pattern) {
    const struct path_glob *glob = &pattern->glob;
    const size_t name_start = pattern->is_anchored ? start_of_name(glob) : 0;
    static const size_t gram_sizes[] = {LONG_GRAM, SHORT_GRAM};
    for (size_t i = 0; i < COUNT_OF(gram_sizes); i++) {
        struct bucket *of_name = emptiest_bucket(list, glob, name_start, gram_sizes[i]);
        if (of_name && of_name->count < CROWDED_BUCKET) {
            return of_name;
        }
        struct bucket *of_path = emptiest_bucket(list, glob, 0, gram_sizes[i]);
        if (of_path) {
            list->reads_paths |= pattern->is_anchored;
            return of_path;
        }
    }
    return &list->gramless;
}

static void fill_buckets(struct ignore_list *list) {
    list->earlier = allocate(list->count + 1, sizeof *list->earlier);
    list->bucket_count = MIN((uint64_t)list->count * BUCKETS_PER_PATTERN, UINT32_MAX);
    list->buckets = allocate_zeroed(list->bucket_count, sizeof *list->buckets);
    for (uint32_t number = 1; number <= list->count; number++) {
        struct bucket *bucket = choose_bucket(list, &list->items[number - 1]);
        list->earlier[number] = bucket->last;
        bucket->last = number;
        bucket->count++;
    }
}

struct ignore_list *ignore_list_parse(struct bytes text, bool ignores_case) {
    ASSERT(text.size < UINT32_MAX);
    text = bytes_from(text, utf8_bom_size(text));
    struct ignore_list *list = NEW(struct ignore_list);
    while (text.size > 0) {
        struct ignore_pattern pattern;
        if (ignore_pattern_parse(&pattern, bytes_take_line(&text), ignores_case)) {
            VECTOR_PUSH(list, pattern);
        }
    }
    if (list->count == 0) {
        ignore_list_free(list);
        return NULL;
    }
    fill_buckets(list);
    return list;
}

void ignore_list_free(struct ignore_list *list) {
    if (!list) {
        return;
    }
    for (size_t i = 0; i < list->count; i++) {
        ignore_pattern_free(&list->items[i]);
    }
    free(list->items);
    free(list->earlier);
    free(list->buckets);
    free(list);
}

// The number of the bucket's last ignore pattern that matches, if it is above `found`; or `found`.
static uint32_t try_bucket(const struct ignore_list *list, const struct bucket *bucket,
                           const struct ignore_subject *subject, uint32_t found) {
    for (uint32_t number = bucket->last; number > found; number = list->earlier[number]) {
        if (ignore_pattern_matches(&list->items[number - 1], subject)) {
            return number;
        }
    }
    return found;
}

const struct ignore_pattern *ignore_list_find(const struct ignore_list *list,
                                              const struct ignore_subject *subject) {
    if (!list) {
        return NULL;
    }
    const struct bytes text = list->reads_paths ? subject->path : subject->name;
    uint32_t found = try_bucket(list, &list->gramless, subject, 0);
    uint32_t window = slide(0, '/');
    for (size_t i = 0; i <= text.size; i++) {
        window = slide(window, i < text.size ? text.data[i] : '/');
        found = try_bucket(list, bucket_of(list, window, LONG_GRAM), subject, found);
        found = try_bucket(list, bucket_of(list, window, SHORT_GRAM), subject, found);
    }
    return found > 0 ? &list->items[found - 1] : NULL;
}
