// Sets up the C library's heap for a short, fast process.
#ifndef PDGREP_CLI_HEAP_H
#define PDGREP_CLI_HEAP_H

// Call it before anything is allocated. It changes only speed, and does nothing outside glibc.
void heap_tune(void);

#endif
