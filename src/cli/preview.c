#include "cli/preview.h"

#include "match/lines/line_finder.h"
#include "search/binary.h"
#include "search/lines/chunk_facts.h"
#include "search/lines/chunk_scan.h"

#include <stdlib.h>

// The most text that is searched. It is a few chunks, because a prefilter that gives way on the
// first gets a second try before the plan spends much on a DFA.
#define MOST_PREVIEWED_BYTES MIB
// A rule set is split for this much of the start of a file.
#define RULE_SAMPLE_BYTES (32 * KIB)

// No search builds the DFA of a rule set, that of a pattern which needs a backtracker accepts too
// much, and one with lookarounds is slow to build. None is worth more than a moment.
struct budget preview_budget(const struct pattern *pattern) {
    const struct budget moment = {(size_t)1e8, 32 * MIB};
    const bool is_plain = !pattern->rules && pattern->is_regular && !nfa_has_items(pattern->nfa);
    return is_plain ? INSPECTION_BUDGET : moment;
}

// The prepared DFA is NULL for the lazy DFA, which runs the sequential loop.
static struct preview preview_of(const struct plan *plan, const struct prepared_dfa *prepared) {
    return (struct preview){.engine = prepared ? "dfa" : "lazy-dfa",
                            .backtracker = plan->pattern->backtracker_name,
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
    struct preview preview = {
        .engine = "motifs", .kernel = &sequential_kernel, .factors = motifs->factors.count};
    bool uses_bitmaps = false;
    for (size_t i = 0; i < motifs->count; i++) {
        const struct motif *motif = &motifs->items[i];
        uses_bitmaps |= motif->program.strings > 0;
        if (motif->kind == MOTIF_GENERAL && !preview.backtracker) {
            preview.backtracker = motif->pattern->backtracker_name;
        }
    }
    if (motifs->index.count > 0) {
        preview.filter = "hashes";
    } else if (uses_bitmaps) {
        preview.filter = "bitmaps";
    }
    return preview;
}

// The first group with a DFA stands for all.
static const struct prepared_dfa *dfa_of_groups(const struct split *split) {
    for (size_t i = 0; i < split->group_count; i++) {
        if (split->groups[i]->dfa) {
            return split->groups[i]->dfa->prepared;
        }
    }
    return NULL;
}

// Groups have no keys, and where there are any they take most of the time. So they stand for the
// set.
static struct preview preview_rules(const struct plan *plan, struct bytes sample, uint64_t size) {
    struct split *split = split_new(plan, sample, size);
    struct preview preview = preview_of(plan, dfa_of_groups(split));
    preview.split = split;
    preview.factors = split->index.key_count;
    preview.filter = preview.factors > 0 && split->group_count == 0 ? "hashes" : NULL;
    return preview;
}

// Line search builds its DFA for the characters that the input uses, here ASCII, and adds states.
static const struct kernel *kernel_for_lines(const struct plan *plan) {
    const struct repertoire only_ascii = {0};
    struct dfa *dfa =
        plan_build_dfa(plan->pattern->nfa, &only_ascii, preview_budget(plan->pattern));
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
    if (plan->pattern->rules) {
        return preview_rules(plan, bytes_of(""), plan_expected_size(SIZE_UNKNOWN));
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

// The first chunks of a source, and what is known of the rest.
struct first_chunks {
    struct buffer text;
    struct spans bodies;    // of the chunks that have whole lines
    size_t long_line_bytes; // in the chunks that are a piece of one long line
    uint64_t share;         // the bytes that one worker would get in all
};

static void add_chunk(struct first_chunks *chunks, struct bytes chunk, uint8_t terminator,
                      size_t long_piece) {
    const size_t offset = chunks->text.count;
    buffer_add(&chunks->text, chunk);
    const struct span body = find_body(bytes_from(buffer_bytes(&chunks->text), offset), terminator);
    if (body.start < body.end) {
        VECTOR_PUSH(&chunks->bodies, ((struct span){offset + body.start, offset + body.end}));
    } else if (chunk.size >= long_piece) {
        chunks->long_line_bytes += chunk.size;
    }
}

// A search of a decoded file spends more on DFAs the more it has read. So the size of such a file
// is found by reading on, up to the size that a stream is assumed to have.
static struct first_chunks read_first_chunks(const struct plan *plan,
                                             const struct selection_options *selection,
                                             struct source *source, size_t workers) {
    const uint8_t terminator = (uint8_t)plan->pattern->options.terminator;
    const bool has_size = source->size != SIZE_UNKNOWN;
    const uint64_t size = MIN(plan_expected_size(source->size), source->end);
    const uint64_t wanted = MIN(MOST_PREVIEWED_BYTES, MAX(size / workers, 1));
    const uint64_t to_read = has_size ? wanted : size;
    struct first_chunks chunks = {0};
    struct chunk chunk = {0};
    uint64_t bytes_read = 0;
    while (bytes_read < to_read) {
        if (!source_claim(source, &chunk)) {
            break;
        }
        source_load(source, &chunk);
        if (bytes_read < wanted) {
            if (nul_makes_binary(selection, terminator)) {
                end_lines_at_nuls(&chunk, terminator);
            }
            add_chunk(&chunks, chunk.text, terminator, MIN(LONG_LINE_BYTES, source->chunk_size));
        }
        bytes_read += chunk.text.size;
    }
    free(chunk.storage.data);
    chunks.share = (has_size ? size : bytes_read) / workers;
    // Where no chunk holds a whole line, the short lines that cross them are searched as a block.
    if (chunks.bodies.count == 0) {
        buffer_add_byte(&chunks.text, terminator);
        VECTOR_PUSH(&chunks.bodies, ((struct span){0, chunks.text.count}));
    }
    return chunks;
}

// For a finder that has no whole DFA.
static struct preview preview_engine(const struct line_finder *finder) {
    const enum line_engine engine = line_plan_engine(&finder->line_plan);
    const struct line_dfa *partial = engine == ENGINE_LAZY_DFA ? finder->partial_dfa : NULL;
    struct preview preview = preview_of(finder->plan, partial ? partial->prepared : NULL);
    if (partial) {
        preview.engine = "partial-dfa";
    } else if (engine != ENGINE_LAZY_DFA) {
        preview.engine = engine == ENGINE_TAILS ? "tails" : "bit-lanes";
    }
    return preview;
}

// Searches the chunks as one worker would, for a pattern that has no rule set.
static struct preview preview_union(const struct plan *plan, const struct first_chunks *chunks,
                                    size_t workers) {
    struct line_finder finder;
    struct u32_list line_ends = {0};
    line_finder_init(&finder, plan, workers);
    line_finder_expect(&finder, chunks->share);
    for (size_t i = 0; i < chunks->bodies.count; i++) {
        const struct span body = chunks->bodies.items[i];
        const struct bytes text = bytes_slice(buffer_bytes(&chunks->text), body.start, body.end);
        line_finder_run(&finder, (struct block){text, plan->scans->census(text).is_ascii},
                        &line_ends);
    }
    struct preview preview =
        finder.dfa ? preview_of(plan, finder.dfa->prepared) : preview_engine(&finder);
    const bool has_given_way = finder.line_plan.prefilter_failures > 0;
    add_prefilter(&preview, has_given_way ? NULL : finder.prefilter);
    line_finder_free(&finder);
    free(line_ends.items);
    return preview;
}

static struct preview preview_lines(struct plan *plan, const struct selection_options *selection,
                                    struct source *source, size_t workers) {
    const struct first_chunks chunks = read_first_chunks(plan, selection, source, workers);
    struct preview preview;
    if (chunks.long_line_bytes > chunks.text.count / 2) {
        preview =
            preview_of(plan, plan_stream_dfa(plan, plan_expected_size(source->size), source->head));
    } else {
        preview = preview_union(plan, &chunks, workers);
    }
    free(chunks.text.items);
    free(chunks.bodies.items);
    return preview;
}

struct preview preview_source(struct plan *plan, const struct selection_options *selection,
                              struct source *source, size_t workers) {
    if (plan->motifs) {
        return preview_motifs(plan->motifs);
    }
    if (plan->pattern->rules) {
        return preview_rules(
            plan, bytes_slice(source->head, 0, MIN(source->head.size, RULE_SAMPLE_BYTES)),
            plan_expected_size(source->size));
    }
    if (selection->kind == SEARCH_MATCHES) {
        return preview_lines(plan, selection, source, workers);
    }
    return preview_of(plan, plan_stream_dfa(plan, plan_expected_size(source->size), source->head));
}
