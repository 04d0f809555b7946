// The progress line on standard error.
//
// It has no thread of its own. Whichever worker is committing moves it on, and takes it off the
// terminal before anything else is written there. Every function but progress_init accepts NULL,
// for no progress.
#ifndef PDGREP_OUTPUT_PROGRESS_H
#define PDGREP_OUTPUT_PROGRESS_H

#include "base/bytes.h"

enum progress_choice {
    PROGRESS_NEVER,
    PROGRESS_IF_SLOW, // on a terminal, after a second
    PROGRESS_ALWAYS,
};

struct progress {
    const char *program;
    bool is_forced;
    bool on_terminal;
    bool is_shown;
    bool is_held; // the cursor may be in the middle of a line of results
    double started;
    double due;
    uint64_t files; // that are done
    uint64_t bytes; // in the files that are done
};

void progress_init(struct progress *progress, const char *program, enum progress_choice choice);
// Notes that `done` bytes of the file in hand have been searched. Its size may be UINT64_MAX, for
// unknown.
void progress_advance(struct progress *progress, uint64_t done, uint64_t size);
void progress_add_file(struct progress *progress, uint64_t bytes);
// Takes the line off the terminal. Call it before `text` is written to standard output or error.
void progress_make_way(struct progress *progress, struct bytes text);
void progress_finish(struct progress *progress);

#endif
