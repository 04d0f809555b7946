// The pattern is read from left to right into a run: the few strings that the part just read can
// spell. Where the next part has too many spellings, as a* has, the run is cut and a new one
// begins. Every finished run is a valid answer, and the rarest is kept.
#include "automata/factors.h"

#include <stdlib.h>

#define LONGEST_RUN 128
// Alternatives multiply within a run up to this many strings. One list of any length may be a run.
#define WIDEST_PRODUCT 16
// Each string costs the prefilter something, however rare it is.
#define LEAST_FREQUENCY 1e-8

struct analysis {
    const struct tree *tree;
    int terminator;
    const struct frequencies *frequencies;
    struct encoded_set **encoded_sets; // by set, made on demand
    bool takes_first_run;              // and no other, so that each factor starts a match
    size_t steps_left; // repeats are read twice, which nested repeats would make exponential
};

// Collects runs, and keeps the rarest. Its strings are of the tree's sets.
struct collector {
    struct strings run;
    struct u32_list tail; // belongs at the end of each string of the run
    size_t longest;       // the length of the run's longest string, with the tail
    struct strings best;
    double best_frequency;
    bool skips_first_run;
    bool whole; // there has been no cut
    bool exact; // there has been no cut, and the run matches only what the pattern does
};

static void read_node(struct analysis *analysis, struct collector *collector, node_id id);

static const struct encoded_set *encoded_set_for(struct analysis *analysis, uint32_t set) {
    if (!analysis->encoded_sets[set]) {
        analysis->encoded_sets[set] = NEW(struct encoded_set);
        *analysis->encoded_sets[set] =
            encoded_set_of(interner_get(&analysis->tree->sets, set), analysis->tree->encoding,
                           analysis->terminator, analysis->frequencies);
    }
    return analysis->encoded_sets[set];
}

static void end_string(struct strings *strings) {
    VECTOR_RESERVE(&strings->items, 1); // so that even an empty string has an address
    u32_push(&strings->ends, (uint32_t)strings->items.count);
}

static void strings_clear(struct strings *strings) {
    strings->items.count = 0;
    strings->ends.count = 0;
}

static void strings_free(struct strings *strings) {
    free(strings->items.items);
    free(strings->ends.items);
}

static void strings_add_all(struct strings *strings, const struct strings *more,
                            struct u32_view suffix) {
    for (size_t i = 0; i < more->ends.count; i++) {
        u32_append(&strings->items, strings_get(more, i));
        u32_append(&strings->items, suffix);
        end_string(strings);
    }
}

static void begin_run(struct collector *collector) {
    strings_clear(&collector->run);
    end_string(&collector->run);
    collector->tail.count = 0;
    collector->longest = 0;
}

static void collector_reset(struct collector *collector) {
    begin_run(collector);
    strings_clear(&collector->best);
    collector->best_frequency = 1;
    collector->whole = true;
    collector->exact = true;
}

static void collector_free(struct collector *collector) {
    strings_free(&collector->run);
    strings_free(&collector->best);
    free(collector->tail.items);
}

static double string_frequency(struct analysis *analysis, struct u32_view string) {
    double frequency = 1;
    for (size_t i = 0; i < string.count && frequency > LEAST_FREQUENCY; i++) {
        frequency *= encoded_set_for(analysis, string.items[i])->frequency;
    }
    return frequency;
}

// Keeps the strings, each with the suffix, if they are the rarest yet.
static void consider(struct analysis *analysis, struct collector *collector,
                     const struct strings *strings, struct u32_view suffix) {
    const bool is_first_run = collector->whole;
    const bool is_skipped = is_first_run ? collector->skips_first_run : analysis->takes_first_run;
    if (is_skipped) {
        return;
    }
    const double of_suffix = string_frequency(analysis, suffix);
    double frequency = 0;
    for (size_t i = 0; i < strings->ends.count; i++) {
        const double of_string = string_frequency(analysis, strings_get(strings, i)) * of_suffix;
        frequency += MAX(of_string, LEAST_FREQUENCY);
    }
    if (frequency < collector->best_frequency) {
        collector->best_frequency = frequency;
        strings_clear(&collector->best);
        strings_add_all(&collector->best, strings, suffix);
    }
}

