// Shared libraries that are loaded when an input first needs them. Private to this layer.
//
// Most runs need none, and linking them all would add to the start-up time of every run.
#ifndef PDGREP_INPUT_LIBRARY_H
#define PDGREP_INPUT_LIBRARY_H

#include "base/bytes.h"

// A member that points to a function of a library, with the type that its header declares.
#define FUNCTION(name) __typeof__(name) *name
// Sets such a member. Returns false if the library lacks the function.
#define LOAD(table, library, name) library_find(library, #name, &(table)->name)

// Returns NULL on failure. A library stays loaded, for the next file.
void *library_open(const char *soname);
bool library_find(void *library, const char *name, void *function);
// The loader's words for why this thread's last library_open or LOAD failed.
const char *library_error(void);

#endif
