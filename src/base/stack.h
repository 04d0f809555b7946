// The stacks of threads: how large they are, and whether a fault is an overflow of one.
// glibc's regex recurses without limit, so a long line can use up any stack.
//
// To watch a stack is to note its bounds, and to set room aside for signal handlers to run in.
#ifndef PDGREP_BASE_STACK_H
#define PDGREP_BASE_STACK_H

#include "base/memory.h"

#include <stdbool.h>

// The unmapped room below a stack. A larger frame could step over it. Linux leaves this much below
// the main thread's stack.
#define STACK_GUARD_SIZE MIB

struct stack_sizes {
    size_t wanted;
    size_t least; // with less, a line that the main thread can match might overflow the stack
};

// The sizes for the `index`-th thread that the caller starts, counting from one.
struct stack_sizes stack_sizes_for(size_t index);

// Watches the main thread's stack for the rest of the process. Only that thread may call it.
void stack_watch_main(void);
// Watches the calling thread's stack, of `size` bytes, during the call of `run`.
void stack_watch_during(size_t size, void (*run)(void *), void *argument);

// Whether a fault at this address means that the calling thread's stack is used up. False if the
// stack is not watched. Safe in a signal handler.
bool stack_overflows_at(const void *address);

#endif
