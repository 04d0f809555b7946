#include "input/encoding_name.h"

#include <iconv.h>
#include <stdlib.h>

// A key is a spelling in small letters, without hyphens, underscores, blanks and dots.
struct alias {
    const char *key;
    const char *name;
};

static const struct alias aliases[] = {
    {"utf8sig", "UTF-8"},
    {"utf8bom", "UTF-8"},
    {"unicode11utf8", "UTF-8"},
    {"unicode20utf8", "UTF-8"},
    {"u8", "UTF-8"},
    {"cp65001", "UTF-8"},
    {"u16", "UTF-16"},
    {"u32", "UTF-32"},
    {"unicodefeff", "UTF-16LE"},
    {"unicodefffe", "UTF-16BE"},
    {"cp1200", "UTF-16LE"},
    {"cp1201", "UTF-16BE"},
    {"usascii", "ASCII"},
    {"646", "ASCII"},
    {"latin", "ISO-8859-1"},
    {"l9", "ISO-8859-15"},
    {"iso88598i", "ISO-8859-8"},
    {"iso88598e", "ISO-8859-8"},
    {"iso88596i", "ISO-8859-6"},
    {"iso88596e", "ISO-8859-6"},
    {"thai", "ISO-8859-11"},
    {"koi8t", "KOI8-T"},
    {"koi8ru", "KOI8-RU"},
    {"kz1048", "RK1048"},
    {"ptcp154", "PT154"},
    {"macroman", "MACINTOSH"},
    {"maclatin2", "MAC-CENTRALEUROPE"},
    {"maciceland", "MAC-IS"},
    {"shiftjis", "SHIFT_JIS"},
    {"mskanji", "CP932"},
    {"windows31j", "CP932"},
    {"shiftjis2004", "SHIFT_JISX0213"},
    {"shiftjisx0213", "SHIFT_JISX0213"},
    {"eucjis2004", "EUC-JISX0213"},
    {"iso2022jp1", "ISO-2022-JP-2"},
    {"iso2022jp3", "ISO-2022-JP-3"},
    {"iso2022jp2004", "ISO-2022-JP-3"},
    {"korean", "CP949"},
    {"ksc5601", "CP949"},
    {"ksc56011987", "CP949"},
    {"ksc56011989", "CP949"},
    {"ksx1001", "CP949"},
    {"chinese", "GBK"},
    {"gb231280", "GBK"},
    {"cnbig5", "BIG5"},
    {"csbig5", "BIG5"},
    {"hkscs", "BIG5-HKSCS"},
};

// Aliases for the start of a key whose rest is a number, such as windows1252.
static const struct alias numbered_aliases[] = {
    {"iso8859", "ISO-8859-"},
    {"8859", "ISO-8859-"},
    {"windows", "CP"},
    {"win", "CP"},
    {"ms", "CP"},
    {"dos", "CP"},
    {"ibm", "CP"},
    {"", "CP"},
};

// Sets the name to the two parts joined, and returns whether iconv knows it.
static bool try_name(struct buffer *name, const char *start, const char *rest) {
    name->count = 0;
    buffer_printf(name, "%s%s", start, rest);
    if (name->count == 0) {
        return false; // iconv would take it for the locale's encoding
    }
    iconv_t converter = iconv_open("UTF-8", buffer_string(name));
    if ((intptr_t)converter == -1) {
        return false;
    }
    iconv_close(converter);
    return true;
}

static bool is_number(const char *text) {
    return *text != '\0' && text[strspn(text, "0123456789")] == '\0';
}

static bool try_key(struct buffer *name, const char *key) {
    for (size_t i = 0; i < COUNT_OF(aliases); i++) {
        if (strcmp(key, aliases[i].key) == 0) {
            return try_name(name, aliases[i].name, "");
        }
    }
    for (size_t i = 0; i < COUNT_OF(numbered_aliases); i++) {
        const struct alias *alias = &numbered_aliases[i];
        const size_t size = strlen(alias->key);
        const bool fits = strncmp(key, alias->key, size) == 0 && is_number(key + size);
        if (!fits) {
            continue;
        }
        if (try_name(name, alias->name, key + size)) {
            return true;
        }
    }
    return try_name(name, key, "");
}

// Makes the key of a spelling without the locale: in Turkish, the small form of I is not i.
static void make_key(const char *spelling, struct buffer *key) {
    // The web's labels put "x-" before a name that was never registered.
    while ((spelling[0] == 'x' || spelling[0] == 'X') && spelling[1] == '-') {
        spelling += 2;
    }
    for (const char *at = spelling; *at != '\0'; at++) {
        if (*at >= 'A' && *at <= 'Z') {
            buffer_add_byte(key, (uint8_t)(*at - 'A' + 'a'));
        } else if (!strchr("-_ .", *at)) {
            buffer_add_byte(key, (uint8_t)*at);
        }
    }
}

static bool try_with_hyphens(struct buffer *name, const char *spelling) {
    char *copy = copy_string(spelling, strlen(spelling));
    for (char *at = strchr(copy, '_'); at; at = strchr(at, '_')) {
        *at = '-';
    }
    const bool is_known = try_name(name, copy, "");
    free(copy);
    return is_known;
}

bool encoding_name_find(const char *spelling, struct buffer *name) {
    if (try_name(name, spelling, "")) {
        return true;
    }
    if (try_with_hyphens(name, spelling)) {
        return true;
    }
    struct buffer key = {0};
    make_key(spelling, &key);
    const bool is_known = try_key(name, buffer_string(&key));
    free(key.items);
    return is_known;
}

const char *utf16_other_order(const char *spelling) {
    static const struct alias others[] = {
        {"utf16", "UTF-16BE"}, {"utf16le", "UTF-16BE"}, {"utf16be", "UTF-16LE"},
        {"ucs2", "UTF-16BE"},  {"ucs2le", "UTF-16BE"},  {"ucs2be", "UTF-16LE"},
    };
    struct buffer key = {0};
    make_key(spelling, &key);
    const char *other = NULL;
    for (size_t i = 0; i < COUNT_OF(others); i++) {
        if (strcmp(buffer_string(&key), others[i].key) == 0) {
            other = others[i].name;
        }
    }
    free(key.items);
    return other;
}