static void finish_run(struct analysis *analysis, struct collector *collector) {
    consider(analysis, collector, &collector->run, u32_all(&collector->tail));
}

static void cut(struct analysis *analysis, struct collector *collector) {
    finish_run(analysis, collector);
    begin_run(collector);
    collector->whole = false;
    collector->exact = false;
}

static void read_set(struct analysis *analysis, struct collector *collector, uint32_t set) {
    const struct encoded_set *encoded = encoded_set_for(analysis, set);
    if (encoded->length == 0 || collector->longest >= LONGEST_RUN) {
        cut(analysis, collector);
    }
    if (encoded->length > 0) {
        u32_push(&collector->tail, set);
        collector->longest++;
        collector->exact &= encoded->exact;
    }
}

// Continues each string of the run with each of the choices.
static void multiply(struct analysis *analysis, struct collector *collector,
                     const struct strings *choices, size_t longest) {
    const bool too_wide = collector->run.ends.count * choices->ends.count > WIDEST_PRODUCT;
    if ((too_wide && collector->longest > 0) || collector->longest + longest > LONGEST_RUN) {
        cut(analysis, collector);
    }
    if (longest == 0) {
        return;
    }
    struct strings product = {0};
    const size_t tail_length = collector->tail.count;
    for (size_t i = 0; i < choices->ends.count; i++) {
        u32_append(&collector->tail, strings_get(choices, i));
        strings_add_all(&product, &collector->run, u32_all(&collector->tail));
        collector->tail.count = tail_length;
    }
    strings_free(&collector->run);
    collector->run = product;
    collector->tail.count = 0;
    collector->longest += longest;
}

static void read_alternatives(struct analysis *analysis, struct collector *collector,
                              struct u32_view branches) {
    struct collector branch = {0};
    struct strings choices = {0};
    size_t longest = 0;
    bool whole = true;
    for (size_t i = 0; i < branches.count; i++) {
        collector_reset(&branch);
        read_node(analysis, &branch, branches.items[i]);
        // An empty branch may still have the factors of a lookaround.
        branch.whole &= branch.longest > 0 || branch.best.ends.count == 0;
        whole &= branch.whole;
        collector->exact &= branch.exact;
        longest = MAX(longest, branch.longest);
        if (branch.whole) {
            strings_add_all(&choices, &branch.run, u32_all(&branch.tail));
            continue;
        }
        finish_run(analysis, &branch);
        if (branch.best.ends.count == 0) {
            end_string(&branch.best);
        }
        strings_add_all(&choices, &branch.best, (struct u32_view){NULL, 0});
    }
    if (whole) {
        multiply(analysis, collector, &choices, longest);
    } else if (analysis->takes_first_run) {
        multiply(analysis, collector, &choices, MAX(longest, 1));
        cut(analysis, collector);
    } else {
        cut(analysis, collector);
        consider(analysis, collector, &choices, (struct u32_view){NULL, 0});
    }
    strings_free(&choices);
    collector_free(&branch);
}

// x{2,5} ends one run with xx, and begins the next with xx.
static void read_repeat(struct analysis *analysis, struct collector *collector,
                        const struct node *node) {
    const node_id child = node->repeat.child;
    if (node->repeat.min == 0 && node->repeat.max == 1) {
        read_alternatives(analysis, collector, TREE_NODES(NODE_EMPTY, child));
        return;
    }
    const uint32_t copies = MIN(node->repeat.min, LONGEST_RUN);
    for (uint32_t i = 0; i < copies; i++) {
        read_node(analysis, collector, child);
    }
    if (copies < node->repeat.max) {
        cut(analysis, collector);
        for (uint32_t i = 0; i < copies; i++) {
            read_node(analysis, collector, child);
        }
    }
}

// What a lookaround looks for is in the text too, though not always in the match.
static void read_lookaround(struct analysis *analysis, struct collector *collector,
                            struct lookaround lookaround) {
    collector->exact = false;
    if (!lookaround.is_negated && !analysis->takes_first_run) {
        struct collector body = {0};
        collector_reset(&body);
        read_node(analysis, &body, lookaround.child);
        finish_run(analysis, &body);
        if (body.best.ends.count > 0) {
            consider(analysis, collector, &body.best, (struct u32_view){NULL, 0});
        }
        collector_free(&body);
    }
}

