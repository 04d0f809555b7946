#include "match/rules/program.h"

#include "automata/alphabet.h"
#include "syntax/charset.h"

#include <stdlib.h>

// The copies of a repeated group may have so many NFA states between them. Larger repeats, which
// are rare, are left to the automata.
#define LARGEST_COPIED_REPEAT 2048
// A set with more characters than this beyond ASCII is taken to have every image.
#define MOST_SQUEEZED_CHARACTERS 64
#define CASE_MASK 0xDF
// A word under -w is one node, and four steps.
#define USUAL_STEPS_PER_NODE 4

struct builder {
    struct programs *programs;
    struct program_source source;
};

static void add_node(struct builder *builder, node_id id);

static struct u32_view codes_of(const struct tree *tree, node_id set) {
    if (set == NODE_EMPTY) {
        return (struct u32_view){NULL, 0};
    }
    return interner_get(&tree->sets, tree_node(tree, set)->set);
}

void programs_init(struct programs *programs, const struct tree *tree, int terminator) {
    *programs = (struct programs){.terminator = terminator,
                                  .is_utf8 = tree->encoding == ENCODING_UTF8,
                                  .word_characters = codes_of(tree, tree->word_set),
                                  .invalid_letters = codes_of(tree, tree->invalid_letter_set)};
    for (uint32_t byte = 0; byte < 256; byte++) {
        const bool is_word = charset_has(programs->word_characters, byte);
        programs->side_of_byte[byte] = is_word ? SIDE_WORD : SIDE_OTHER;
    }
    programs->side_of_byte['\n'] = SIDE_NEWLINE;
    if (terminator != NO_TERMINATOR) {
        programs->side_of_byte[terminator] = SIDE_EDGE;
    }
    if (programs->is_utf8) {
        squeeze_table_init(&programs->squeeze);
    }
    // Room that is never touched costs nothing, and growing a large array step by step does.
    VECTOR_RESERVE(&programs->values, tree->children.count + STRING_PADDING);
    VECTOR_RESERVE(&programs->masks, tree->children.count + STRING_PADDING);
    VECTOR_RESERVE(&programs->string_sets, tree->children.count);
    VECTOR_RESERVE(&programs->steps, USUAL_STEPS_PER_NODE * tree->nodes.count);
    VECTOR_PUSH(&programs->steps, (struct step){.kind = STEP_END});
}

void programs_free(struct programs *programs) {
    free(programs->steps.items);
    free(programs->values.items);
    free(programs->masks.items);
    free(programs->string_sets.items);
    free(programs->sets.items);
    free(programs->tables.items);
    free(programs->assertions.items);
}

// Adds the images of the characters beyond ASCII, and returns how many such characters there are,
// up to one more than MOST_SQUEEZED_CHARACTERS.
static size_t add_wide_images(const struct programs *programs, struct step_set *set) {
    size_t count = 0;
    for (size_t i = 0; i < set->codes.count; i += 2) {
        for (uint32_t code = MAX(set->codes.items[i], 0x80); code < set->codes.items[i + 1];
             code++) {
            if (++count > MOST_SQUEEZED_CHARACTERS) {
                byte_set_unite(&set->images, &(struct byte_set){{0, 0, UINT64_MAX, UINT64_MAX}});
                for (const char *letter = "iks"; *letter; letter++) {
                    bits_set(set->images.words, (uint8_t)*letter); // as of the Kelvin sign
                }
                return count;
            }
            bits_set(set->images.words, squeeze_character(&programs->squeeze, code));
        }
    }
    return count;
}

static void find_value_and_mask(struct step_set *set, int terminator) {
    unsigned in_all = 0xFF;
    unsigned in_any = 0;
    for (size_t i = 0; i < COUNT_OF(set->images.words); i++) {
        for (uint64_t word = set->images.words[i]; word;) {
            const unsigned byte = (unsigned)i * 64 + bits_pop(&word);
            in_all &= byte;
            in_any |= byte;
        }
    }
    set->mask = (uint8_t) ~(in_all ^ in_any);
    set->value = (uint8_t)(in_all & set->mask);
    set->suits_string = set->mask == 0xFF || set->mask == CASE_MASK || set->mask == 0;
    const int limit = set->spelling == SPELLING_CHARACTERS ? 0x80 : 256;
    for (int byte = 0; byte < limit && set->suits_string; byte++) {
        const bool passes = (byte & set->mask) == set->value;
        set->suits_string =
            byte == terminator || passes == bits_test(set->bytes.words, (size_t)byte);
    }
    set->suits_string &= byte_set_size(&set->images) > 0;
}

