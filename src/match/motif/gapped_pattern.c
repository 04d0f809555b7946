#include "match/motif/gapped_pattern.h"

#include "syntax/charset.h"

#include <stdlib.h>

// These bound the memo, and the depth of recursion.
#define LARGEST_MEMO ((size_t)1 << 20)
#define MOST_LINKS_WITH_CHOICES 1000

struct attempt {
    const struct chain *chain;
    struct chain_memo *memo;
    const uint8_t *text;
};

// Adds a set or an assertion to the link, and returns false for any other node.
static bool add_to_link(struct link *link, const struct tree *tree, node_id id) {
    const struct node *node = tree_node(tree, id);
    for (uint32_t letter = 'A'; letter <= 'z' && node->kind == NODE_SET; letter++) {
        if (charset_has(interner_get(&tree->sets, node->set), letter)) {
            bits_set(link->bytes.words, letter);
        }
    }
    link->instead |= node->kind == NODE_ASSERT ? node->pairs : 0;
    return node->kind == NODE_SET || node->kind == NODE_ASSERT;
}

static bool add_links(struct chain *chain, const struct tree *tree, node_id id) {
    const struct node *node = tree_node(tree, id);
    struct link link = {.min = 1, .max = 1};
    bool fits = true;
    if (node->kind == NODE_REPEAT) {
        link = (struct link){.min = node->repeat.min, .max = node->repeat.max};
        fits = add_to_link(&link, tree, node->repeat.child) && !link.instead;
    } else if (node->kind == NODE_CONCAT || node->kind == NODE_ALTERNATE) {
        const struct u32_view children = tree_children(tree, node);
        for (size_t i = 0; i < children.count && fits; i++) {
            fits = node->kind == NODE_CONCAT ? add_links(chain, tree, children.items[i])
                                             : add_to_link(&link, tree, children.items[i]);
        }
    } else {
        fits = add_to_link(&link, tree, id);
    }
    if (node->kind != NODE_CONCAT) {
        chain->has_choices |= link.min < link.max || node->kind == NODE_ALTERNATE;
        VECTOR_PUSH(chain, link);
    }
    return fits;
}

bool chain_init(struct chain *chain, const struct tree *tree, node_id root) {
    *chain = (struct chain){0};
    const uint32_t longest = tree_node(tree, root)->longest;
    if (longest == UNBOUNDED || !add_links(chain, tree, root)) {
        return false;
    }
    chain->memo_size = chain->has_choices ? (chain->count + 1) * ((size_t)longest + 1) : 0;
    return !chain->has_choices ||
           (chain->memo_size <= LARGEST_MEMO && chain->count <= MOST_LINKS_WITH_CHOICES);
}

// A key is a position and a link. Those of one start are so close that none share a place.
void chain_memo_renew(struct chain_memo *memo, const struct chain *chain, size_t text_size) {
    if (memo->size < chain->memo_size) {
        free(memo->failures);
        memo->size = (size_t)1 << (64 - __builtin_clzll(chain->memo_size));
        memo->failures = allocate_zeroed(memo->size, sizeof *memo->failures);
    }
    memo->first_key = memo->next_key + 1;
    memo->next_key = memo->first_key + (uint64_t)text_size * (chain->count + 1);
}

static size_t follow(const struct attempt *attempt, size_t index, size_t at);

static size_t try_choice(const struct attempt *attempt, size_t index, size_t at) {
    const struct chain_memo *memo = attempt->memo;
    const uint64_t key = memo->first_key + (uint64_t)at * (attempt->chain->count + 1) + index;
    uint64_t *failure = &memo->failures[key & (memo->size - 1)];
    const size_t end = *failure == key ? NO_MATCH_END : follow(attempt, index, at);
    *failure = end == NO_MATCH_END ? key : *failure;
    return end;
}

static unsigned side_of(uint8_t byte) {
    return byte == '\n' ? SIDE_EDGE : SIDE_WORD;
}

static size_t follow(const struct attempt *attempt, size_t index, size_t at) {
    const uint8_t *text = attempt->text;
    for (; index < attempt->chain->count; index++) {
        const struct link *link = &attempt->chain->items[index];
        const bool may_skip = link->instead && assertion_holds(link->instead, side_of(text[at - 1]),
                                                               side_of(text[at]));
        const size_t least = may_skip ? 0 : link->min;
        size_t taken = 0;
        while (taken < link->max && bits_test(link->bytes.words, text[at + taken])) {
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

size_t chain_match(const struct chain *chain, struct chain_memo *memo, const uint8_t *text,
                   size_t start) {
    return follow(&(struct attempt){chain, memo, text}, 0, start);
}