static void read_node(struct analysis *analysis, struct collector *collector, node_id id) {
    const struct node *node = tree_node(analysis->tree, id);
    if (analysis->steps_left == 0) {
        cut(analysis, collector);
        return;
    }
    analysis->steps_left--;
    switch (node->kind) {
    case NODE_SET:
        read_set(analysis, collector, node->set);
        break;
    case NODE_ASSERT:
    case NODE_NEW_START:
        collector->exact = false;
        break;
    case NODE_CONCAT:
        for (uint32_t i = 0; i < node->children.count; i++) {
            read_node(analysis, collector, tree_children(analysis->tree, node).items[i]);
        }
        break;
    case NODE_ALTERNATE:
        read_alternatives(analysis, collector, tree_children(analysis->tree, node));
        break;
    case NODE_LOOKAROUND:
        read_lookaround(analysis, collector, node->lookaround);
        break;
    case NODE_GRAPH:
        cut(analysis, collector);
        break;
    default:
        read_repeat(analysis, collector, node);
    }
}

// Turns strings of character sets into strings of byte sets.
static struct factors *spell(struct analysis *analysis, const struct strings *strings) {
    struct factors *factors = NEW(struct factors);
    // By the tree's set: one more than the index of its first byte set.
    uint32_t *places = allocate_zeroed(interner_count(&analysis->tree->sets), sizeof *places);
    for (size_t i = 0; i < strings->ends.count; i++) {
        const struct u32_view string = strings_get(strings, i);
        for (size_t k = 0; k < string.count; k++) {
            const struct encoded_set *encoded = encoded_set_for(analysis, string.items[k]);
            uint32_t *place = &places[string.items[k]];
            if (*place == 0) {
                *place = (uint32_t)factors->sets.count + 1;
                for (uint32_t byte = 0; byte < encoded->length; byte++) {
                    VECTOR_PUSH(&factors->sets, encoded->bytes[byte]);
                }
                byte_set_unite(&factors->stray_bytes[0], &encoded->stray_bytes[0]);
                byte_set_unite(&factors->stray_bytes[1], &encoded->stray_bytes[1]);
            }
            for (uint32_t byte = 0; byte < encoded->length; byte++) {
                u32_push(&factors->strings.items, *place - 1 + byte);
            }
        }
        end_string(&factors->strings);
    }
    free(places);
    return factors;
}

struct factors *factors_new(const struct tree *tree, node_id root, enum factor_place place,
                            int terminator, const struct frequencies *frequencies) {
    const uint32_t sets = interner_count(&tree->sets);
    struct analysis analysis = {.tree = tree,
                                .terminator = terminator,
                                .frequencies = frequencies,
                                .takes_first_run = place == FACTORS_AT_START,
                                .encoded_sets = allocate_zeroed(sets, sizeof(struct encoded_set *)),
                                .steps_left =
                                    2 * (tree->children.count + tree->nodes.count) + 4096};
    struct collector collector = {.skips_first_run = place == FACTORS_AFTER_START};
    collector_reset(&collector);
    read_node(&analysis, &collector, root);
    finish_run(&analysis, &collector);
    struct factors *factors = NULL;
    if (collector.best.ends.count > 0) {
        factors = spell(&analysis, &collector.best);
        factors->exact = collector.exact;
    }
    collector_free(&collector);
    for (uint32_t set = 0; set < sets; set++) {
        free(analysis.encoded_sets[set]);
    }
    free(analysis.encoded_sets);
    return factors;
}

void factors_free(struct factors *factors) {
    if (factors) {
        strings_free(&factors->strings);
        free(factors->sets.items);
        free(factors);
    }
}

size_t factors_shortest(const struct factors *factors) {
    size_t shortest = SIZE_MAX;
    for (size_t i = 0; i < factors_count(factors); i++) {
        shortest = MIN(shortest, strings_get(&factors->strings, i).count);
    }
    return shortest;
}

size_t factors_longest(const struct factors *factors) {
    size_t longest = 0;
    for (size_t i = 0; i < factors_count(factors); i++) {
        longest = MAX(longest, strings_get(&factors->strings, i).count);
    }
    return longest;
}
