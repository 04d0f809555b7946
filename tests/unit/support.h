// What the unit tests share: seeded random patterns and texts, and a naive matcher to judge by.
#ifndef PDGREP_TESTS_SUPPORT_H
#define PDGREP_TESTS_SUPPORT_H

#include "groups.h"
#include "match/plan.h"

#include <stdlib.h>

struct random {
    uint64_t state;
};

size_t random_below(struct random *random, size_t limit);
#define RANDOM_ITEM(random, array) ((array)[random_below(random, COUNT_OF(array))])

// A case of a property test, drawn from its seed.
struct example {
    struct random random;
    uint64_t seed;
    struct buffer source; // an extended regular expression
    struct pattern_options options;
    struct pattern *pattern;
    struct tree tree; // parsed apart and left as it is, for the naive matcher
    node_id root;
};

// Options for an extended pattern in the C locale. NO_TERMINATOR makes it a membership test.
struct pattern_options options_for(enum goal goal, int terminator);
struct pattern *compile_text(const char *source, const struct pattern_options *options);

void example_init(struct example *example, uint64_t seed, enum goal goal, int terminator);
// The same with a given pattern.
void example_init_with(struct example *example, uint64_t seed, const char *source,
                       const struct pattern_options *options);
void example_free(struct example *example);
// Replaces the text by so many characters. One in `line_length` is a newline; for zero, none is.
void example_text(struct example *example, size_t length, size_t line_length, struct buffer *text);
// Replaces the text by one that the pattern is likely to match, spoilt now and then.
void example_near_match(struct example *example, size_t repeats, struct buffer *text);

#define CHECK(example, condition) \
    ((condition) ? (void)0 : example_fail(example, #condition, __FILE__, __LINE__))
void example_fail(struct example *example, const char *condition, const char *file, int line);

// A kernel that this CPU runs, in turn by the index.
const struct kernel *usable_kernel(size_t index);
// Likewise.
enum simd usable_simd(size_t index);

// The naive matcher walks the tree with a set of positions. It shares nothing with the automata.

// Whether a text meets the example's goal. A line comes without its terminator.
bool naive_accepts(const struct example *example, struct bytes text);
// The end of the longest match that starts at an offset, or SIZE_MAX.
size_t naive_longest(const struct example *example, struct bytes line, size_t start);

#endif
