// A fragile call is one to the C library that may crash or abort after one of its allocations
// fails. glibc 2.36's regex then frees memory twice, or follows null pointers. Only inside a
// fragile call may a signal handler report a crash as a lack of memory.
#ifndef PDGREP_BASE_FRAGILE_H
#define PDGREP_BASE_FRAGILE_H

#include <stdbool.h>

// Goes directly before a fragile call, and clears errno. Fragile calls do not nest.
void fragile_call_enter(void);
// Goes directly after a fragile call, and keeps errno.
void fragile_call_leave(void);

// Whether this thread is in a fragile call, and an allocation has failed there. Safe in a signal
// handler.
bool fragile_call_lacks_memory(void);

#endif
