// A PROSITE pattern, and then a sequence. The motif finder selects what the automaton does.
#include "fuzz.h"

#include "match/matcher.h"

static bool has_hit(struct bytes source, const struct pattern_options *options, struct bytes text) {
    struct compile_report report = {0};
    struct motif_set *motifs =
        motif_set_compile((struct pattern_list){&source, 1}, &source, options, &report);
    REQUIRE(motifs);
    struct motif_finder *finder = motif_finder_new(motifs, simd_detect(), 1);
    struct findings findings = {0};
    motif_finder_run(finder,
                     &(struct motif_request){{text, &(struct span){1, text.size - 1}, 1},
                                             {0, 1},
                                             .positions = {0, text.size}},
                     &findings);
    REQUIRE(!findings.error);
    const bool found = findings.hits.count > 0;
    findings_free(&findings);
    motif_finder_free(finder);
    motif_set_free(motifs);
    compile_report_free(&report);
    return found;
}

void fuzz(unsigned flags, struct bytes text) {
    struct pattern_options options = options_from(flags & 14);
    options.syntax.dialect = DIALECT_PROSITE;
    const struct bytes source = bytes_take_line(&text);
    struct pattern *pattern = compile_small(source, &options);
    if (!pattern) {
        return;
    }
    struct buffer sequence = {0};
    buffer_add_byte(&sequence, '\n');
    for (size_t i = 0; i < text.size; i++) {
        buffer_add_byte(&sequence, 'A' + (text.data[i] + 13) % 26);
    }
    buffer_add_byte(&sequence, '\n');
    struct plan plan;
    struct matcher matcher;
    plan_init(&plan, pattern, &(struct tuning){0});
    matcher_init(&matcher, &plan, 1);
    REQUIRE(has_hit(source, &options, buffer_bytes(&sequence)) ==
            matcher_test_line(&matcher, bytes_from(buffer_bytes(&sequence), 1)));
    matcher_free(&matcher);
    plan_free(&plan);
    pattern_free(pattern);
    free(sequence.items);
}
