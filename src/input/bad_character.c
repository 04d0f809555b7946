#include "input/bad_character.h"

#include "base/utf8.h"

#include <errno.h>

#define ESC 0x1B

// Bytes that are one character in a family's encodings, and in none of a later row.
struct family_test {
    struct bytes encoded;
    const char *character; // in UTF-8; NULL if any one character will do
    enum encoding_family family;
};

static const struct family_test family_tests[] = {
    {BYTES_LITERAL("\xE3\x81\x82"), "\u3042", FAMILY_UTF8},
    {BYTES_LITERAL("\0\0\0\0"), NULL, FAMILY_UTF32},
    {BYTES_LITERAL("\x4E\x4E"), "\u4E4E", FAMILY_UTF16},
    {BYTES_LITERAL("\x82\xA0"), "\u3042", FAMILY_SHIFT_JIS},
    {BYTES_LITERAL("\x81\x30\x84\x36"), "\u00A5", FAMILY_GB18030},
    {BYTES_LITERAL("\x8E\xA2\xA1\xA1"), "\u4E42", FAMILY_EUC_TW},
    {BYTES_LITERAL("\x8E\xB1"), "\uFF71", FAMILY_EUC_JP},
    {BYTES_LITERAL("\x81\x41"), "\uAC02", FAMILY_DOUBLE_BYTE},
    {BYTES_LITERAL("\xB0\xA1"), "\uAC00", FAMILY_EUC_KR},
    {BYTES_LITERAL("\x0E\x40\x40\x0F"), "\u3000", FAMILY_SHIFTED_EBCDIC},
    {BYTES_LITERAL("\xB0\xA1"), NULL, FAMILY_DOUBLE_BYTE},
    {BYTES_LITERAL("\x1B$B$\""), "\u3042", FAMILY_ISO_2022},
    {BYTES_LITERAL("\x1B$)C\x0E\x30\x21"), "\uAC00", FAMILY_ISO_2022},
    {BYTES_LITERAL("\x1B$)A\x0E\x30\x21"), "\u554A", FAMILY_ISO_2022_CN},
    {BYTES_LITERAL("+MEI-"), "\u3042", FAMILY_UTF7},
};

static bool passes(iconv_t converter, const struct family_test *test) {
    uint8_t decoded[32];
    char *in = (char *)test->encoded.data;
    char *out = (char *)decoded;
    size_t left = test->encoded.size;
    size_t room = sizeof decoded;
    iconv(converter, &in, &left, &out, &room);
    iconv(converter, NULL, NULL, &out, &room); // gives what is held back, and resets the state
    const struct bytes character = {decoded, sizeof decoded - room};
    if (left > 0 || character.size == 0) {
        return false;
    }
    if (test->character) {
        return bytes_equal(character, bytes_of(test->character));
    }
    return utf8_decode(character).length == character.size;
}

enum encoding_family encoding_family_of(const char *encoding) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1) {
        return FAMILY_SINGLE_BYTE;
    }
    enum encoding_family family = FAMILY_SINGLE_BYTE;
    for (size_t i = 0; i < COUNT_OF(family_tests); i++) {
        if (passes(converter, &family_tests[i])) {
            family = family_tests[i].family;
            break;
        }
    }
    iconv_close(converter);
    return family;
}

static void reset(iconv_t converter) {
    iconv(converter, NULL, NULL, NULL, NULL);
}

static bool is_within(uint8_t byte, uint8_t first, uint8_t last) {
    return byte >= first && byte <= last;
}

// The size of the first byte and those after it that are in the range, up to `most` in all. If the
// text ends first, the size is `most`, which may be beyond the text's.
static size_t size_with_trail(struct bytes text, size_t most, uint8_t first, uint8_t last) {
    size_t size = 1;
    while (size < MIN(most, text.size) && is_within(text.data[size], first, last)) {
        size++;
    }
    return size == text.size ? most : size;
}

static size_t utf8_size(struct bytes text) {
    const size_t most = utf8_length(text.data[0]);
    for (size_t size = 1; size < MIN(most, text.size); size++) {
        const struct code_range codes = utf8_completions(bytes_slice(text, 0, size + 1));
        if (codes.first == codes.end) {
            return size;
        }
    }
    return most;
}

// In the EUC encodings, the bytes 8E and 8F start characters of the given sizes.
static size_t euc_size(struct bytes text, size_t size_after_8e, size_t size_after_8f) {
    size_t most = is_within(text.data[0], 0xA1, 0xFE) ? 2 : 1;
    if (text.data[0] == 0x8E) {
        most = size_after_8e;
    } else if (text.data[0] == 0x8F) {
        most = size_after_8f;
    }
    return size_with_trail(text, most, 0xA1, 0xFE);
}

