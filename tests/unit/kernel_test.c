// Each fast loop against its plain twin. Texts have their exact size, so that AddressSanitizer
// sees any read past the end.
#include "support.h"

#include "kernel/candidates.h"
#include "kernel/long_words.h"

static struct bytes random_bytes(struct random *random, size_t size, size_t variety) {
    uint8_t *data = allocate(size, 1);
    const size_t lowest = random_below(random, 257 - variety);
    for (size_t at = 0; at < size; at++) {
        data[at] = (uint8_t)(lowest + random_below(random, variety));
    }
    return (struct bytes){data, size};
}

static struct dfa *random_dfa(struct random *random) {
    static const uint32_t most_states[] = {4, 16, 16, 60, 128, 256, 700};
    static const uint32_t most_classes[] = {4, 4, 4, 20, 20, 140};
    const uint32_t states =
        2 + (uint32_t)random_below(random, RANDOM_ITEM(random, most_states) - 1);
    struct dfa *dfa =
        dfa_new(states, 1 + (uint32_t)random_below(random, RANDOM_ITEM(random, most_classes)));
    for (size_t byte = 0; byte < 256; byte++) {
        dfa->class_of[byte] = byte % 8 && random_below(random, 8)
                                  ? dfa->class_of[byte - 1]
                                  : (uint8_t)random_below(random, dfa->width);
    }
    for (size_t entry = 0; entry < (size_t)states * dfa->width; entry++) {
        dfa->next[entry] = (uint32_t)random_below(random, states);
    }
    return dfa;
}

static void check_lanes(struct random *random, const struct prepared_dfa *prepared, bool marking) {
    const struct table *table = &prepared->table;
    const size_t count = prepared->kernel->lanes;
    const size_t length = LANE_STEP * (1 + random_below(random, count < 16 ? 40 : 5));
    const struct bytes text = random_bytes(random, count * length, 256);
    struct lanes lanes = {.text = text.data, .length = length};
    lanes.marks = marking ? allocate_zeroed(text.size / 8, 1) : NULL;
    uint32_t initial[MOST_LANES];
    for (size_t lane = 0; lane < count; lane++) {
        lanes.states[lane] = initial[lane] = (uint32_t)random_below(random, table->states);
    }
    prepared->kernel->run(table, &lanes);
    for (size_t lane = 0; lane < count; lane++) {
        uint32_t state = initial[lane];
        uint32_t peak = 0;
        for (size_t at = lane * length; at < (lane + 1) * length; at++) {
            state = dfa_next(prepared->dfa, state, table->class_of[text.data[at]]);
            peak = MAX(peak, state);
            assert_true(!marking ||
                        (lanes.marks[at / 8] >> at % 8 & 1) == (state >= table->first_marked));
        }
        assert_int_equal(lanes.states[lane], state);
        assert_true(!marking || MAX(lanes.peaks[lane], table->first_marked - 1) ==
                                    MAX(peak, table->first_marked - 1));
    }
    free(lanes.marks);
    free((void *)text.data);
}

static void check_all_states(struct random *random, const struct prepared_dfa *prepared) {
    const struct bytes text =
        random_bytes(random, random_below(random, random_below(random, 2) ? 12 : 5000), 256);
    uint8_t final[MOST_SHUFFLED_STATES];
    prepared->kernel->run_all(&prepared->table, text, final);
    for (uint32_t state = 0; state < prepared->table.states; state++) {
        assert_int_equal(final[state], table_run(&prepared->table, state, text));
    }
    free((void *)text.data);
}

static void kernels_agree_with_the_table(void **state) {
    (void)state;
    struct random random = {1};
    for (size_t round = 0; round < 1500; round++) {
        const struct kernel *kernel = usable_kernel(round % 60);
        struct dfa *dfa = random_dfa(&random);
        if (!kernel->fit(dfa->states, dfa->width).holds) {
            dfa_free(dfa);
            continue;
        }
        const uint32_t marked = 1 + (uint32_t)random_below(&random, MIN(dfa->states - 1, 3));
        struct prepared_dfa *prepared =
            prepared_dfa_new(dfa, dfa->states - marked, priced_kernel_of(kernel));
        check_lanes(&random, prepared, false);
        check_lanes(&random, prepared, true);
        if (dfa->states <= kernel->most_shuffled) {
            check_all_states(&random, prepared);
        }
        prepared_dfa_free(prepared);
    }
}

