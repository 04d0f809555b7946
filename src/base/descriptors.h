// How many more files the process can open.
#ifndef PDGREP_BASE_DESCRIPTORS_H
#define PDGREP_BASE_DESCRIPTORS_H

#include <stddef.h>

// Returns how many descriptors are free, up to `wanted`. If there are too few, it first raises the
// soft limit as far as is needed and allowed.
size_t descriptors_make_room(size_t wanted);

#endif