static size_t shift_jis_size(struct bytes text) {
    const bool is_lead = is_within(text.data[0], 0x81, 0x9F) || is_within(text.data[0], 0xE0, 0xFC);
    return is_lead ? size_with_trail(text, 2, 0x80, 0xFC) : 1;
}

static size_t double_byte_size(struct bytes text) {
    return is_within(text.data[0], 0x81, 0xFE) ? size_with_trail(text, 2, 0x80, 0xFE) : 1;
}

// A character of four bytes is a high byte, a digit, a high byte and a digit. If fewer of them
// come, the first digit is read as ASCII.
static size_t gb18030_size(struct bytes text, bool is_last) {
    size_t size = 0;
    while (size < MIN(text.size, 4)) {
        const uint8_t byte = text.data[size];
        const bool fits = size % 2 == 0 ? is_within(byte, 0x81, 0xFE) : is_within(byte, '0', '9');
        if (!fits) {
            return double_byte_size(text);
        }
        size++;
    }
    return size < 4 && is_last ? 1 : 4;
}

// A printable byte is at fault only while the text is shifted to characters of two such bytes.
static size_t iso_2022_size(iconv_t converter, struct bytes text) {
    if (!is_within(text.data[0], '!', '~')) {
        return 1;
    }
    // Every line starts in ASCII, but this one has lost the sequence that shifts back.
    if (text.size > 1 && (text.data[1] == '\n' || text.data[1] == '\r')) {
        reset(converter);
    }
    return size_with_trail(text, 2, '!', '~');
}

// ESC N and ESC O each shift for one character.
static size_t iso_2022_cn_size(iconv_t converter, struct bytes text) {
    if (text.data[0] != ESC) {
        return iso_2022_size(converter, text);
    }
    const bool may_shift = text.size == 1 || text.data[1] == 'N' || text.data[1] == 'O';
    return may_shift ? size_with_trail(text, 4, '!', '~') : 1;
}

// Gives the converter the first byte alone, and returns zero or the errno.
static int try_first_byte(iconv_t converter, struct bytes text) {
    char decoded[32];
    char *in = (char *)text.data;
    char *out = decoded;
    size_t left = 1;
    size_t room = sizeof decoded;
    return iconv(converter, &in, &left, &out, &room) == (size_t)-1 ? errno : 0;
}

// Only the converter knows whether the text is shifted: it then finds one byte too little.
static size_t shifted_ebcdic_size(iconv_t converter, struct bytes text) {
    const bool is_shifted = try_first_byte(converter, text) == EINVAL;
    return is_shifted ? size_with_trail(text, 2, 0x40, 0xFE) : 1;
}

// A run of base64 that ends inside a character fails at the byte after it, which may be valid.
static size_t utf7_size(iconv_t converter, struct bytes text) {
    reset(converter);
    const bool is_sound = try_first_byte(converter, text) == 0;
    reset(converter);
    return is_sound ? 0 : 1;
}

// The size of the bad character. It is beyond the text's if the text ends too soon to tell.
static size_t size_in_family(enum encoding_family family, iconv_t converter, struct bytes text,
                             bool is_last) {
    switch (family) {
    case FAMILY_SINGLE_BYTE:
        break;
    case FAMILY_UTF7:
        return utf7_size(converter, text);
    case FAMILY_UTF8:
        return utf8_size(text);
    case FAMILY_UTF16:
        return 2;
    case FAMILY_UTF32:
        return 4;
    case FAMILY_EUC_JP:
        return euc_size(text, 2, 3);
    case FAMILY_EUC_KR:
        return euc_size(text, 1, 1);
    case FAMILY_EUC_TW:
        return euc_size(text, 4, 1);
    case FAMILY_SHIFT_JIS:
        return shift_jis_size(text);
    case FAMILY_GB18030:
        return gb18030_size(text, is_last);
    case FAMILY_DOUBLE_BYTE:
        return double_byte_size(text);
    case FAMILY_ISO_2022:
        return iso_2022_size(converter, text);
    case FAMILY_ISO_2022_CN:
        return iso_2022_cn_size(converter, text);
    case FAMILY_SHIFTED_EBCDIC:
        return shifted_ebcdic_size(converter, text);
    }
    return 1;
}

size_t bad_character_size(enum encoding_family family, iconv_t converter, struct bytes text,
                          bool is_last) {
    const size_t size = size_in_family(family, converter, text, is_last);
    return is_last ? MIN(size, text.size) : size;
}
