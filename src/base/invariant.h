// Assertions for what only a bug can make false. The test builds define CHECK_INVARIANTS.
#ifndef PDGREP_BASE_INVARIANT_H
#define PDGREP_BASE_INVARIANT_H

#ifdef CHECK_INVARIANTS
#define ASSERT(condition) ((condition) ? (void)0 : invariant_fail(#condition, __FILE__, __LINE__))
#else
// The condition is still compiled, but never evaluated.
#define ASSERT(condition) ((void)(0 && (condition)))
#endif

// Names the condition on standard error, and aborts.
_Noreturn void invariant_fail(const char *condition, const char *file, int line);

#endif
