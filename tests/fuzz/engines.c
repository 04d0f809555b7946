// A pattern, and then a text. The filters, each kernel, speculation and a rule set agree with the
// lazy DFA.
#include "fuzz.h"

#include "match/matcher.h"

// The text is repeated to fill the lanes.
#define TEXT_SIZE 3000
#define RULE_COPIES 8

static void compare_lines(struct matcher *matcher, struct matcher *judge, struct bytes text) {
    struct u32_list line_ends = {0};
    matcher_find_lines(matcher, (struct block){text, scalar_scans.census(text).is_ascii},
                       &line_ends);
    for (size_t start = 0, end = 0; start < text.size; start = end + 1) {
        end = bytes_find(text, start, '\n');
        REQUIRE(u32_contains(u32_all(&line_ends), (uint32_t)end) ==
                matcher_test_line(judge, bytes_slice(text, start, end + 1)));
    }
    free(line_ends.items);
}

// Several copies of the pattern make a list whose branches share groups.
static void compare_rule_set(struct matcher *alone, struct bytes source, struct bytes text) {
    struct bytes copies[RULE_COPIES];
    for (size_t i = 0; i < RULE_COPIES; i++) {
        copies[i] = source;
    }
    struct pattern_options options = alone->plan->pattern->options;
    options.splitting = SPLIT_ALWAYS;
    struct compile_report report = {0};
    struct pattern *pattern =
        pattern_compile((struct pattern_list){copies, RULE_COPIES}, &options, &report);
    REQUIRE(pattern);
    struct plan plan;
    struct matcher matcher;
    plan_init(&plan, pattern, &alone->plan->tuning);
    matcher_init(&matcher, &plan, 1);
    compare_lines(&matcher, alone, text);
    matcher_free(&matcher);
    plan_free(&plan);
    pattern_free(pattern);
    compile_report_free(&report);
}

static void compare_streams(struct plan *plan, struct matcher *matcher, struct bytes text,
                            size_t chunk_size) {
    const struct prepared_dfa *prepared = plan_stream_dfa(plan, MIB, bytes_of(""));
    struct speculator *speculator = matcher_speculator(matcher, prepared);
    struct stream *stream = &matcher->stream;
    struct state_map map = {0};
    stream_begin(stream, NULL, 0);
    stream_feed(stream, NULL, text, NULL);
    const bool accepts = stream_accepts(stream);
    stream_begin(stream, prepared, 0);
    for (size_t at = 0; at < text.size; at += chunk_size) {
        const struct bytes chunk = bytes_slice(text, at, MIN(at + chunk_size, text.size));
        if (speculator) {
            speculate(speculator, chunk, 64, &map);
        }
        stream_feed(stream, speculator, chunk, &map);
    }
    REQUIRE(stream_accepts(stream) == accepts);
    state_map_free(&map);
}

void fuzz(unsigned flags, struct bytes text) {
    const struct pattern_options options = options_from(flags);
    const struct bytes source = bytes_take_line(&text);
    struct pattern *pattern = compile_small(source, &options);
    if (!pattern) {
        return;
    }
    struct buffer input = {0};
    while (text.size > 0 && input.count < TEXT_SIZE) {
        buffer_add(&input, text);
    }
    const struct kernel *kernel = kernel_at(flags >> 8 & 7);
    const struct tuning tuning = {
        .kernel = kernel && simd_includes(simd_detect(), kernel->needs) ? kernel : NULL,
        .simd = flags >> 11 & 1 ? simd_detect() : SIMD_NONE,
        .lookahead = flags >> 12 & 1 ? LOOKAHEAD_AUTO : 1};
    struct plan plan;
    struct matcher matcher;
    plan_init(&plan, pattern, &tuning);
    matcher_init(&matcher, &plan, 1);
    if (options.syntax.multiline) {
        compare_streams(&plan, &matcher, buffer_bytes(&input), 1 + (flags >> 13) * 300);
    } else {
        buffer_add_byte(&input, '\n');
        matcher_expect(&matcher, MIB);
        compare_lines(&matcher, &matcher, buffer_bytes(&input));
        compare_rule_set(&matcher, source, buffer_bytes(&input));
    }
    matcher_free(&matcher);
    plan_free(&plan);
    pattern_free(pattern);
    free(input.items);
}
