// Counts the lines that match any pattern of a file with Hyperscan, on one thread. Each line is a
// scan of its own, which ends at the first match. Patterns that Hyperscan refuses are left out.
// usage: hyperscan_rules compile PATTERNS DATABASE      prints how many it has left out
//        hyperscan_rules scan DATABASE FILE
#include <fcntl.h>
#include <hs/hs.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>

struct text {
    char *data;
    size_t size;
};

static void require(int condition, const char *step) {
    if (!condition) {
        fprintf(stderr, "hyperscan_rules: %s failed\n", step);
        exit(2);
    }
}

static struct text map_file(const char *path) {
    struct stat status;
    const int fd = open(path, O_RDONLY);
    require(fd >= 0 && fstat(fd, &status) == 0, "opening a file");
    const size_t size = (size_t)status.st_size;
    char *data = mmap(NULL, size, PROT_READ, MAP_PRIVATE, fd, 0);
    require(data != MAP_FAILED, "mapping a file");
    return (struct text){data, size};
}

static void compile(struct text list, const char *path) {
    char *lines = strndup(list.data, list.size);
    const char **patterns = calloc(list.size, sizeof *patterns);
    unsigned *flags = calloc(list.size, sizeof *flags);
    require(lines && patterns && flags, "allocating");
    unsigned given = 0;
    unsigned count = 0;
    hs_compile_error_t *error = NULL;
    for (char *line = strtok(lines, "\n"); line; line = strtok(NULL, "\n"), given++) {
        hs_expr_info_t *info = NULL;
        if (hs_expression_info(line, HS_FLAG_MULTILINE, &info, &error) == HS_SUCCESS) {
            flags[count] = HS_FLAG_MULTILINE | HS_FLAG_ALLOWEMPTY;
            patterns[count++] = line;
        }
    }
    hs_database_t *database = NULL;
    while (hs_compile_multi(patterns, flags, NULL, count, HS_MODE_BLOCK, NULL, &database, &error) !=
           HS_SUCCESS) {
        require(error->expression >= 0, "compiling");
        patterns[error->expression] = patterns[--count];
    }
    struct text saved;
    FILE *file = fopen(path, "w");
    require(file && hs_serialize_database(database, &saved.data, &saved.size) == HS_SUCCESS,
            "saving");
    require(fwrite(saved.data, 1, saved.size, file) == saved.size && fclose(file) == 0, "saving");
    printf("%u\n", given - count);
    free(flags);
    free(patterns);
    free(lines);
}

static int stop(unsigned id, unsigned long long from, unsigned long long to, unsigned flags,
                void *context) {
    (void)id, (void)from, (void)to, (void)flags, (void)context;
    return 1;
}

static void scan(struct text saved, struct text text) {
    hs_database_t *database = NULL;
    hs_scratch_t *scratch = NULL;
    require(hs_deserialize_database(saved.data, saved.size, &database) == HS_SUCCESS, "loading");
    require(hs_alloc_scratch(database, &scratch) == HS_SUCCESS, "allocating");
    size_t lines = 0;
    for (size_t start = 0, end = 0; start < text.size; start = end + 1) {
        const char *newline = memchr(text.data + start, '\n', text.size - start);
        end = newline ? (size_t)(newline - text.data) : text.size;
        lines += hs_scan(database, text.data + start, (unsigned)(end - start), 0, scratch, stop,
                         NULL) == HS_SCAN_TERMINATED;
    }
    printf("%zu\n", lines);
}

int main(int argc, char **argv) {
    require(argc == 4, "reading the arguments");
    if (strcmp(argv[1], "compile") == 0) {
        compile(map_file(argv[2]), argv[3]);
    } else {
        scan(map_file(argv[2]), map_file(argv[3]));
    }
    return 0;
}
