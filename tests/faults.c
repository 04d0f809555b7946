// A library for LD_PRELOAD that makes calls of the C library go wrong, or mocks the machine.
//
//   FAULT       malloc, thread, locale   that call fails
//               eio                      a read of the file fails
//               close                    closing standard output fails
//               short                    all reads and writes are short or interrupted
//               truncate, grow, replace  that is done to the file, when it is first read
//               kill                     the process dies then
//               segv, wild, abort        with errno at ENOMEM, it then gets SIGSEGV from kill,
//                                        writes to a page that it may not, or aborts
//               overflow                 a thread other than the main one that reads the file
//                                        uses up its stack
//               hold                     a read of the file waits until there is a file `released`.
//                                        A read of the file that RELEASING_PATH names makes that
//   FAULT_AT    at which call, from 1. For the faults that concern a file, at which offset
//   FAULT_PATH  that file
//
//   MOCK_ROOT   a directory that stands for / when a file about cgroups or memory is opened
//   MOCK_CPUS   how many CPUs the machine has
//   MOCK_FIRST  the first of them that the process may use. It may use all later ones too
//
// With SHOW_STACKS set, the size in MiB of each thread's stack goes to standard error.
// When a fault has been injected, the file `injected` is made in the working directory.
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <locale.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *block, size_t size);
void *__libc_memalign(size_t alignment, size_t size);
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)

static bool is(const char *fault) {
    const char *chosen = getenv("FAULT");
    return chosen && strcmp(chosen, fault) == 0;
}

static long number_in(const char *variable) {
    const char *text = getenv(variable);
    return text ? strtol(text, NULL, 10) : 0;
}

static long moment(void) {
    return number_in("FAULT_AT");
}

static bool inject(void) {
    close(open("injected", O_WRONLY | O_CREAT, 0666));
    return true;
}

static bool is_due(const char *fault) {
    static atomic_long calls;
    return is(fault) && ++calls == moment() && inject();
}

static void *no_memory(void) {
    errno = ENOMEM;
    return NULL;
}

void *malloc(size_t size) {
    return is_due("malloc") ? no_memory() : __libc_malloc(size);
}

void *calloc(size_t count, size_t size) {
    return is_due("malloc") ? no_memory() : __libc_calloc(count, size);
}

void *realloc(void *block, size_t size) {
    return is_due("malloc") ? no_memory() : __libc_realloc(block, size);
}

void *aligned_alloc(size_t alignment, size_t size) {
    return is_due("malloc") ? no_memory() : __libc_memalign(alignment, size);
}

char *setlocale(int category, const char *name) {
    __typeof__(setlocale) *real = dlsym(RTLD_NEXT, "setlocale");
    return is_due("locale") ? no_memory() : real(category, name);
}

// It fails from its moment on, as it does at a limit.
int pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*run)(void *),
                   void *argument) {
    static atomic_long calls;
    __typeof__(pthread_create) *real = dlsym(RTLD_NEXT, "pthread_create");
    if (is("thread") && ++calls >= moment() && inject()) {
        return EAGAIN;
    }
    const int error = real(thread, attributes, run, argument);
    size_t size = 0;
    if (!error && getenv("SHOW_STACKS") && pthread_attr_getstacksize(attributes, &size) == 0) {
        fprintf(stderr, "%zu\n", size >> 20);
    }
    return error;
}

static bool is_named_by(const char *variable, int fd) {
    const char *path = getenv(variable);
    struct stat named;
    struct stat opened;
    return path && stat(path, &named) == 0 && fstat(fd, &opened) == 0 &&
           named.st_ino == opened.st_ino && named.st_dev == opened.st_dev;
}

static bool is_the_file(int fd) {
    return is_named_by("FAULT_PATH", fd);
}

static void hold_or_release(int fd) {
    if (is_named_by("RELEASING_PATH", fd)) {
        close(open("released", O_WRONLY | O_CREAT, 0666));
    }
    while (is_the_file(fd) && access("released", F_OK) != 0) {
        usleep(1000);
    }
}

