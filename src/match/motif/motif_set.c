#include "match/motif/motif_set.h"

#include "syntax/superset.h"

#include <stdlib.h>

// The general motifs in the index take turns with so many scratches. Most of them sleep in most
// texts, and a scratch for each in each finder would grow as motifs times workers.
#define MOST_SHARED_SCRATCHES 1024

// Compiles a motif that is not plain. Returns false if it is refused.
static bool parse_motif(struct motif_set *motifs, uint32_t index, struct bytes text,
                        const struct pattern_options *options, struct compile_report *report) {
    struct motif *motif = &motifs->items[index];
    const struct pattern_list list = {&text, 1};
    const enum dialect dialect = options->syntax.dialect;
    struct syntax_report found = {0};
    struct tree tree;
    tree_init(&tree, options->syntax.encoding);
    const node_id root =
        superset_of_texts(&tree, syntax_parse(&tree, list, &options->syntax, &found));
    const bool is_regular = !found.error.text && !found.irregular.text &&
                            !syntax_report_has_trait(&found, TRAIT_LOOKAROUND);
    // Perl does not always want the longest match.
    struct gapped_pattern gapped = {0};
    bool is_gapped = false;
    if (is_regular && dialect != DIALECT_PERL && found.warnings.count == 0) {
        is_gapped = gapped_pattern_init(&gapped, &tree, root);
    }
    if (is_gapped) {
        motif->kind = MOTIF_GAPPED;
        motif->gapped = gapped;
    } else {
        free(gapped.items);
        motif->kind = MOTIF_GENERAL;
        motif->pattern = pattern_compile(list, options, report);
    }
    // \K reports a match as starting later than it does.
    const bool may_move_start = dialect == DIALECT_PERL && syntax_may_have_escape(text, 'K', 'K');
    motif->longest = is_regular && !may_move_start ? tree_node(&tree, root)->longest : UNBOUNDED;
    if (!found.error.text) {
        motif->slack = motif->longest - letter_factors_add_tree(&motifs->factors, index, &tree,
                                                                root, !options->syntax.ignore_case);
    }
    syntax_report_free(&found);
    tree_free(&tree);
    return is_gapped || motif->pattern;
}

// Puts the factors of each motif either in the index or in a program of its own.
static void place_factors(struct motif_set *motifs) {
    const struct letter_factors *factors = &motifs->factors;
    kmer_index_init(&motifs->index, factors, motifs->count);
    for (size_t i = 0; i < factors->count; i++) {
        const uint32_t motif = factors->items[i].motif;
        if (!bits_test(motifs->index.has_motif, motif)) {
            letter_factor_compile(letter_factor_sets(factors, i), &motifs->items[motif].program);
        }
    }
    for (uint32_t i = 0; i < motifs->count; i++) {
        if (!bits_test(motifs->index.has_motif, i)) {
            u32_push(&motifs->unindexed, i);
        }
    }
}

static void assign_scratches(struct motif_set *motifs) {
    size_t sharers = 0;
    for (size_t i = 0; i < motifs->count; i++) {
        if (motifs->items[i].kind == MOTIF_GENERAL && bits_test(motifs->index.has_motif, i)) {
            motifs->items[i].scratch = (uint32_t)(sharers++ % MOST_SHARED_SCRATCHES);
        }
    }
    motifs->scratches = MIN(sharers, MOST_SHARED_SCRATCHES);
    for (size_t i = 0; i < motifs->unindexed.count; i++) {
        struct motif *motif = &motifs->items[motifs->unindexed.items[i]];
        if (motif->kind == MOTIF_GENERAL) {
            motif->scratch = (uint32_t)motifs->scratches++;
        }
    }
}

struct motif_set *motif_set_compile(struct pattern_list patterns, const struct bytes *names,
                                    const struct pattern_options *options,
                                    struct compile_report *report) {
    struct pattern_options with_spans = *options;
    with_spans.with_spans = true;
    with_spans.with_ends = true;
    struct plain_reader reader;
    plain_reader_init(&reader, &options->syntax);
    struct motif_set *motifs = NEW(struct motif_set);
    VECTOR_RESERVE(motifs, patterns.count);
    for (uint32_t i = 0; i < patterns.count; i++) {
        VECTOR_PUSH(motifs, ((struct motif){.name = names[i], .kind = MOTIF_PLAIN}));
        struct motif *motif = &motifs->items[i];
        report->syntax.irregular.text = NULL;
        if (plain_pattern_init(&motif->plain, &reader, patterns.items[i])) {
            motif->longest = (uint32_t)MIN(motif->plain.length, UNBOUNDED - 1);
            letter_factors_add_plain(&motifs->factors, i, &motif->plain);
        } else if (!parse_motif(motifs, i, patterns.items[i], &with_spans, report)) {
            report->syntax.error.pattern = i;
            motif_set_free(motifs);
            return NULL;
        }
    }
    place_factors(motifs);
    assign_scratches(motifs);
    return motifs;
}

static void free_motif(struct motif *motif) {
    free(motif->program.code.items);
    switch (motif->kind) {
    case MOTIF_PLAIN:
        free(motif->plain.places);
        break;
    case MOTIF_GAPPED:
        free(motif->gapped.items);
        break;
    case MOTIF_GENERAL:
        pattern_free(motif->pattern);
        break;
    }
}

void motif_set_free(struct motif_set *motifs) {
    if (!motifs) {
        return;
    }
    for (size_t i = 0; i < motifs->count; i++) {
        free_motif(&motifs->items[i]);
    }
    free(motifs->items);
    kmer_index_free(&motifs->index);
    letter_factors_free(&motifs->factors);
    free(motifs->unindexed.items);
    free(motifs);
}
