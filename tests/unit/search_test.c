// Whole searches on real files, threads and ranks: the output depends on none of the tuning.
#include "support.h"

#include "base/system.h"
#include "output/grep_format.h"
#include "search/file.h"
#include "search/hints/odd_lines.h"
#include "search/ranks/coordinator.h"
#include "search/ranks/thread_transport.h"

#include <stdio.h>
#include <unistd.h>

static enum flow add_messages_to_output(struct file_receiver *receiver, struct outcome *outcome) {
    sink_write(receiver->sink, buffer_bytes(&outcome->messages));
    outcome_free(outcome);
    return FLOW_GO_ON;
}

// The output and the messages, in a buffer for the caller to free.
static struct buffer search(struct example *example, struct search_options options,
                            struct tuning tuning, struct capacities weights, struct bytes text) {
    char path[] = "/tmp/pdgrep-unit-XXXXXX";
    const int fd = mkstemp(path);
    assert_int_equal(write_fully(fd, text), 0);
    close(fd);
    options.messages.program = "pdgrep";
    options.output.format = options.output.format ? options.output.format : &grep_format;
    options.selection.line_needs =
        options.output.format->line_needs(&options.output.format_options);
    options.output.naming = NAMES_NEVER;
    struct plan plan;
    struct scratch scratch;
    struct sink sink = {0};
    plan_init(&plan, example->pattern, &tuning);
    scratch_init(&scratch, &plan, &options, 1);
    sink_reset_in_memory(&sink, SIZE_MAX);
    struct transport *transport =
        weights.count > 0 ? thread_transport_new(&options, &plan, weights.count) : NULL;
    struct coordinator coordinator = {0};
    if (transport) {
        coordinator_init(&coordinator, transport, &weights);
    }
    const struct file_setup setup = {.options = &options,
                                     .delegate = transport ? &coordinator.delegate : NULL};
    search_entry(&setup, &scratch, &(struct walk_entry){.path = "file", .name = path},
                 &(struct file_receiver){.sink = &sink, .end_file = add_messages_to_output});
    coordinator_free(&coordinator);
    thread_transport_free(transport);
    unlink(path);
    scratch_free(&scratch);
    plan_free(&plan);
    return sink.buffer;
}

// Returns the plain output, having checked that other tunings give the same.
static struct buffer search_every_way(struct example *example, struct search_options options,
                                      struct bytes text) {
    static const size_t chunk_sizes[] = {1, 2, 3, 5, 16, 61, 300, 1500};
    const struct buffer plain =
        search(example, options, (struct tuning){.threads = 1}, (struct capacities){0}, text);
    // Unicode's \w takes far longer to compile than the rest of a round.
    const bool is_wide = example->pattern->alphabet->starts.count > 500;
    for (uint64_t round = 0; round < 4; round++) {
        struct random *random = &example->random;
        const struct tuning tuning = {
            .kernel = round ? usable_kernel(random_below(random, 60)) : NULL,
            .simd = simd_detect(),
            .lookahead = round % 2 ? random_below(random, 4) : LOOKAHEAD_AUTO,
            .threads = 1 + random_below(random, 5),
            .always_builds = example->pattern->nfa->states.count < 40 &&
                             (!is_wide || round == example->seed % 4)};
        options.source.chunk_size = RANDOM_ITEM(random, chunk_sizes) * (1 + text.size / 500);
        options.source.maps = random_below(random, 2);
        double capacities[6];
        const struct capacities weights =
            (struct capacities){capacities, round < 2 ? 0 : 2 + random_below(random, 5), 0};
        for (size_t i = 0; i < weights.count; i++) {
            capacities[i] = (double)(1 + random_below(random, i == 0 ? 3 : 40));
        }
        const struct buffer tuned = search(example, options, tuning, weights, text);
        CHECK(example, tuned.count == plain.count &&
                           bytes_start_with(buffer_bytes(&tuned), buffer_bytes(&plain)));
        free(tuned.items);
    }
    return plain;
}

