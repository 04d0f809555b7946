#include "input/library.h"

#include <dlfcn.h>

void *library_open(const char *soname) {
    return dlopen(soname, RTLD_LAZY);
}

bool library_find(void *library, const char *name, void *function) {
    const void *address = dlsym(library, name);
    // ISO C has no cast from a pointer to data to a pointer to a function.
    memcpy(function, &address, sizeof address);
    return address != NULL;
}

const char *library_error(void) {
    const char *error = dlerror();
    return error ? error : "the loader gives no reason";
}
