#include "cli/signals.h"

#include "base/system.h"
#include "cli/fatal.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <termios.h>
#include <unistd.h>

// Other threads are still writing, so the descriptor is taken away from them first.
static void write_last(int fd, const char *text) {
    struct termios unused;
    if (tcgetattr(fd, &unused) == 0) {
        const int terminal = dup(fd);
        dup2(open("/dev/null", O_WRONLY), fd);
        write_fully(terminal, bytes_of(text));
    }
}

// The action is the default again by now, and ends the process when the handler returns.
static void erase_progress(int number) {
    write_last(STDERR_FILENO, "\r\033[K");
    raise(number);
}

static void reset_colors(int number) {
    write_last(STDOUT_FILENO, "\033[m\033[K");
    raise(number);
}

void signals_tidy_terminal(bool has_colors, bool has_progress) {
    struct sigaction action;
    if ((has_colors || has_progress) && sigaction(SIGINT, NULL, &action) == 0 &&
        action.sa_handler != SIG_IGN) {
        action = (struct sigaction){.sa_handler = has_colors ? reset_colors : erase_progress,
                                    .sa_flags = (int)SA_RESETHAND};
        sigaction(SIGINT, &action, NULL);
    }
}

static void report_exhaustion(int number) {
    if (errno == ENOMEM) {
        leave_at_once(": memory exhausted\n");
    }
    raise(number);
}

static void report_overflow(int number) {
    (void)number;
    leave_at_once(errno == ENOMEM ? ": memory exhausted\n" : ": stack overflow\n");
}

void signals_guard_stack(void) {
    sigaction(SIGSEGV, &(struct sigaction){.sa_handler = report_overflow, .sa_flags = SA_ONSTACK},
              NULL);
}

void signals_guard_memory(void) {
    const struct sigaction action = {.sa_handler = report_exhaustion,
                                     .sa_flags = (int)SA_RESETHAND};
    sigaction(SIGABRT, &action, NULL);
    sigaction(SIGBUS, &action, NULL);
}
