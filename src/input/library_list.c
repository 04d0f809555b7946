#include "input/library_list.h"

#include "input/library.h"

// configure defines EACH_LIBRARY(EACH) as one EACH(feature, soname, purpose) for each library.

#define ROW(feature, soname, purpose) {#feature, soname},

static const struct listed_library libraries[] = {EACH_LIBRARY(ROW){NULL, NULL}};

#ifdef __ELF__
#define DLOPEN_NOTE_TYPE 0x407C0C0A
#define NOTE_OWNER "FDO"

#define NOTE_TEXT(feature, soname, purpose)                                                        \
    "[{\"feature\":\"" #feature "\",\"description\":\"" purpose "\",\"priority\":\"recommended\"," \
    "\"soname\":[\"" soname "\"]}]"

#define NOTE(feature, soname, purpose)                                                    \
    __attribute__((used, section(".note.dlopen"), aligned(4))) static const struct {      \
        uint32_t owner_size;                                                              \
        uint32_t text_size;                                                               \
        uint32_t type;                                                                    \
        char owner[sizeof NOTE_OWNER];                                                    \
        char text[sizeof NOTE_TEXT(feature, soname, purpose)];                            \
    } note_of_##feature = {sizeof NOTE_OWNER, sizeof NOTE_TEXT(feature, soname, purpose), \
                           DLOPEN_NOTE_TYPE, NOTE_OWNER, NOTE_TEXT(feature, soname, purpose)};

EACH_LIBRARY(NOTE)
#endif

const struct listed_library *listed_library_at(size_t index) {
    return index + 1 < COUNT_OF(libraries) ? &libraries[index] : NULL;
}

bool listed_library_can_be_loaded(const struct listed_library *library) {
    return library_open(library->soname) != NULL;
}
