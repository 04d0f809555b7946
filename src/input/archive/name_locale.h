// The locale in which the names in an archive are read. libarchive gives names in the locale's
// encoding, and no name that does not fit that, so it is a UTF-8 locale whatever the user's is.
#ifndef PDGREP_INPUT_ARCHIVE_NAME_LOCALE_H
#define PDGREP_INPUT_ARCHIVE_NAME_LOCALE_H

#include <locale.h>

// Returns (locale_t)0 if the system has no such locale. glibc shares a locale's data among all who
// have it open, and unloads it when the last one closes it.
locale_t name_locale_open(void);
// Also takes (locale_t)0.
void name_locale_close(locale_t locale);

#endif
