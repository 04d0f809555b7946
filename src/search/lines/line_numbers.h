// Tells a worker how many lines come before its chunk, so that it can print their numbers.
//
// Every worker posts its chunk's count as soon as it has read the chunk, before it matches. So one
// that asks waits at most for its predecessors' reads, which began before its own.
#ifndef PDGREP_SEARCH_LINES_LINE_NUMBERS_H
#define PDGREP_SEARCH_LINES_LINE_NUMBERS_H

#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>

struct chunk_lines {
    bool posted;
    uint64_t lines; // in the chunk; then, once it has been summed, before the chunk
};

struct line_numbers {
    pthread_mutex_t lock;
    pthread_cond_t advanced;
    struct chunk_lines *entries; // by chunk, modulo the window
    size_t window;
    uint64_t summed; // chunks
    uint64_t lines;  // in those
};

// At most `window` chunks may be between their claim and their commit.
void line_numbers_init(struct line_numbers *numbers, size_t window);
void line_numbers_free(struct line_numbers *numbers);

void line_numbers_post(struct line_numbers *numbers, uint64_t chunk, uint64_t lines);
// For a chunk that has been posted.
uint64_t line_numbers_before(struct line_numbers *numbers, uint64_t chunk);

#endif
