#include "cli/fatal.h"

#include "base/complain.h"
#include "base/system.h"
#include "search/search.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <unistd.h>

// The program's name is a global because signal handlers and out_of_memory need it.
static const char *name = "pdgrep"; // NOLINT(cppcoreguidelines-avoid-non-const-global-variables)

const char *program_name(void) {
    return name;
}

void leave_at_once(const char *reason) {
    // Threads tend to fail together. The first one prints its reason, and ends the process.
    static atomic_flag is_leaving = ATOMIC_FLAG_INIT;
    if (atomic_flag_test_and_set(&is_leaving)) {
        for (;;) {
            pause();
        }
    }
    write_fully(STDERR_FILENO, bytes_of(name));
    write_fully(STDERR_FILENO, bytes_of(reason));
    _exit(STATUS_TROUBLE);
}

void out_of_memory(void) {
    leave_at_once(": memory exhausted\n");
}

void fatal_init(const char *argv0) {
    if (argv0 && *argv0) {
        const char *slash = strrchr(argv0, '/');
        name = slash ? slash + 1 : argv0;
    }
}

void die(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vcomplain(name, format, arguments);
    va_end(arguments);
    leave(STATUS_TROUBLE);
}
