// Reads a file on every core, as pdgrep does, and looks at none of it: the limit for a search.
// usage: bare_read FILE
#include "base/cpus.h"
#include "base/system.h"
#include "base/thread.h"

#include <fcntl.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#define CHUNK_SIZE (260 * KIB)

struct reading {
    int fd;
    atomic_size_t next;
};

void out_of_memory(void) {
    abort();
}

static void read_chunks(void *argument) {
    struct reading *reading = argument;
    void *chunk = allocate_aligned(CHUNK_SIZE);
    while (pread(reading->fd, chunk, CHUNK_SIZE,
                 (off_t)atomic_fetch_add(&reading->next, CHUNK_SIZE)) > 0) {
    }
    free(chunk);
}

int main(int argc, char **argv) {
    struct reading reading = {argc == 2 ? open(argv[1], O_RDONLY) : -1, 0};
    if (reading.fd < 0) {
        fputs("usage: bare_read FILE\n", stderr);
        return 2;
    }
    const size_t cpus = usable_cpus();
    struct thread *threads = allocate(cpus, sizeof *threads);
    size_t started = 1;
    while (started < cpus && thread_start(&threads[started], started, read_chunks, &reading)) {
        started++;
    }
    read_chunks(&reading);
    while (--started > 0) {
        thread_join(&threads[started]);
    }
    free(threads);
    return 0;
}
