#include "input/archive/name_locale.h"

locale_t name_locale_open(void) {
    return newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
}

void name_locale_close(locale_t locale) {
    if (locale) {
        freelocale(locale);
    }
}