static void crash_if_asked(void) {
    errno = ENOMEM;
    if (is("kill")) {
        raise(SIGKILL);
    } else if (is("segv")) {
        kill(getpid(), SIGSEGV);
    } else if (is("wild")) {
        *(volatile char *)mmap(NULL, 1, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) = 1;
    } else if (is("abort")) {
        abort();
    }
}

static void disturb(const char *path) {
    static atomic_flag done = ATOMIC_FLAG_INIT;
    if (!path || atomic_flag_test_and_set(&done) || !inject()) {
        return;
    }
    crash_if_asked();
    if (is("truncate") && truncate(path, moment()) != 0) {
        abort();
    } else if (is("grow") || (is("replace") && unlink(path) == 0)) {
        const int fd = open(path, O_WRONLY | O_APPEND | O_CREAT, 0666);
        dprintf(fd, "added\n");
        close(fd);
    }
}

// Every other call is interrupted, and the rest move a few bytes.
static bool is_interrupted(size_t *size) {
    static atomic_ulong calls;
    const unsigned long call = ++calls;
    if (is("short") && inject()) {
        *size = *size < call % 997 + 1 ? *size : call % 997 + 1;
        errno = EINTR;
        return call % 2 == 0;
    }
    return false;
}

static size_t recurse(size_t depth) {
    volatile size_t frame[512] = {depth};
    return depth == SIZE_MAX ? 0 : recurse(depth + 1) + frame[0];
}

ssize_t pread(int fd, void *into, size_t size, off_t offset) {
    if (is("hold")) {
        hold_or_release(fd);
    }
    if (is_the_file(fd) && is("overflow") && syscall(SYS_gettid) != getpid()) {
        recurse(0);
    }
    if (is_the_file(fd) && is("eio") && offset <= moment() && offset + (off_t)size > moment() &&
        inject()) {
        errno = EIO;
        size = (size_t)(moment() - offset);
        return size > 0 ? syscall(SYS_pread64, fd, into, size, offset) : -1;
    }
    if (is_the_file(fd) && !is("eio")) {
        disturb(getenv("FAULT_PATH"));
    }
    return is_interrupted(&size) ? -1 : syscall(SYS_pread64, fd, into, size, offset);
}

ssize_t read(int fd, void *into, size_t size) {
    return is_interrupted(&size) ? -1 : syscall(SYS_read, fd, into, size);
}

ssize_t write(int fd, const void *text, size_t size) {
    return is_interrupted(&size) ? -1 : syscall(SYS_write, fd, text, size);
}

int close(int fd) {
    const int result = (int)syscall(SYS_close, fd);
    if (fd == STDOUT_FILENO && is("close")) {
        errno = EDQUOT;
        return -1;
    }
    return result;
}

// MPI's library needs the other files of /proc and /sys.
static bool is_mocked(const char *path) {
    static const char *const starts[] = {"/proc/self/cgroup", "/proc/sys/vm/", "/sys/fs/cgroup"};
    for (size_t i = 0; i < sizeof starts / sizeof *starts; i++) {
        if (strncmp(path, starts[i], strlen(starts[i])) == 0) {
            return true;
        }
    }
    return false;
}

int open(const char *path, int flags, ...) {
    va_list arguments;
    va_start(arguments, flags);
    const int mode = flags & O_CREAT ? va_arg(arguments, int) : 0;
    va_end(arguments);
    const char *root = getenv("MOCK_ROOT");
    char mocked[PATH_MAX];
    if (root && is_mocked(path)) {
        snprintf(mocked, sizeof mocked, "%s%s", root, path);
        path = mocked;
    }
    return (int)syscall(SYS_openat, AT_FDCWD, path, flags, mode);
}

// Like the kernel, it refuses a mask that is too small for the machine.
int sched_getaffinity(pid_t process, size_t size, cpu_set_t *mask) {
    const size_t cpus = (size_t)number_in("MOCK_CPUS");
    memset(mask, 0, size);
    if (cpus == 0) {
        return syscall(SYS_sched_getaffinity, process, size, mask) < 0 ? -1 : 0;
    }
    if (size * CHAR_BIT < cpus) {
        errno = EINVAL;
        return -1;
    }
    for (size_t cpu = (size_t)number_in("MOCK_FIRST"); cpu < cpus; cpu++) {
        CPU_SET_S(cpu, size, mask);
    }
    return 0;
}
