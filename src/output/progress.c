#include "output/progress.h"

#include "base/system.h"

#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

#define FIRST_DELAY_SECONDS 1.0
#define TERMINAL_PERIOD_SECONDS 0.2
#define LOG_PERIOD_SECONDS 1.0
#define ERASE_LINE "\r\033[K"

void progress_init(struct progress *progress, const char *program, enum progress_choice choice) {
    const double now = clock_seconds();
    const bool is_forced = choice == PROGRESS_ALWAYS;
    *progress =
        (struct progress){.program = program,
                          .is_forced = is_forced,
                          .on_terminal = !is_forced || isatty(STDERR_FILENO),
                          .started = now,
                          .due = now + (is_forced ? TERMINAL_PERIOD_SECONDS : FIRST_DELAY_SECONDS)};
}

static void add_size(struct buffer *line, double bytes) {
    static const char units[][3] = {"B", "kB", "MB", "GB", "TB"};
    size_t unit = 0;
    for (; bytes >= 1000 && unit + 1 < COUNT_OF(units); unit++) {
        bytes /= 1000;
    }
    buffer_printf(line, "%.*f %s", unit > 0, bytes, units[unit]);
}

// The line is short, and has nothing that the user wrote, so it never wraps or misleads a terminal.
static void draw(struct progress *progress, uint64_t done, uint64_t size, bool stays) {
    const double bytes = (double)(progress->bytes + done);
    const double seconds = clock_seconds() - progress->started;
    struct buffer line = {0};
    buffer_printf(&line, "%s%s: ", progress->on_terminal ? ERASE_LINE : "", progress->program);
    add_size(&line, bytes);
    buffer_add(&line, bytes_of(" at "));
    add_size(&line, bytes / MAX(seconds, 1e-6));
    buffer_printf(&line, "/s, %" PRIu64 " file%s done", progress->files,
                  progress->files == 1 ? "" : "s");
    if (size != UINT64_MAX && done <= size && size > 0) {
        buffer_printf(&line, ", %.0f%% of the next", 100 * (double)done / (double)size);
    }
    buffer_add(&line, bytes_of(stays ? "\n" : ""));
    write_fully(STDERR_FILENO, buffer_bytes(&line));
    free(line.items);
    progress->is_shown = !stays;
}

static bool is_in_background(void) {
    const pid_t foreground = tcgetpgrp(STDERR_FILENO);
    return foreground > 0 && foreground != getpgrp();
}

void progress_advance(struct progress *progress, uint64_t done, uint64_t size) {
    if (!progress || progress->is_held || clock_seconds() < progress->due) {
        return;
    }
    progress->due =
        clock_seconds() + (progress->on_terminal ? TERMINAL_PERIOD_SECONDS : LOG_PERIOD_SECONDS);
    if (progress->is_forced || !is_in_background()) {
        draw(progress, done, size, !progress->on_terminal);
    }
}

void progress_add_file(struct progress *progress, uint64_t bytes) {
    if (progress) {
        progress->files++;
        progress->bytes += bytes;
        progress_advance(progress, 0, UINT64_MAX);
    }
}

static void erase(struct progress *progress) {
    if (progress->is_shown) {
        write_fully(STDERR_FILENO, bytes_of(ERASE_LINE));
        progress->is_shown = false;
    }
}

void progress_make_way(struct progress *progress, struct bytes text) {
    if (progress && text.size > 0) {
        erase(progress);
        progress->is_held = text.data[text.size - 1] != '\n';
    }
}

void progress_finish(struct progress *progress) {
    if (progress && progress->is_forced) {
        draw(progress, 0, UINT64_MAX, true);
    } else if (progress) {
        erase(progress);
    }
}
