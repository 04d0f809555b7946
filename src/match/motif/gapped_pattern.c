#include "match/motif/gapped_pattern.h"

#include <stdlib.h>

// The most failures that a memo may need room for.
#define LARGEST_MEMO ((size_t)1 << 20)
// Each element with a choice may add a level of recursion.
#define MOST_ELEMENTS_WITH_CHOICES 1000

struct attempt {
    const struct gapped_pattern *gapped;
    struct gapped_memo *memo;
    const uint8_t *text;
};

// The set has two numbers for each range: its first code, and the code after its last.
static void add_letters(struct byte_set *bytes, struct u32_view set) {
    for (size_t i = 0; i < set.count; i += 2) {
        const uint32_t end = MIN(set.items[i + 1], 'z' + 1);
        for (uint32_t letter = MAX(set.items[i], 'A'); letter < end; letter++) {
            bits_set(bytes->words, letter);
        }
    }
}

// Adds a set or an assertion to the element, and returns false for any other node.
static bool add_to_element(struct element *element, const struct tree *tree, node_id id) {
    const struct node *node = tree_node(tree, id);
    if (node->kind == NODE_SET) {
        add_letters(&element->bytes, interner_get(&tree->sets, node->set));
    }
    if (node->kind == NODE_ASSERT) {
        element->instead |= node->pairs;
    }
    return node->kind == NODE_SET || node->kind == NODE_ASSERT;
}

// Returns false if the node is not a row of elements.
static bool add_elements(struct gapped_pattern *gapped, const struct tree *tree, node_id id) {
    const struct node *node = tree_node(tree, id);
    struct element element = {.min = 1, .max = 1};
    bool fits = true;
    if (node->kind == NODE_REPEAT) {
        element = (struct element){.min = node->repeat.min, .max = node->repeat.max};
        const bool is_simple = add_to_element(&element, tree, node->repeat.child);
        fits = is_simple && !element.instead;
    } else if (node->kind == NODE_CONCAT || node->kind == NODE_ALTERNATE) {
        const struct u32_view children = tree_children(tree, node);
        for (size_t i = 0; i < children.count && fits; i++) {
            fits = node->kind == NODE_CONCAT ? add_elements(gapped, tree, children.items[i])
                                             : add_to_element(&element, tree, children.items[i]);
        }
    } else {
        fits = add_to_element(&element, tree, id);
    }
    if (node->kind != NODE_CONCAT) {
        gapped->has_choices |= element.min < element.max || node->kind == NODE_ALTERNATE;
        VECTOR_PUSH(gapped, element);
    }
    return fits;
}

bool gapped_pattern_init(struct gapped_pattern *gapped, const struct tree *tree, node_id root) {
    *gapped = (struct gapped_pattern){0};
    const uint32_t longest = tree_node(tree, root)->longest;
    if (longest == UNBOUNDED) {
        return false;
    }
    if (!add_elements(gapped, tree, root)) {
        return false;
    }
    gapped->memo_size = gapped->has_choices ? (gapped->count + 1) * ((size_t)longest + 1) : 0;
    return !gapped->has_choices ||
           (gapped->memo_size <= LARGEST_MEMO && gapped->count <= MOST_ELEMENTS_WITH_CHOICES);
}

// A key is a position and an element. The keys of one start are so close that none share a place.
void gapped_memo_renew(struct gapped_memo *memo, const struct gapped_pattern *gapped,
                       size_t text_size) {
    if (memo->size < gapped->memo_size) {
        free(memo->failures);
        memo->size = (size_t)1 << (64 - __builtin_clzll(gapped->memo_size));
        memo->failures = allocate_zeroed(memo->size, sizeof *memo->failures);
    }
    memo->first_key = memo->next_key + 1;
    memo->next_key = memo->first_key + (uint64_t)text_size * (gapped->count + 1);
}

// The end of the match of the elements from `index` on, from an offset; or NO_MATCH_END.
static size_t follow(const struct attempt *attempt, size_t index, size_t at);

static size_t try_choice(const struct attempt *attempt, size_t index, size_t at) {
    const struct gapped_memo *memo = attempt->memo;
    const uint64_t key = memo->first_key + (uint64_t)at * (attempt->gapped->count + 1) + index;
    uint64_t *failure = &memo->failures[key & (memo->size - 1)];
    const size_t end = *failure == key ? NO_MATCH_END : follow(attempt, index, at);
    *failure = end == NO_MATCH_END ? key : *failure;
    return end;
}

static enum side side_of(uint8_t byte) {
    return byte == '\n' ? SIDE_EDGE : SIDE_WORD;
}

static size_t follow(const struct attempt *attempt, size_t index, size_t at) {
    const uint8_t *text = attempt->text;
    for (; index < attempt->gapped->count; index++) {
        const struct element *element = &attempt->gapped->items[index];
        const bool may_skip =
            element->instead &&
            assertion_holds(element->instead, side_of(text[at - 1]), side_of(text[at]));
        const size_t least = may_skip ? 0 : element->min;
        size_t taken = 0;
        while (taken < element->max && bits_test(element->bytes.words, text[at + taken])) {
            taken++;
        }
        if (taken < least) {
            return NO_MATCH_END;
        }
        for (; taken > least; taken--) {
            const size_t end = try_choice(attempt, index + 1, at + taken);
            if (end != NO_MATCH_END) {
                return end;
            }
        }
        at += least;
    }
    return at;
}

size_t gapped_pattern_match(const struct gapped_pattern *gapped, struct gapped_memo *memo,
                            const uint8_t *text, size_t start) {
    return follow(&(struct attempt){gapped, memo, text}, 0, start);
}
