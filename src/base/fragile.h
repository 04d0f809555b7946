// Marks the calls of the C library that may crash or abort after one of their allocations fails.
// glibc 2.36's regex then frees blocks twice, or follows null pointers. Only inside such a call may
// a signal handler report a crash as a lack of memory.
#ifndef PDGREP_BASE_FRAGILE_H
#define PDGREP_BASE_FRAGILE_H

#include <stdbool.h>

// Put these directly around the call. They do not nest. Entering clears errno; leaving keeps it.
void fragile_call_enter(void);
void fragile_call_leave(void);

// Whether this thread is in such a call, and an allocation has failed there. Safe in a signal
// handler.
bool fragile_call_lacks_memory(void);

#endif
