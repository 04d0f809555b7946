#include "base/encoding.h"

#include <langinfo.h>
#include <stdlib.h>
#include <wchar.h>

enum encoding encoding_of_locale(void) {
    if (MB_CUR_MAX == 1) {
        return ENCODING_BYTES;
    }
    return strcmp(nl_langinfo(CODESET), "UTF-8") == 0 ? ENCODING_UTF8 : ENCODING_OTHER;
}

struct character encoding_decode(enum encoding encoding, struct bytes text) {
    if (encoding == ENCODING_BYTES) {
        return (struct character){text.data[0], 1};
    }
    if (encoding == ENCODING_UTF8) {
        return utf8_decode(text);
    }
    mbstate_t state = {0};
    wchar_t wide = 0;
    const size_t length = mbrtowc(&wide, (const char *)text.data, text.size, &state);
    if (length > text.size) {
        return (struct character){UTF8_INVALID + text.data[0], 1};
    }
    return (struct character){(uint32_t)wide, (uint32_t)MAX(length, 1)};
}

bool encoding_is_valid(enum encoding encoding, struct bytes text) {
    if (encoding != ENCODING_OTHER) {
        return encoding == ENCODING_BYTES || utf8_is_valid(text);
    }
    while (text.size > 0) {
        const struct character character = encoding_decode(encoding, text);
        if (character.code >= UTF8_INVALID) {
            return false;
        }
        text = bytes_from(text, character.length);
    }
    return true;
}

int encoding_width(enum encoding encoding, uint32_t code) {
    if (code >= ' ' && code < 0x7F) {
        return 1;
    }
    const wint_t wide = encoding == ENCODING_BYTES ? btowc((int)code) : code;
    return code == 0 || wide >= UTF8_INVALID ? -1 : wcwidth((wchar_t)wide);
}
