#include "input/code_pages.h"

#include "base/utf8.h"

struct code_page {
    const char *name;
    struct code_range codes;
};

static const struct code_page code_pages[] = {
    {"latin1", {0xA0, 0x100}},     // western Europe
    {"CP1252", {0x150, 0x2200}},   // western Europe on Windows, with œ, curly quotes and €
    {"CP1250", {0x100, 0x180}},    // central Europe
    {"latin2", {0x100, 0x180}},    // central Europe
    {"CP1254", {0x11E, 0x160}},    // Turkish
    {"CP1257", {0x100, 0x180}},    // Baltic
    {"CP850", {0xA0, 0x100}},      // western Europe, on DOS and in the Windows console
    {"MACINTOSH", {0xA0, 0x100}},  // western Europe
    {"CP1251", {0x400, 0x500}},    // Cyrillic
    {"KOI8-R", {0x400, 0x500}},    // Cyrillic
    {"CP866", {0x400, 0x500}},     // Cyrillic, on DOS and in the Windows console
    {"CP1253", {0x370, 0x400}},    // Greek
    {"CP1255", {0x590, 0x600}},    // Hebrew
    {"CP1256", {0x600, 0x700}},    // Arabic
    {"CP874", {0xE00, 0xE80}},     // Thai
    {"CP932", {0x3000, 0xA000}},   // Japanese: Shift JIS
    {"EUC-JP", {0x3000, 0xA000}},  // Japanese
    {"GB18030", {0x3000, 0xA000}}, // simplified Chinese
    {"BIG5", {0x3000, 0xA000}},    // traditional Chinese
    {"CP949", {0xAC00, 0xD7B0}},   // Korean
};

_Static_assert(COUNT_OF(code_pages) <= 8 * sizeof(code_page_set), "each needs a bit");

code_page_set code_pages_for(struct bytes text) {
    code_page_set pages = 0;
    while (text.size > 0) {
        const struct character next = utf8_decode(text);
        for (unsigned bit = 0; bit < COUNT_OF(code_pages) && next.code >= 0x80; bit++) {
            const struct code_range codes = code_pages[bit].codes;
            if (next.code >= codes.first && next.code < codes.end) {
                pages |= (code_page_set)1 << bit;
            }
        }
        text = bytes_from(text, next.length);
    }
    return pages;
}

const char *code_page_name(unsigned bit) {
    return code_pages[bit].name;
}