static void counts_agree_with_their_twins(void **state) {
    (void)state;
    struct random random = {2};
    for (size_t round = 0; round < 3000; round++) {
        const struct scans *scans = scans_for(usable_simd(round));
        // A long run of one byte would overflow a narrow counter.
        const struct bytes whole = round < 40
                                       ? random_bytes(&random, 20000, 1)
                                       : random_bytes(&random, 70 + random_below(&random, 1400),
                                                      1 + random_below(&random, 200));
        const struct bytes text = bytes_from(whole, random_below(&random, 71));
        assert_int_equal(scans->count(text, whole.data[0]),
                         scalar_scans.count(text, whole.data[0]));
        free((void *)whole.data);
    }
}

static void marks_are_listed_and_cleared(void **state) {
    (void)state;
    struct random random = {3};
    for (size_t round = 0; round < 90; round++) {
        const size_t count = random_below(&random, 10000);
        const size_t rarity = 1 + random_below(&random, round % 2 ? 3 : 300);
        uint8_t *marks = allocate_zeroed(marks_size(count), 1);
        struct u32_list wanted = {0};
        struct u32_list listed = {0};
        for (size_t at = 0; at < count; at++) {
            if (random_below(&random, rarity) == 0) {
                mark_byte(marks, at);
                u32_push(&wanted, (uint32_t)at + 5);
            }
        }
        scans_for(usable_simd(round))->take_marks(marks, count, 5, &listed);
        assert_int_equal(listed.count, wanted.count);
        assert_memory_equal(listed.items, wanted.items, wanted.count * sizeof(uint32_t));
        assert_int_equal(scalar_scans.count((struct bytes){marks, marks_size(count)}, 0),
                         marks_size(count));
        free(marks);
        free(wanted.items);
        free(listed.items);
    }
}

static struct probes random_probes(struct random *random, struct bytes text, bool are_literal) {
    struct probes probes = {.count = 1 + random_below(random, MOST_PROBES)};
    for (size_t i = 0; i < probes.count; i++) {
        probes.each[i].offset = (uint32_t)random_below(random, 64);
        for (size_t left = are_literal ? 1 : 6; left > 0; left--) {
            probes.each[i].buckets[text.data[random_below(random, text.size)]] |=
                are_literal ? 1 : (uint8_t)random_below(random, 256);
        }
    }
    probes_finish(&probes);
    return probes;
}

static void probes_miss_no_candidate(void **state) {
    (void)state;
    struct random random = {4};
    for (size_t round = 0; round < 1500; round++) {
        const struct bytes text =
            random_bytes(&random, 1 + random_below(&random, 400), 2 + random_below(&random, 4));
        const struct probes probes = random_probes(&random, text, round % 2);
        bool found[400 + PROBE_WINDOW] = {false};
        uint64_t candidates = 0;
        for (size_t at = 0;
             (candidates = scans_for(usable_simd(round))->find(&probes, text, &at));) {
            while (candidates) {
                const size_t position = at + bits_pop(&candidates) - PROBE_WINDOW;
                assert_true(position + probes.reach <= text.size);
                found[position] = true;
            }
        }
        for (size_t at = 0; at + probes.reach <= text.size; at++) {
            assert_true(found[at] || !probes_test(&probes, text.data + at));
        }
        free((void *)text.data);
    }
}

static void listed_candidates_are_in_order_and_none_is_missed(void **state) {
    (void)state;
    struct random random = {6};
    for (size_t round = 0; round < 900; round++) {
        const struct scans *scans = scans_for(usable_simd(round / 2));
        const struct bytes text =
            random_bytes(&random, 1 + random_below(&random, round < 60 ? 40000 : 400),
                         2 + random_below(&random, 4));
        const struct probes probes = random_probes(&random, text, round % 2);
        const size_t from = random_below(&random, MIN(text.size, 100));
        struct u32_list listed = {0};
        for (size_t at = from; at < text.size;) {
            at = candidates_list(scans, &probes, text, at, &listed);
        }
        size_t next = 0;
        for (size_t at = from; at + probes.reach <= text.size; at++) {
            const bool is_listed = next < listed.count && listed.items[next] == at;
            const bool passes = probes_test(&probes, text.data + at) != 0;
            // The text has only a few neighbouring bytes, which no comparison confuses.
            assert_true(probes.comparable ? is_listed == passes : is_listed || !passes);
            next += is_listed;
        }
        assert_int_equal(next, listed.count);
        free(listed.items);
        free((void *)text.data);
    }
}

