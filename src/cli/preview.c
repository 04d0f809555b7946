#include "cli/preview.h"

#include "match/lines/line_finder.h"
#include "search/lines/chunk_scan.h"

#include <stdlib.h>

// The most text that is searched. It is a few chunks, because a prefilter that gives way on the
// first gets a second try before the plan spends much on a DFA.
#define MOST_PREVIEWED_BYTES MIB

// The prepared DFA is NULL for the lazy DFA, which runs the sequential loop.
static struct preview preview_of(const struct plan *plan, const struct prepared_dfa *prepared) {
    return (struct preview){.engine = prepared ? "dfa" : "lazy-dfa",
                            .backtracker = pattern_backtracker(plan->pattern),
                            .kernel = prepared ? prepared->kernel : &sequential_kernel};
}

static void add_prefilter(struct preview *preview, const struct prefilter *prefilter) {
    if (prefilter) {
        preview->filter = prefilter->hashes ? "hashes" : "probes";
        preview->factors = factors_count(prefilter->factors);
        preview->factors_are_exact = prefilter->factors->exact;
    }
}

// Motifs are searched for in the same way in any input.
static struct preview preview_motifs(const struct motif_set *motifs) {
    struct preview preview = {.engine = "motifs", .kernel = &sequential_kernel};
    for (size_t i = 0; i < motifs->count; i++) {
        const struct motif *motif = &motifs->items[i];
        preview.factors += motif->factors.strings;
        if (motif->pattern && !preview.backtracker) {
            preview.backtracker = pattern_backtracker(motif->pattern);
        }
    }
    preview.filter = preview.factors > 0 ? "bitmaps" : NULL;
    return preview;
}

// Line search builds its DFA for the characters that the input uses, here ASCII, and adds states.
static const struct kernel *kernel_for_lines(const struct plan *plan) {
    const struct repertoire only_ascii = {0};
    struct dfa *dfa = plan_build_dfa(plan, &only_ascii, INSPECTION_BUDGET);
    if (!dfa) {
        return &sequential_kernel;
    }
    struct line_dfa *lines = line_dfa_new(dfa, plan);
    const struct kernel *kernel = lines->prepared->kernel;
    line_dfa_free(lines);
    return kernel;
}

struct preview preview_large_input(const struct plan *plan,
                                   const struct selection_options *selection,
                                   const struct dfa *minimal) {
    if (plan->motifs) {
        return preview_motifs(plan->motifs);
    }
    struct preview preview = preview_of(plan, NULL);
    if (minimal) {
        preview.engine = "dfa";
        preview.kernel = plan_kernel(plan, minimal->states, minimal->width)->kernel;
    }
    if (selection->kind == SEARCH_MATCHES) {
        preview.kernel = kernel_for_lines(plan);
        struct prefilter *prefilter =
            plan->tuning.kernel ? NULL : prefilter_new(plan, bytes_of(""));
        add_prefilter(&preview, prefilter);
        prefilter_free(prefilter);
    }
    return preview;
}

// A line search of the start of a source.
struct line_preview {
    struct line_finder finder;
    uint8_t terminator;
    bool nul_ends_lines; // as in a binary file
    struct u32_list line_ends;
    struct buffer text; // all that has been read
};

static void search_block(struct line_preview *lines, struct bytes text) {
    const bool is_ascii = lines->finder.plan->scans->census(text).is_ascii;
    line_finder_run(&lines->finder, (struct block){text, is_ascii}, &lines->line_ends);
}

static void search_chunk(struct line_preview *lines, struct bytes chunk) {
    const size_t offset = lines->text.count;
    buffer_add(&lines->text, chunk);
    for (size_t at = offset; at < lines->text.count && lines->nul_ends_lines; at++) {
        if (lines->text.items[at] == '\0') {
            lines->text.items[at] = lines->terminator;
        }
    }
    const struct bytes text = bytes_from(buffer_bytes(&lines->text), offset);
    const struct span body = find_body(text, lines->terminator);
    if (body.start < body.end) {
        search_block(lines, bytes_slice(text, body.start, body.end));
    }
}

static void search_first_chunks(struct line_preview *lines, struct source *source, size_t workers) {
    uint64_t wanted = MOST_PREVIEWED_BYTES;
    if (source->size != SIZE_UNKNOWN) {
        const uint64_t share = MIN(source->size, source->end) / workers;
        line_finder_expect(&lines->finder, share);
        wanted = MIN(wanted, share);
    }
    struct chunk chunk = {0};
    while (source_claim(source, &chunk)) {
        source_load(source, &chunk);
        search_chunk(lines, chunk.text);
        if (lines->text.count >= wanted) {
            break;
        }
    }
    free(chunk.storage.data);
}

static struct preview preview_of_finder(const struct plan *plan, const struct line_finder *finder) {
    struct preview preview = preview_of(plan, finder->dfa ? finder->dfa->prepared : NULL);
    const bool has_given_way = finder->line_plan.prefilter_failures > 0;
    add_prefilter(&preview, has_given_way ? NULL : finder->prefilter);
    return preview;
}

static struct preview preview_lines(struct plan *plan, const struct selection_options *selection,
                                    struct source *source, size_t workers) {
    struct line_preview lines = {.terminator = (uint8_t)plan->pattern->options.terminator,
                                 .nul_ends_lines = selection->binary != BINARY_AS_TEXT};
    // Each part of a pattern has a finder of its own. The first stands for all.
    line_finder_init(&lines.finder, plan->parts ? &plan->parts[0] : plan, workers);
    search_first_chunks(&lines, source, workers);

    // Where no chunk holds a whole line, a long one is a stream, and a shorter one is a block.
    const bool has_no_block = lines.finder.line_plan.bytes_seen == 0;
    struct preview preview;
    if (has_no_block && lines.text.count >= MIN(LONG_LINE_BYTES, source->chunk_size)) {
        preview = preview_of(plan, plan_stream_dfa(plan, plan_expected_size(source->size)));
    } else {
        if (has_no_block) {
            buffer_add_byte(&lines.text, lines.terminator);
            search_block(&lines, buffer_bytes(&lines.text));
        }
        preview = preview_of_finder(plan, &lines.finder);
    }
    line_finder_free(&lines.finder);
    free(lines.line_ends.items);
    free(lines.text.items);
    return preview;
}

struct preview preview_source(struct plan *plan, const struct selection_options *selection,
                              struct source *source, size_t workers) {
    if (plan->motifs) {
        return preview_motifs(plan->motifs);
    }
    if (selection->kind == SEARCH_MATCHES) {
        return preview_lines(plan, selection, source, workers);
    }
    return preview_of(plan, plan_stream_dfa(plan, plan_expected_size(source->size)));
}
