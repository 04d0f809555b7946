#include "input/library.h"

#include <dlfcn.h>

void *library_open(const char *soname) {
    return dlopen(soname, RTLD_LAZY);
}

bool library_load(void *library, const struct library_function *functions, size_t count) {
    for (size_t i = 0; i < count; i++) {
        const void *address = dlsym(library, functions[i].name);
        if (!address) {
            return false;
        }
        // ISO C has no cast from a pointer to data to a pointer to a function.
        memcpy(functions[i].field, &address, sizeof address);
    }
    return true;
}

const char *library_error(void) {
    const char *error = dlerror();
    return error ? error : "the loader gives no reason";
}
