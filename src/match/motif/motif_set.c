#include "match/motif/motif_set.h"

#include "automata/factors.h"

#include <stdlib.h>

// A larger set costs more to test than it rules out.
#define MOST_LETTERS_IN_TEST 12

// Letter bitmaps do not tell capitals from small letters.
static uint32_t letters_of(const struct byte_set *set) {
    const uint64_t capitals = set->words['A' / 64] >> 'A' % 64;
    const uint64_t small = set->words['a' / 64] >> 'a' % 64;
    return (uint32_t)(capitals | small) & ((1U << BITMAP_LETTERS) - 1);
}

// Adds a factor as a string of tests, with the smallest sets first. Returns false if no set is
// worth a test.
static bool add_factor(struct letter_program *program, const struct factors *factors,
                       struct u32_view factor) {
    struct letter_test tests[BITMAP_REACH];
    size_t count = 0;
    for (uint32_t offset = 0; offset < MIN(factor.count, BITMAP_REACH); offset++) {
        const uint32_t letters = letters_of(&factors->sets.items[factor.items[offset]]);
        if (bits_count(letters) <= MOST_LETTERS_IN_TEST) {
            size_t at = count++;
            for (; at > 0 && bits_count(tests[at - 1].letters) > bits_count(letters); at--) {
                tests[at] = tests[at - 1];
            }
            tests[at] = (struct letter_test){offset, letters};
        }
    }
    letter_program_add(program, tests, count);
    return count > 0;
}

static void find_factors(struct motif *motif, const struct tree *tree, node_id root,
                         bool keeps_case) {
    struct frequencies frequencies;
    for (size_t byte = 0; byte < 256; byte++) {
        const bool is_small = byte >= 'a' && byte <= 'z';
        const bool is_residue = (byte >= 'A' && byte <= 'Z') || (is_small && keeps_case);
        frequencies.of_byte[byte] = is_residue ? 1.0 / BITMAP_LETTERS : 1e-9;
    }
    struct factors *factors = factors_new(tree, root, '\n', &frequencies);
    if (!factors) {
        return;
    }
    bool is_useful = true;
    for (size_t i = 0; i < factors_count(factors); i++) {
        is_useful &= add_factor(&motif->factors, factors, strings_get(&factors->strings, i));
    }
    if (!is_useful) {
        free(motif->factors.code.items);
        motif->factors = (struct letter_program){0};
    }
    motif->slack = motif->longest - (uint32_t)factors_shortest(factors);
    factors_free(factors);
}

// Returns false if the motif is refused.
static bool compile_motif(struct motif *motif, struct bytes text,
                          const struct pattern_options *options, struct compile_report *report) {
    const struct pattern_list list = {&text, 1};
    const enum dialect dialect = options->syntax.dialect;
    struct syntax_report found = {0};
    struct tree tree;
    tree_init(&tree, options->syntax.encoding);
    const node_id root = syntax_parse(&tree, list, &options->syntax, &found);
    const bool is_regular = !found.error.text && !found.irregular.text;
    // Perl does not always want the longest match.
    bool is_gapped = false;
    if (is_regular && dialect != DIALECT_PERL && found.warnings.count == 0) {
        is_gapped = gapped_pattern_init(&motif->gapped, &tree, root);
    }
    motif->pattern = is_gapped ? NULL : pattern_compile(list, options, report);
    // \K reports a match as starting later than it does.
    const bool may_move_start = dialect == DIALECT_PERL && syntax_may_have_escape(text, 'K', 'K');
    motif->longest = is_regular && !may_move_start ? tree_node(&tree, root)->longest : UNBOUNDED;
    if (!found.error.text) {
        find_factors(motif, &tree, root, !options->syntax.ignore_case);
    }
    syntax_report_free(&found);
    tree_free(&tree);
    return is_gapped || motif->pattern;
}

struct motif_set *motif_set_compile(struct pattern_list patterns, const struct bytes *names,
                                    const struct pattern_options *options,
                                    struct compile_report *report) {
    struct pattern_options with_spans = *options;
    with_spans.with_spans = true;
    with_spans.with_ends = true;
    struct motif_set *motifs = NEW(struct motif_set);
    for (size_t i = 0; i < patterns.count; i++) {
        VECTOR_PUSH(motifs, ((struct motif){.name = names[i]}));
        report->syntax.irregular.text = NULL;
        if (!compile_motif(&motifs->items[i], patterns.items[i], &with_spans, report)) {
            report->syntax.error.pattern = i;
            motif_set_free(motifs);
            return NULL;
        }
    }
    return motifs;
}

void motif_set_free(struct motif_set *motifs) {
    if (!motifs) {
        return;
    }
    for (size_t i = 0; i < motifs->count; i++) {
        free(motifs->items[i].factors.code.items);
        free(motifs->items[i].gapped.items);
        pattern_free(motifs->items[i].pattern);
    }
    free(motifs->items);
    free(motifs);
}
