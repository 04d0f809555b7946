// Counts the matching lines of a file with Hyperscan, on one thread. No match may span lines.
// usage: hyperscan FLAGS PATTERN FILE      FLAGS may have i, to ignore case, and u, for Unicode
#include <fcntl.h>
#include <hs/hs.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>

struct line_count {
    const char *text;
    size_t size;
    size_t counted_to;
    size_t lines;
};

static int count_line(unsigned id, unsigned long long from, unsigned long long to, unsigned flags,
                      void *context) {
    (void)id, (void)from, (void)flags;
    struct line_count *count = context;
    if (to > count->counted_to) {
        const char *end = memchr(count->text + to, '\n', count->size - to);
        count->counted_to = end ? (size_t)(end - count->text) : count->size;
        count->lines++;
    }
    return 0;
}

static int fail(const char *reason) {
    fprintf(stderr, "hyperscan: %s\n", reason);
    return 2;
}

int main(int argc, char **argv) {
    struct stat status;
    const int fd = argc == 4 ? open(argv[3], O_RDONLY) : -1;
    if (fd < 0 || fstat(fd, &status) != 0 || status.st_size > UINT_MAX) {
        return fail("usage: hyperscan FLAGS PATTERN FILE, for a file under 4 GiB");
    }
    const unsigned flags = (strchr(argv[1], 'i') ? HS_FLAG_CASELESS : 0) |
                           (strchr(argv[1], 'u') ? HS_FLAG_UTF8 | HS_FLAG_UCP : 0);
    hs_database_t *database = NULL;
    hs_compile_error_t *error = NULL;
    if (hs_compile(argv[2], flags, HS_MODE_BLOCK, NULL, &database, &error) != HS_SUCCESS) {
        return fail(error->message);
    }
    struct line_count count = {.size = (size_t)status.st_size};
    count.text = mmap(NULL, count.size, PROT_READ, MAP_PRIVATE, fd, 0);
    hs_scratch_t *scratch = NULL;
    if (count.text == MAP_FAILED || hs_alloc_scratch(database, &scratch) != HS_SUCCESS ||
        hs_scan(database, count.text, (unsigned)count.size, 0, scratch, count_line, &count) !=
            HS_SUCCESS) {
        return fail("the scan failed");
    }
    printf("%zu\n", count.lines);
    return count.lines == 0;
}