static void threads_and_chunks_print_the_naive_lines(void **state) {
    (void)state;
    struct buffer text = {0};
    struct buffer wanted = {0};
    for (uint64_t seed = 0; seed < 100; seed++) {
        struct example example;
        example_init(&example, seed, GOAL_CONTAINS, '\n');
        example_text(&example, seed % 5 ? 300 : 5000, seed % 3 ? 9 : 400, &text);
        buffer_add_byte(&text, 'a');
        const struct bytes all = buffer_bytes(&text);
        wanted.count = 0;
        for (size_t start = 0, end = 0, number = 1; start < all.size; start = end + 1, number++) {
            end = bytes_find(all, start, '\n');
            if (naive_accepts(&example, bytes_slice(all, start, end)) != seed % 2) {
                buffer_printf(&wanted, "%zu:%.*s\n", number, (int)(end - start), all.data + start);
            }
        }
        struct buffer output =
            search_every_way(&example,
                             (struct search_options){.selection.inverts = seed % 2,
                                                     .selection.listing.max_count = NO_LIMIT,
                                                     .selection.binary = BINARY_AS_TEXT,
                                                     .output.format_options.line_numbers = true},
                             all);
        CHECK(&example, strcmp(buffer_string(&output), buffer_string(&wanted)) == 0);
        free(output.items);
        example_free(&example);
    }
    free(text.items);
    free(wanted.items);
}

static void threads_and_chunks_keep_context_limits_and_spans(void **state) {
    (void)state;
    struct buffer text = {0};
    for (uint64_t seed = 0; seed < 200; seed++) {
        struct example example;
        struct random *random = &example.random;
        example_init(&example, seed, GOAL_CONTAINS, '\n');
        example_text(&example, seed % 8 ? 400 : 4000, 6, &text);
        if (seed % 7 == 0) {
            memcpy(text.items, UTF8_BYTE_ORDER_MARK, 3);
        }
        struct search_options options = {.selection.listing.kind =
                                             seed % 9 ? LIST_RESULTS : LIST_COUNTS,
                                         .selection.inverts = seed % 2,
                                         .selection.context.is_on = true,
                                         .selection.knows_bom = true,
                                         .output.format_options = {.only_matches = seed % 5 == 0,
                                                                   .line_numbers = true,
                                                                   .byte_offsets = true,
                                                                   .group_separator = "--"}};
        options.selection.context.before = random_below(random, 4);
        options.selection.context.after = random_below(random, 4);
        options.selection.listing.max_count = seed % 3 ? NO_LIMIT : 1 + random_below(random, 9);
        free(search_every_way(&example, options, buffer_bytes(&text)).items);
        example_free(&example);
    }
    free(text.items);
}

static struct line_needs needs_all_of_a_line(const struct format_options *options) {
    (void)options;
    return (struct line_needs){.numbers = true, .matches_of_selected_lines = true};
}

// Prints each match as grep -nbo does, but only if it lies in the result's portion of the line.
static void print_matches_in_portion(const struct results *results,
                                     const struct line_result *line) {
    for (size_t i = 0; i < line->match_count; i++) {
        const struct span match = line->matches[i];
        if (line->portion.start <= match.start && match.end <= line->portion.end) {
            sink_printf(results->sink, "%ju:%ju:", (uintmax_t)line->number,
                        (uintmax_t)(line->offset + match.start));
            sink_write(results->sink, bytes_slice(line->text, match.start, match.end));
            sink_write_byte(results->sink, '\n');
        }
    }
}

static void another_format_gets_the_values_that_grep_prints(void **state) {
    (void)state;
    static const struct format another = {.line_needs = needs_all_of_a_line,
                                          .line = print_matches_in_portion};
    struct buffer text = {0};
    size_t printed = 0;
    for (uint64_t seed = 0; seed < 40; seed++) {
        struct example example;
        example_init(&example, seed, GOAL_CONTAINS, '\n');
        example_text(&example, 3000, seed % 2 ? 9 : 1000, &text);
        struct search_options options = {
            .selection = {.binary = BINARY_AS_TEXT, .listing.max_count = NO_LIMIT}};
        options.output.format = &another;
        const struct buffer got = search_every_way(&example, options, buffer_bytes(&text));
        options.output = (struct output_options){
            .format_options = {.only_matches = true, .line_numbers = true, .byte_offsets = true}};
        const struct buffer wanted = search(&example, options, (struct tuning){.threads = 1},
                                            (struct capacities){0}, buffer_bytes(&text));
        CHECK(&example, bytes_equal(buffer_bytes(&got), buffer_bytes(&wanted)));
        printed += got.count;
        free(got.items);
        free(wanted.items);
        example_free(&example);
    }
    assert_true(printed > 0);
    free(text.items);
}