static void a_masked_byte_is_exact_only_if_it_passes_its_set_alone(void **state) {
    (void)state;
    struct random random = {7};
    for (size_t round = 0; round < 2000; round++) {
        struct byte_set set = {0};
        const size_t first = random_below(&random, 256);
        const size_t allowed = random_below(&random, 256);
        const size_t varied = random_below(&random, 256) & allowed; // about two bits
        for (size_t left = random_below(&random, 12); left > 0; left--) {
            bits_set(set.words, first ^ (random_below(&random, 256) & varied));
        }
        const struct masked_byte masked = masked_byte_of(&set);
        bool passes_another = false;
        for (size_t byte = 0; byte < 256; byte++) {
            const bool passes = (byte & masked.mask) == masked.value;
            assert_true(passes || !bits_test(set.words, byte));
            passes_another |= passes && !bits_test(set.words, byte);
        }
        assert_int_equal(masked.is_exact, !passes_another);
    }
}

static void censuses_agree_with_a_plain_loop(void **state) {
    (void)state;
    static const struct bytes rare[] = {
        BYTES_LITERAL("\r"),     BYTES_LITERAL("\r\n"),   BYTES_LITERAL("\r\n"),
        BYTES_LITERAL("\033"),   BYTES_LITERAL("\033\n"), BYTES_LITERAL("\0"),
        BYTES_LITERAL("\0\n"),   BYTES_LITERAL("\x8d"),   BYTES_LITERAL("\x9b"),
        BYTES_LITERAL("\xeb\n"), BYTES_LITERAL("k\n"),    BYTES_LITERAL("\x01")};
    struct random random = {5};
    for (size_t round = 0; round < 3000; round++) {
        const size_t size = 1 + random_below(&random, round % 2 ? 140 : 1400);
        uint8_t *whole = allocate(size, 1);
        for (size_t at = 0; at < size; at++) {
            whole[at] = (uint8_t)(' ' + random_below(&random, 96));
        }
        for (size_t left = random_below(&random, 4); left > 0; left--) {
            const struct bytes piece = RANDOM_ITEM(&random, rare);
            const size_t at = random_below(&random, size);
            memcpy(whole + at, piece.data, MIN(piece.size, size - at));
        }
        const struct bytes text =
            bytes_from((struct bytes){whole, size}, random_below(&random, MIN(size, 64)));
        struct census wanted = {.is_ascii = true};
        for (size_t at = 0; at < text.size; at++) {
            const uint8_t byte = text.data[at];
            const bool before_lf = at + 1 < text.size && text.data[at + 1] == '\n';
            wanted.has_nul |= byte == 0;
            wanted.is_ascii &= byte < 0x80;
            wanted.has_controls |= (byte == '\r' || byte == '\033') && !before_lf;
        }
        const struct census got = scans_for(usable_simd(round / 2))->census(text);
        assert_memory_equal(&got, &wanted, sizeof got);
        free(whole);
    }
}

enum {
    GRAM_KEYS = 5
};

// Whether one of the keys, which are places in the text, also stands at a position.
static bool has_key_at(const uint8_t *text, const size_t keys[GRAM_KEYS], struct gram_shape shape,
                       size_t position) {
    for (size_t i = 0; i < GRAM_KEYS; i++) {
        unsigned differences = 0;
        for (uint64_t places = gram_shape_covers(shape); places;) {
            const unsigned place = bits_pop(&places);
            differences |= text[keys[i] + place] ^ text[position + place];
        }
        if (!(differences & ~(unsigned)CASE_BIT)) {
            return true;
        }
    }
    return false;
}

// Finds the keys by way of a bitmap of the bytes that they have.
static void find_by_bitmap(const struct gram_table *table, const struct scans *scans,
                           struct bytes text, const size_t keys[GRAM_KEYS], uint8_t *marks,
                           struct u32_list *found) {
    struct probes probe = {.count = 1};
    for (size_t i = 0; i < GRAM_KEYS; i++) {
        for (uint64_t places = table->shape.places; places;) {
            const uint8_t byte = text.data[keys[i] + bits_pop(&places)];
            probe.each[0].buckets[byte] = probe.each[0].buckets[byte ^ CASE_BIT] = 1;
        }
    }
    probes_finish(&probe);
    uint64_t *bitmap = allocate(gram_bitmap_words(text.size), sizeof *bitmap);
    gram_bitmap_fill(bitmap, scans, &probe, text);
    gram_table_find_by_bitmap(table, scans, text, bitmap, marks, found);
    free(bitmap);
}

