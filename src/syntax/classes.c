#include "syntax/classes.h"

#include "base/u32_sort.h"
#include "syntax/unicode.h"

#include <ctype.h>
#include <stdlib.h>
#include <wchar.h>
#include <wctype.h>

// Lower-case letters that their own capital does not lead back to: micro, dotless i, long s, the
// title-case digraphs, and variants of Greek letters. GNU grep folds these and no others.
static const uint32_t variant_letters[] = {0xB5,  0x131, 0x17F, 0x1C5,  0x1C8, 0x1CB, 0x1F2,
                                           0x345, 0x3C2, 0x3D0, 0x3D1,  0x3D5, 0x3D6, 0x3F0,
                                           0x3F1, 0x3F2, 0x3F5, 0x1E9B, 0x1FBE};

#define DOTTED_CAPITAL_I 0x130
#define DOTLESS_I 0x131

static struct u32_view unicode_class(size_t index) {
    return (struct u32_view){unicode_bounds + unicode_starts[index],
                             unicode_starts[index + 1] - unicode_starts[index]};
}

bool classes_add(struct u32_list *set, enum encoding encoding, struct bytes name) {
    static const char names[][8] = {UNICODE_CLASS_NAMES};
    size_t index = 0;
    while (index < COUNT_OF(names) && !bytes_equal(name, bytes_of(names[index]))) {
        index++;
    }
    if (index == COUNT_OF(names)) {
        return false;
    }
    if (encoding != ENCODING_BYTES) {
        u32_append(set, unicode_class(index));
        return true;
    }
    static int (*const tests[])(int) = {isalnum, isalpha, isblank, iscntrl, isdigit, isgraph,
                                        islower, isprint, ispunct, isspace, isupper, isxdigit};
    for (int byte = 0; byte < 256; byte++) {
        if (tests[index](byte)) {
            charset_add(set, (uint32_t)byte);
        }
    }
    return true;
}

void classes_add_word(struct u32_list *set, enum encoding encoding) {
    // The underscore goes in at its place, which spares a sort of some 700 ranges at start-up.
    struct u32_list letters = {0};
    classes_add(&letters, encoding, bytes_of("alnum"));
    const size_t before = u32_lower_bound(u32_all(&letters), '_') / 2 * 2;
    u32_append(set, (struct u32_view){letters.items, before});
    charset_add(set, '_');
    u32_append(set, (struct u32_view){letters.items + before, letters.count - before});
    free(letters.items);
}

void classes_add_invalid_letters(struct u32_list *set) {
    for (wint_t byte = 0x80; byte <= 0xFF; byte++) {
        if (iswalnum(byte)) {
            charset_add(set, UTF8_INVALID + byte);
        }
    }
}

uint32_t classes_upper(enum encoding encoding, uint32_t code) {
    return encoding == ENCODING_BYTES ? (uint32_t)toupper((int)code) : (uint32_t)towupper(code);
}

static void fold_bytes(struct u32_list *set) {
    const size_t count = set->count;
    bool capitals[256] = {false};
    for (size_t i = 0; i < count; i += 2) {
        for (uint32_t byte = set->items[i]; byte < MIN(set->items[i + 1], 256); byte++) {
            capitals[toupper((int)byte)] = true;
        }
    }
    for (int byte = 0; byte < 256; byte++) {
        if (capitals[toupper(byte)]) {
            charset_add(set, (uint32_t)byte);
        }
    }
}

// The characters of the set that have another case. The caller frees the list.
static struct u32_list cased_characters(struct u32_list *set) {
    const struct u32_view cased = unicode_class(UNICODE_CASED);
    struct u32_list characters = {0};
    charset_tidy(set);
    for (size_t i = 0; i < set->count; i += 2) {
        const uint32_t first = set->items[i];
        const uint32_t end = set->items[i + 1];
        for (size_t k = u32_lower_bound(cased, first + 1) / 2 * 2;
             k < cased.count && cased.items[k] < end; k += 2) {
            for (uint32_t code = MAX(first, cased.items[k]); code < MIN(end, cased.items[k + 1]);
                 code++) {
                u32_push(&characters, code);
            }
        }
    }
    return characters;
}

void classes_keep_capitals(struct u32_list *set, enum encoding encoding) {
    charset_invert(set, encoding);
    const uint32_t bytes[] = {0, 256};
    const struct u32_view cased =
        encoding == ENCODING_BYTES ? (struct u32_view){bytes, 2} : unicode_class(UNICODE_CASED);
    const size_t gaps = set->count;
    for (size_t k = 0; k < cased.count; k += 2) {
        for (uint32_t code = cased.items[k]; code < cased.items[k + 1]; code++) {
            if (!charset_has((struct u32_view){set->items, gaps}, code) &&
                classes_upper(encoding, code) != code) {
                charset_add(set, code);
            }
        }
    }
    charset_invert(set, encoding);
}

void classes_fold_posix(struct u32_list *set, enum encoding encoding) {
    if (encoding == ENCODING_BYTES) {
        fold_bytes(set);
        return;
    }
    struct u32_list characters = cased_characters(set);
    for (size_t i = 0; i < characters.count; i++) {
        const wint_t upper = towupper(characters.items[i]);
        charset_add(set, upper);
        if (towupper(towlower(upper)) == upper) {
            charset_add(set, towlower(upper));
        }
        for (size_t k = 0; k < COUNT_OF(variant_letters); k++) {
            if (towupper(variant_letters[k]) == upper) {
                charset_add(set, variant_letters[k]);
            }
        }
    }
    free(characters.items);
}

// One character that stands for all the cases of this one, the same in every locale.
static uint32_t simple_fold(uint32_t code) {
    if (code == DOTTED_CAPITAL_I || code == DOTLESS_I) {
        return code;
    }
    return code == 'i' || code == 'I' ? 'i' : towlower(towupper(code));
}

void classes_fold_perl(struct u32_list *set, enum encoding encoding) {
    if (encoding == ENCODING_BYTES) {
        fold_bytes(set);
        return;
    }
    struct u32_list folds = cased_characters(set);
    for (size_t i = 0; i < folds.count; i++) {
        folds.items[i] = simple_fold(folds.items[i]);
    }
    // Sharp s has a capital that libc maps to it, and no mapping of its own.
    if (charset_has(u32_all(set), 0xDF)) {
        u32_push(&folds, 0xDF);
    }
    folds.count = u32_sort_unique(folds.items, folds.count);
    const struct u32_view cased = unicode_class(UNICODE_CASED);
    for (size_t k = 0; k < cased.count && folds.count > 0; k += 2) {
        for (uint32_t code = cased.items[k]; code < cased.items[k + 1]; code++) {
            const uint32_t fold = simple_fold(code);
            if (u32_contains(u32_all(&folds), fold)) {
                charset_add(set, code);
                charset_add(set, fold);
            }
        }
    }
    free(folds.items);
}
