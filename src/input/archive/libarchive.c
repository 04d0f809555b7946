#include "input/archive/libarchive.h"

#ifdef HAVE_LIBARCHIVE
#define LIST_FUNCTION(name) FUNCTION_OF(table, name),

bool libarchive_load(struct libarchive *table) {
    void *library = library_open(LIBARCHIVE_SONAME);
    const struct library_function functions[] = {EACH_LIBARCHIVE_FUNCTION(LIST_FUNCTION)};
    return library && library_load(library, functions, COUNT_OF(functions));
}
#endif
