// The libraries that this build loads at run time.
//
// The linker's tables do not name them, so the program also carries the list as an ELF note, in
// systemd's format for dlopen metadata. Tools for packaging read that, and so does `readelf -n`.
#ifndef PDGREP_INPUT_LIBRARY_LIST_H
#define PDGREP_INPUT_LIBRARY_LIST_H

#include <stdbool.h>
#include <stddef.h>

struct listed_library {
    const char *feature; // as configure calls it
    const char *soname;
};

// NULL past the last one.
const struct listed_library *listed_library_at(size_t index);
bool listed_library_can_be_loaded(const struct listed_library *library);

#endif
