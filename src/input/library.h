// Shared libraries that are loaded when an input first needs them. Private to this layer.
//
// Most runs need none, and linking them all would add to the start-up time of every run.
#ifndef PDGREP_INPUT_LIBRARY_H
#define PDGREP_INPUT_LIBRARY_H

#include "base/bytes.h"

// Declares a field that points to a function of a library, with the type that its header gives.
#define FUNCTION(name) __typeof__(name) *name

// A function to look up, and the field that gets its address.
struct library_function {
    const char *name;
    void *field;
};

#define FUNCTION_OF(table, name) ((struct library_function){#name, &(table)->name})

// Returns the library, or NULL on failure. A library stays loaded, for the next file.
void *library_open(const char *soname);
// Sets the fields of the functions. Returns false at the first one that the library lacks.
bool library_load(void *library, const struct library_function *functions, size_t count);
// The loader's words for why this thread's last library_open or library_load failed.
const char *library_error(void);

#endif