static void early_output_drops_only_the_pieces_that_do_not_fit(void **state) {
    (void)state;
    static const char *const texts[] = {"one ", "far too long ", "unusable ", "two"};
    struct early_output early = {0};
    struct early_piece pieces[COUNT_OF(texts)];
    struct sink *memory = early_output_reset(&early, 14);
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        sink_write(memory, bytes_of(texts[i]));
        pieces[i] = early_output_end_piece(&early, i != 2);
    }
    assert_false(early_piece_is_kept(pieces[1]) || early_piece_is_kept(pieces[2]));
    struct sink sink = {0};
    sink_reset_in_memory(&sink, SIZE_MAX);
    early_piece_write(pieces[0], &sink);
    early_piece_write(pieces[3], &sink);
    assert_true(bytes_equal(buffer_bytes(&sink.buffer), bytes_of("one two")));
    free(sink.buffer.items);
    early_output_free(&early);
}

static void threads_and_chunks_give_the_naive_verdict_at_one_position(void **state) {
    (void)state;
    struct buffer text = {0};
    for (uint64_t seed = 0; seed < 200; seed++) {
        struct example example;
        example_init(&example, seed, (enum goal)(seed % 3), NO_TERMINATOR);
        example_near_match(&example, 40, &text);
        struct buffer output =
            search_every_way(&example,
                             (struct search_options){.selection = {.kind = SEARCH_MEMBER,
                                                                   .listing.max_count = NO_LIMIT}},
                             buffer_bytes(&text));
        CHECK(&example, (strcmp(buffer_string(&output), "member\n") == 0) ==
                            naive_accepts(&example, buffer_bytes(&text)));
        free(output.items);
        example_free(&example);
    }
    free(text.items);
}

static bool is_odd_by_a_plain_loop(struct bytes line) {
    for (size_t at = 0; at + 1 < line.size; at++) {
        const uint8_t byte = line.data[at];
        if ((byte == '\033' || byte == '\r') && line.data[at + 1] != '\n') {
            return true;
        }
        if (byte == 0xCC || byte == 0x99) {
            return true;
        }
    }
    return !utf8_is_valid(line);
}

static void odd_lines_do_not_depend_on_the_chunks(void **state) {
    (void)state;
    static const char *const rare[] = {"\033",  "\r",   "\r\n",      "é",
                                       "€",     "😀",    "e\xcc\x81", "\xe3\x81\x8b\xe3\x82\x99",
                                       "\xe9 ", " \xa9"};
    for (uint64_t seed = 0; seed < 300; seed++) {
        struct random random = {seed};
        struct buffer text = {0};
        const size_t rarity = seed % 2 ? 20 : 2000;
        for (size_t left = random_below(&random, 12000); left > 0; left--) {
            const char *plain = random_below(&random, 30) ? "a" : "\n";
            buffer_printf(&text, "%s",
                          random_below(&random, rarity) ? plain : RANDOM_ITEM(&random, rare));
        }
        buffer_add_byte(&text, '\n');
        const struct bytes all = buffer_bytes(&text);
        const struct scans *scans = scans_for(usable_simd(seed));
        struct odd_lines odd;
        odd_lines_init(&odd, scans, ODD_CONTROLS | ODD_UTF8, '\n', MIB);
        for (size_t start = 0, end = 0; start < all.size; start = end) {
            end = start + 1 + random_below(&random, seed % 3 ? 9000 : 9);
            end = MIN(end, all.size);
            const struct bytes chunk = bytes_slice(all, start, end);
            odd_lines_add(&odd, chunk, bytes_after_last(chunk, chunk.size, '\n'), start,
                          scans->census(chunk));
        }
        struct bytes kept = buffer_bytes(&odd.text);
        size_t count = 0;
        for (size_t start = 0, end = 0; start < all.size; start = end) {
            end = bytes_find(all, start, '\n') + 1;
            if (is_odd_by_a_plain_loop(bytes_slice(all, start, end))) {
                assert_true(bytes_start_with(kept, bytes_slice(all, start, end)));
                assert_int_equal(odd.offsets.items[count++], start);
                kept = bytes_from(kept, end - start);
            }
        }
        assert_int_equal(kept.size, 0);
        odd_lines_free(&odd);
        free(text.items);
    }
}

struct test_group search_tests(void) {
    static const struct CMUnitTest tests[] = {
        cmocka_unit_test(odd_lines_do_not_depend_on_the_chunks),
        cmocka_unit_test(threads_and_chunks_print_the_naive_lines),
        cmocka_unit_test(threads_and_chunks_keep_context_limits_and_spans),
        cmocka_unit_test(another_format_gets_the_values_that_grep_prints),
        cmocka_unit_test(early_output_drops_only_the_pieces_that_do_not_fit),
        cmocka_unit_test(threads_and_chunks_give_the_naive_verdict_at_one_position),
    };
    return (struct test_group){"searches", tests, COUNT_OF(tests)};
}