static struct step_set describe_set(const struct programs *programs, struct u32_view codes,
                                    enum encoding encoding) {
    struct step_set set = {.codes = codes};
    const uint32_t single_byte_limit = encoding == ENCODING_UTF8 ? 0x80 : 256;
    for (size_t i = 0; i < codes.count; i += 2) {
        for (uint32_t code = codes.items[i]; code < MIN(codes.items[i + 1], single_byte_limit);
             code++) {
            if ((int)code != programs->terminator) {
                bits_set(set.bytes.words, code);
            }
        }
    }
    set.images = set.bytes;
    const size_t wide = encoding == ENCODING_UTF8 ? add_wide_images(programs, &set) : 0;
    if (wide > 0) {
        set.spelling = SPELLING_CHARACTERS;
    } else if (set.bytes.words[2] || set.bytes.words[3]) {
        set.spelling = SPELLING_BYTES;
    }
    if (wide == 1 && codes.count == 2 && codes.items[0] >= 0x80 && codes.items[0] < UTF8_INVALID) {
        set.encoded_size = utf8_encode(codes.items[0], set.encoded);
    }
    find_value_and_mask(&set, programs->terminator);
    return set;
}

struct program_source programs_add_tree(struct programs *programs, const struct tree *tree) {
    const struct program_source source = {tree, (uint32_t)programs->sets.count};
    for (uint32_t set = 0; set < interner_count(&tree->sets); set++) {
        const struct u32_view codes = interner_get(&tree->sets, set);
        VECTOR_PUSH(&programs->sets, describe_set(programs, codes, tree->encoding));
    }
    return source;
}

static uint32_t add_step(struct builder *builder, struct step step) {
    VECTOR_PUSH(&builder->programs->steps, step);
    return (uint32_t)builder->programs->steps.count - 1;
}

static struct step *last_step(const struct builder *builder) {
    return &builder->programs->steps.items[builder->programs->steps.count - 1];
}

static bool is_in_string(const struct step_set *set) {
    return set->suits_string || set->encoded_size > 0;
}

// Adds a string for the first of the nodes, which must be a set that is_in_string, and as many of
// those after it as can share a step. Returns how many nodes it took.
static size_t add_string(struct builder *builder, struct u32_view nodes) {
    struct programs *programs = builder->programs;
    const struct node *all = builder->source.tree->nodes.items;
    const struct step_set *sets = programs->sets.items + builder->source.first_set;
    const size_t first = programs->values.count;
    VECTOR_RESERVE(&programs->values, nodes.count * UTF8_MAX_LENGTH + STRING_PADDING);
    VECTOR_RESERVE(&programs->masks, nodes.count * UTF8_MAX_LENGTH + STRING_PADDING);
    uint8_t *values = programs->values.items + first;
    uint8_t *masks = programs->masks.items + first;
    enum spelling spelling = SPELLING_ASCII;
    uint32_t size = 0;
    size_t taken = 0;
    for (; taken < nodes.count && all[nodes.items[taken]].kind == NODE_SET; taken++) {
        const struct step_set *set = &sets[all[nodes.items[taken]].set];
        const enum spelling of_set = set->encoded_size > 0 ? SPELLING_BYTES : set->spelling;
        if (!is_in_string(set) || !spellings_agree(spelling, of_set)) {
            break;
        }
        spelling = MAX(spelling, of_set);
        if (set->encoded_size > 0) {
            memcpy(values + size, set->encoded, UTF8_MAX_LENGTH);
            memset(masks + size, 0xFF, UTF8_MAX_LENGTH);
            size += set->encoded_size;
        } else {
            values[size] = set->value;
            masks[size++] = set->mask;
        }
    }
    memset(values + size, 0, STRING_PADDING);
    memset(masks + size, 0, STRING_PADDING);
    programs->values.count += size;
    programs->masks.count += size;
    uint32_t first_set = NO_SETS;
    if (spelling == SPELLING_CHARACTERS) {
        first_set = (uint32_t)programs->string_sets.count;
        for (size_t i = 0; i < taken; i++) {
            u32_push(&programs->string_sets, builder->source.first_set + all[nodes.items[i]].set);
        }
    }
    add_step(builder, (struct step){.kind = STEP_STRING,
                                    .spelling = (uint8_t)spelling,
                                    .string = {(uint32_t)first, size, first_set}});
    return taken;
}

static void add_repeated_set(struct builder *builder, uint32_t set, uint32_t min, uint32_t max,
                             bool is_lazy) {
    add_step(
        builder,
        (struct step){.kind = STEP_REPEAT,
                      .is_lazy = is_lazy,
                      .repeat = {.set = builder->source.first_set + set, .min = min, .max = max}});
}

static void add_row(struct builder *builder, struct u32_view nodes) {
    while (nodes.count > 0) {
        const struct node *node = tree_node(builder->source.tree, nodes.items[0]);
        size_t taken = 1;
        if (node->kind != NODE_SET) {
            add_node(builder, nodes.items[0]);
        } else if (is_in_string(
                       &builder->programs->sets.items[builder->source.first_set + node->set])) {
            taken = add_string(builder, nodes);
        } else {
            add_repeated_set(builder, node->set, 1, 1, false);
        }
        nodes = (struct u32_view){nodes.items + taken, nodes.count - taken};
    }
}

