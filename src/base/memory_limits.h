// How much memory the system and the process's limits allow.
#ifndef PDGREP_BASE_MEMORY_LIMITS_H
#define PDGREP_BASE_MEMORY_LIMITS_H

#include <stddef.h>
#include <stdint.h>

// The bytes that the main thread's stack may have, or SIZE_MAX if there is no limit.
size_t stack_limit(void);
// The bytes that may be mapped, touched or not; or SIZE_MAX if there is no limit.
size_t address_space(void);
// The bytes that may be filled, which are no more than the machine has.
size_t usable_memory(void);

#endif
