#include "cli/signals.h"

#include "base/fragile.h"
#include "base/stack.h"
#include "base/system.h"
#include "cli/fatal.h"

#include <fcntl.h>
#include <signal.h>
#include <termios.h>
#include <unistd.h>

// Writes the text if the descriptor is a terminal. Other threads are still writing, so the
// descriptor is taken away from them first.
static void write_last(int fd, const char *text) {
    struct termios unused;
    if (tcgetattr(fd, &unused) == 0) {
        const int terminal = dup(fd);
        const int null = open("/dev/null", O_WRONLY);
        dup2(null, fd);
        write_fully(terminal, bytes_of(text));
    }
}

static void erase_progress(int number) {
    write_last(STDERR_FILENO, "\r\033[K");
    raise(number);
}

static void reset_colors(int number) {
    write_last(STDOUT_FILENO, "\033[m\033[K");
    raise(number);
}

void signals_tidy_terminal(bool has_colors, bool has_progress) {
    if (!has_colors && !has_progress) {
        return;
    }
    struct sigaction inherited;
    if (sigaction(SIGINT, NULL, &inherited) != 0) {
        return;
    }
    if (inherited.sa_handler == SIG_IGN) {
        return;
    }
    // Each handler raises the signal again. SA_RESETHAND has restored the default by then, which
    // ends the process when the handler returns.
    const struct sigaction action = {.sa_handler = has_colors ? reset_colors : erase_progress,
                                     .sa_flags = (int)SA_RESETHAND};
    sigaction(SIGINT, &action, NULL);
}

// Only a bad access has an address: a signal that was sent, as by kill, has none.
static bool is_stack_overflow(const siginfo_t *cause) {
    const bool is_bad_access = cause->si_signo == SIGSEGV &&
                               (cause->si_code == SEGV_MAPERR || cause->si_code == SEGV_ACCERR);
    return is_bad_access && stack_overflows_at(cause->si_addr);
}

static bool is_from_another_process(const siginfo_t *cause) {
    const bool was_sent = cause->si_code == SI_USER || cause->si_code == SI_QUEUE;
    return was_sent && cause->si_pid != getpid();
}

// This handler stays installed while it runs, since several threads may overflow at once.
static void explain_crash(int number, siginfo_t *cause, void *registers) {
    (void)registers;
    if (is_stack_overflow(cause)) {
        leave_at_once(": stack overflow\n");
    }
    if (fragile_call_lacks_memory() && !is_from_another_process(cause)) {
        out_of_memory();
    }
    signal(number, SIG_DFL);
    raise(number);
}

void signals_explain_crashes(void) {
    const struct sigaction action = {.sa_sigaction = explain_crash,
                                     .sa_flags = SA_SIGINFO | SA_ONSTACK};
    sigaction(SIGSEGV, &action, NULL);
    sigaction(SIGBUS, &action, NULL);
    sigaction(SIGABRT, &action, NULL);
}