static void gram_tables_agree_with_a_plain_loop(void **state) {
    (void)state;
    struct random random = {11};
    struct u32_list found = {0};
    size_t false_starts = 0;
    size_t positions = 0;
    for (size_t round = 0; round < 600; round++) {
        const struct scans *scans = scans_for(usable_simd(round / 3));
        const size_t stride = round % 3 == 0 ? 1 : 1 + random_below(&random, LONGEST_STRIDE);
        const size_t places =
            stride == 1 ? random_below(&random, 256) | 1 : 0xFFU >> random_below(&random, 6);
        const struct gram_shape shape = {(uint8_t)places, (uint8_t)stride};
        const size_t size = 1 + random_below(&random, 700);
        struct bytes text = random_bytes(&random, size + GRAM_TABLE_OVERHANG, round % 2 ? 2 : 60);
        text.size = size;
        struct gram_table table;
        gram_table_init(&table, shape, scans->simd, GRAM_KEYS * stride, GRAM_KEYS);
        size_t keys[GRAM_KEYS];
        for (size_t i = 0; i < GRAM_KEYS; i++) {
            keys[i] = i == 0 ? size - 1 : random_below(&random, size);
            gram_table_add_head(&table, load_word(text.data + keys[i]));
            for (unsigned shift = 0; shift < stride; shift++) {
                gram_table_add_gram(&table, load_word(text.data + keys[i] + shift), shift);
            }
        }
        uint8_t *marks = allocate_zeroed(gram_marks_size(size), 1);
        if (round % 3 == 0) {
            find_by_bitmap(&table, scans, text, keys, marks, &found);
        } else {
            gram_table_find(&table, scans, text, marks, &found);
        }
        assert_true(u32_is_increasing(u32_all(&found)) && found.items[found.count - 1] == size - 1);
        for (uint32_t position = 0; position < size; position++) {
            const bool is_found = u32_contains(u32_all(&found), position);
            const bool has_key = has_key_at(text.data, keys, shape, position);
            assert_true(is_found || !has_key);
            false_starts += is_found && !has_key && gram_shape_reach(shape) <= WORD_BYTES;
        }
        positions += size;
        gram_table_free(&table);
        free(marks);
        free((void *)text.data);
    }
    assert_true(false_starts < positions / 1000);
    free(found.items);
}

static void long_words_agree_with_a_plain_loop(void **state) {
    (void)state;
    struct random random = {12};
    struct probes probe;
    long_words_init_probe(&probe);
    for (size_t round = 0; round < 400; round++) {
        const size_t size = 1 + random_below(&random, 600);
        const size_t longest = 1 + random_below(&random, LONGEST_KEPT_WORD);
        uint8_t *text = allocate(size + GRAM_TABLE_OVERHANG, 1);
        for (size_t at = 0; at < size + GRAM_TABLE_OVERHANG; at++) {
            text[at] = (uint8_t)(random_below(&random, longest + 1) ? "09AZaz"[at % 6]
                                                                    : "/:@[`{\n"[at % 7]);
        }
        const size_t words = gram_bitmap_words(size);
        uint64_t *bitmap =
            memset(allocate(2 * words, sizeof *bitmap), 0xFF, words * sizeof *bitmap);
        long_words_clear(bitmap, bitmap + words, scans_for(usable_simd(round)), &probe,
                         (struct bytes){text, size}, longest);
        for (size_t start = 0, end = 0; start < size; start = end + 1) {
            for (end = start; end < size && is_ascii_alphanumeric(text[end]);) {
                end++;
            }
            for (size_t at = start; at <= end; at++) {
                const bool is_kept = bits_test(bitmap, BITMAP_LEAD + at);
                assert_true(at == end || end - start <= longest
                                ? is_kept
                                : !is_kept || end - start < 2 * longest);
            }
        }
        free(bitmap);
        free(text);
    }
}

struct test_group kernel_tests(void) {
    static const struct CMUnitTest tests[] = {
        cmocka_unit_test(kernels_agree_with_the_table),
        cmocka_unit_test(counts_agree_with_their_twins),
        cmocka_unit_test(censuses_agree_with_a_plain_loop),
        cmocka_unit_test(marks_are_listed_and_cleared),
        cmocka_unit_test(probes_miss_no_candidate),
        cmocka_unit_test(listed_candidates_are_in_order_and_none_is_missed),
        cmocka_unit_test(a_masked_byte_is_exact_only_if_it_passes_its_set_alone),
        cmocka_unit_test(gram_tables_agree_with_a_plain_loop),
        cmocka_unit_test(long_words_agree_with_a_plain_loop),
    };
    return (struct test_group){"kernels", tests, COUNT_OF(tests)};
}
