#include "support.h"

#include "base/interner.h"
#include "base/u32_sort.h"
#include "syntax/charset.h"

static void utf8_round_trips_every_code_point(void **state) {
    (void)state;
    for (uint32_t code = 0; code < UTF8_INVALID; code++) {
        uint8_t bytes[UTF8_MAX_LENGTH];
        const struct bytes text = {bytes, utf8_encode(code, bytes)};
        const bool surrogate = code >= 0xD800 && code < 0xE000;
        assert_int_equal(utf8_is_valid(text), !surrogate);
        if (!surrogate) {
            assert_int_equal(utf8_decode(text).code, code);
            assert_int_equal(utf8_decode_last(text).code, code);
            assert_int_equal(utf8_unfinished(bytes_slice(text, 0, text.size - 1)), text.size - 1);
        }
    }
}

static void utf8_refuses_overlong_and_oversized_forms(void **state) {
    (void)state;
    const char *const forms[] = {"\xC0\x80",         "\xE0\x9F\xBF", "\xF0\x8F\xBF\xBF",
                                 "\xF4\x90\x80\x80", "\xC3",         "\x80"};
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        assert_int_equal(utf8_decode(bytes_of(forms[i])).code, UTF8_INVALID + (uint8_t)forms[i][0]);
    }
}

static void interner_gives_equal_keys_one_identity(void **state) {
    (void)state;
    struct interner interner = {0};
    for (int round = 0; round < 2; round++) {
        for (uint32_t i = 0; i < 3000; i++) {
            const uint32_t key[] = {i / 3, 7, 7};
            assert_int_equal(intern(&interner, (struct u32_view){key, 1 + i % 3}), i);
            assert_memory_equal(interner_get(&interner, i).items, key, (1 + i % 3) * sizeof *key);
        }
    }
    interner_free(&interner);
}

static void charset_agrees_with_a_table(void **state) {
    (void)state;
    struct random random = {1};
    for (int round = 0; round < 200; round++) {
        struct u32_list set = {0};
        bool has[256] = {false};
        for (size_t left = random_below(&random, 8); left > 0; left--) {
            const uint32_t first = (uint32_t)random_below(&random, 220);
            const uint32_t last = first + (uint32_t)random_below(&random, 37);
            charset_add_range(&set, first, last);
            memset(has + first, true, last - first + 1);
        }
        charset_invert(&set, ENCODING_BYTES);
        for (uint32_t code = 0; code < 256; code++) {
            assert_int_equal(charset_has(u32_all(&set), code), !has[code]);
        }
        assert_false(charset_meets(u32_all(&set), (struct code_range){256, 1000}));
        free(set.items);
    }
}

static void sorting_agrees_with_qsort(void **state) {
    (void)state;
    static const uint32_t masks[] = {0, 0x3F, 0xFFF, 0xFF00FF00, UINT32_MAX};
    struct random random = {9};
    for (size_t round = 0; round < 500; round++) {
        const uint32_t mask = RANDOM_ITEM(&random, masks);
        const size_t count = random_below(&random, 400);
        uint32_t sorted[400];
        uint32_t wanted[400];
        for (size_t i = 0; i < count; i++) {
            const size_t bits =
                random_below(&random, 1 << 16) << 16 | random_below(&random, 1 << 16);
            sorted[i] = wanted[i] = (uint32_t)bits | ~mask;
        }
        qsort(wanted, count, sizeof *wanted, u32_compare);
        const size_t unique = u32_drop_repeats(wanted, count);
        assert_int_equal(u32_sort_unique(sorted, count), unique);
        assert_memory_equal(sorted, wanted, unique * sizeof *wanted);
    }
}

struct test_group base_tests(void) {
    static const struct CMUnitTest tests[] = {
        cmocka_unit_test(utf8_round_trips_every_code_point),
        cmocka_unit_test(utf8_refuses_overlong_and_oversized_forms),
        cmocka_unit_test(interner_gives_equal_keys_one_identity),
        cmocka_unit_test(charset_agrees_with_a_table),
        cmocka_unit_test(sorting_agrees_with_qsort),
    };
    return (struct test_group){"base", tests, COUNT_OF(tests)};
}
