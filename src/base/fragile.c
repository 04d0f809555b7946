#include "base/fragile.h"

#include "base/invariant.h"

#include <errno.h>
#include <signal.h>

// Global, because a signal handler has no other way to know that its thread is in a fragile call.
// NOLINTNEXTLINE(cppcoreguidelines-avoid-non-const-global-variables)
static _Thread_local volatile sig_atomic_t is_in_call;

void fragile_call_enter(void) {
    ASSERT(!is_in_call);
    errno = 0;
    is_in_call = true;
}

void fragile_call_leave(void) {
    ASSERT(is_in_call);
    is_in_call = false;
}

bool fragile_call_lacks_memory(void) {
    return is_in_call && errno == ENOMEM;
}
