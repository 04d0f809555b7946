// Sets up malloc's heap for a short, fast process.
#ifndef PDGREP_CLI_HEAP_H
#define PDGREP_CLI_HEAP_H

// Puts most of the heap on huge pages, for all threads to share. Call it before anything is
// allocated. It changes only speed, and does nothing outside glibc.
void heap_tune(void);

// Gives each thread a heap of its own again. Call it before threads start that will run glibc's
// regex, which allocates at every step: on one heap, two of them are slower than one.
void heap_unshare(void);

#endif