static void add_assertion(struct builder *builder, assertion pairs) {
    struct programs *programs = builder->programs;
    uint32_t index = 0;
    while (index < programs->assertions.count && programs->assertions.items[index] != pairs) {
        index++;
    }
    if (index == programs->assertions.count) {
        VECTOR_PUSH(&programs->assertions, pairs);
    }
    add_step(builder, (struct step){.kind = STEP_ASSERT, .assertion = index});
}

// Adds the next step of a choice or a loop, whose latest step is `previous`.
static uint32_t add_linked(struct builder *builder, enum step_kind kind, uint32_t previous) {
    const uint32_t step = add_step(builder, (struct step){.kind = (uint8_t)kind});
    builder->programs->steps.items[previous].links.next[FORWARDS] = step;
    builder->programs->steps.items[step].links.next[BACKWARDS] = previous;
    return step;
}

static uint32_t open_choice(struct builder *builder) {
    return add_step(builder, (struct step){.kind = STEP_OPEN});
}

static void close_choice(struct builder *builder, uint32_t open, uint32_t previous) {
    const uint32_t close = add_linked(builder, STEP_CLOSE, previous);
    struct step *steps = builder->programs->steps.items;
    for (uint32_t step = open; step != 0; step = steps[step].links.next[FORWARDS]) {
        steps[step].links.last[FORWARDS] = close;
        steps[step].links.last[BACKWARDS] = open;
    }
}

static void add_choice(struct builder *builder, struct u32_view alternatives) {
    const uint32_t open = open_choice(builder);
    uint32_t previous = open;
    for (size_t i = 0; i < alternatives.count; i++) {
        if (i > 0) {
            previous = add_linked(builder, STEP_OR, previous);
        }
        add_node(builder, alternatives.items[i]);
    }
    close_choice(builder, open, previous);
}

static void add_loop(struct builder *builder, const struct node *repeat) {
    const uint32_t start = add_step(builder, (struct step){.kind = STEP_LOOP_START});
    add_node(builder, repeat->repeat.child);
    add_linked(builder, STEP_LOOP_END, start);
    last_step(builder)->is_lazy = repeat->is_lazy;
}

// The optional copies nest, as in (x(x)?)?. Without a most, there is one, and it is a loop.
static void add_optional_copies(struct builder *builder, const struct node *repeat,
                                uint32_t count) {
    const uint32_t open = open_choice(builder);
    uint32_t previous = open;
    if (repeat->is_lazy) {
        previous = add_linked(builder, STEP_OR, previous);
    }
    if (repeat->repeat.max == UNBOUNDED) {
        add_loop(builder, repeat);
    } else {
        add_node(builder, repeat->repeat.child);
    }
    if (count > 1) {
        add_optional_copies(builder, repeat, count - 1);
    }
    if (!repeat->is_lazy) {
        previous = add_linked(builder, STEP_OR, previous);
    }
    close_choice(builder, open, previous);
}

static void add_repeat(struct builder *builder, const struct node *node) {
    const struct node *child = tree_node(builder->source.tree, node->repeat.child);
    const uint32_t min = node->repeat.min;
    const uint32_t max = node->repeat.max;
    if (child->kind == NODE_SET) {
        add_repeated_set(builder, child->set, min, max, node->is_lazy);
        return;
    }
    if ((max == UNBOUNDED ? min : max) > 1 && node->size > LARGEST_COPIED_REPEAT) {
        add_step(builder, (struct step){.kind = STEP_GIVE_UP});
        return;
    }
    const bool ends_in_loop = max == UNBOUNDED && min > 0;
    for (uint32_t copy = ends_in_loop ? 1 : 0; copy < min; copy++) {
        add_node(builder, node->repeat.child);
    }
    if (ends_in_loop) {
        add_loop(builder, node);
    } else if (min < max) {
        add_optional_copies(builder, node, max == UNBOUNDED ? 1 : max - min);
    }
}

static void add_node(struct builder *builder, node_id id) {
    const struct tree *tree = builder->source.tree;
    const struct node *node = tree_node(tree, id);
    switch (node->kind) {
    case NODE_SET:
        add_row(builder, TREE_NODES(id));
        break;
    case NODE_ASSERT:
        add_assertion(builder, node->pairs);
        break;
    case NODE_CONCAT:
        add_row(builder, tree_children(tree, node));
        break;
    case NODE_ALTERNATE:
        add_choice(builder, tree_children(tree, node));
        break;
    case NODE_REPEAT:
        add_repeat(builder, node);
        break;
    default:
        add_step(builder, (struct step){.kind = STEP_GIVE_UP});
        break;
    }
}

uint32_t programs_add(struct programs *programs, struct program_source source,
                      struct u32_view nodes) {
    struct builder builder = {.programs = programs, .source = source};
    const uint32_t first = (uint32_t)programs->steps.count;
    add_row(&builder, nodes);
    add_step(&builder, (struct step){.kind = STEP_END});
    return first;
}
