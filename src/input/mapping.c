#include "input/mapping.h"

#include <setjmp.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/mman.h>
#include <sys/stat.h>

// Where to go on SIGBUS, while this thread copies. It is global because the handler has no other
// way to find it. NOLINTNEXTLINE(cppcoreguidelines-avoid-non-const-global-variables)
static _Thread_local sigjmp_buf *volatile jump_target;

static void leave_copy(int number) {
    if (jump_target) {
        siglongjmp(*jump_target, 1);
    }
    signal(number, SIG_DFL);
    raise(number);
}

struct bytes mapping_open(int fd, size_t size) {
    // SA_NODEFER spares each copy the saving of the signal mask.
    const struct sigaction action = {.sa_handler = leave_copy, .sa_flags = SA_NODEFER};
    const struct bytes none = {NULL, 0};
    if (sigaction(SIGBUS, &action, NULL) != 0) {
        return none;
    }
    const void *mapping = mmap(NULL, size, PROT_READ, MAP_PRIVATE, fd, 0);
    return mapping == MAP_FAILED ? none : (struct bytes){mapping, size};
}

void mapping_close(struct bytes mapping) {
    if (mapping.data) {
        munmap((void *)mapping.data, mapping.size);
    }
}

bool mapping_copy(int fd, struct bytes mapping, struct span part, uint8_t *into) {
    sigjmp_buf here;
    if (sigsetjmp(here, 0) != 0) {
        jump_target = NULL;
        return false;
    }
    jump_target = &here;
    atomic_signal_fence(memory_order_seq_cst);
    memcpy(into, mapping.data + part.start, part.end - part.start);
    atomic_signal_fence(memory_order_seq_cst);
    jump_target = NULL;
    struct stat status;
    return fstat(fd, &status) == 0 && (uint64_t)status.st_size >= part.end;
}
