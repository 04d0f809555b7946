// How long a character is that iconv has refused. Private to this layer.
//
// iconv says only where a fault starts. To go on in the middle of a character would pair its last
// byte with the first of the next, and garble the rest of the line. So the encoding is put in a
// family, by what iconv makes of a few test characters, and the family says where the character
// ends.
//
// Where a byte could be ASCII or the end of a bad character, it is taken for ASCII, as the WHATWG
// Encoding Standard does: a stray letter does less harm than a lost one.
#ifndef PDGREP_INPUT_BAD_CHARACTER_H
#define PDGREP_INPUT_BAD_CHARACTER_H

#include "base/bytes.h"

#include <iconv.h>

enum encoding_family {
    FAMILY_SINGLE_BYTE, // also any encoding that is not known
    FAMILY_UTF7,
    FAMILY_UTF8,
    FAMILY_UTF16,
    FAMILY_UTF32,
    FAMILY_EUC_JP,
    FAMILY_EUC_KR,
    FAMILY_EUC_TW,
    FAMILY_SHIFT_JIS,
    FAMILY_GB18030,
    FAMILY_DOUBLE_BYTE, // GBK, Big5, CP949
    FAMILY_ISO_2022,
    FAMILY_ISO_2022_CN,
    FAMILY_SHIFTED_EBCDIC,
};

// The family of an encoding, which is named as iconv knows it.
enum encoding_family encoding_family_of(const char *encoding);

// The size of the character that starts the text, at which the converter has just failed. A size
// beyond the text's means that the next bytes are needed to tell; never with `is_last`.
// Where the shift back to ASCII is lost, it resets the converter. The size is zero if the fault lay
// only in the converter's state.
size_t bad_character_size(enum encoding_family family, iconv_t converter, struct bytes text,
                          bool is_last);

#endif
