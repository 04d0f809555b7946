#include "base/stack.h"

#include "base/memory_limits.h"

#include <signal.h>
#include <stdint.h>
#include <stdlib.h>

#define HANDLER_ROOM (64 * KIB)
// The least that a thread gets: Linux's usual limit for the main thread.
#define LEAST_STACK (8 * MIB)
// What a thread gets where the main thread has no limit. Only the pages in use cost memory.
#define LARGE_STACK (1024 * MIB)
// A stack without a limit is taken to end this far down: 1 TiB, or 1 GiB with 32-bit addresses.
// Memory runs out before that, and nothing else is mapped so close.
#define DEEPEST_STACK (SIZE_MAX > UINT32_MAX ? SIZE_MAX >> 24 : LARGE_STACK)
// Where address space is scarce, the n-th thread gets 1/n of this fraction of it. A thousand
// threads then leave half of it to the heap.
#define SPACE_FRACTION 16

// Stacks grow down. Every address from the guard up to the top is either usable or the stack's
// end, so any fault there is an overflow.
struct bounds {
    uintptr_t guard;
    uintptr_t top;
};

// Global, because a signal handler has no other way to find the bounds of its thread's stack.
// NOLINTNEXTLINE(cppcoreguidelines-avoid-non-const-global-variables)
static _Thread_local volatile struct bounds own_stack;

struct stack_sizes stack_sizes_for(size_t index) {
    const size_t limit = stack_limit();
    if (limit != SIZE_MAX) {
        const size_t size = MAX(limit, LEAST_STACK);
        return (struct stack_sizes){.wanted = size, .least = size};
    }
    const size_t share = address_space() / SPACE_FRACTION / MAX(index, 1);
    size_t wanted = LARGE_STACK;
    while (wanted > share && wanted > LEAST_STACK) {
        wanted /= 2;
    }
    return (struct stack_sizes){.wanted = wanted, .least = LEAST_STACK};
}

// The caller is near the top of its stack, so the bounds reach only a little too far down.
static void note_bounds(size_t size) {
    const uintptr_t top = (uintptr_t)__builtin_frame_address(0);
    const size_t depth = MIN(size, DEEPEST_STACK) + STACK_GUARD_SIZE;
    own_stack.guard = top - MIN(depth, top);
    own_stack.top = top;
}

void stack_watch_main(void) {
    // The main thread's own stack may be too small to spare the handler's room.
    static char room[HANDLER_ROOM];
    note_bounds(stack_limit());
    sigaltstack(&(stack_t){.ss_sp = room, .ss_size = sizeof room}, NULL);
}

void stack_watch_during(size_t size, void (*run)(void *), void *argument) {
    char room[HANDLER_ROOM];
    stack_t old;
    note_bounds(size - sizeof room);
    const bool changed = sigaltstack(&(stack_t){.ss_sp = room, .ss_size = sizeof room}, &old) == 0;
    run(argument);
    if (changed) {
        sigaltstack(&old, NULL);
    }
}

bool stack_overflows_at(const void *address) {
    return (uintptr_t)address >= own_stack.guard && (uintptr_t)address < own_stack.top;
}
