#include "syntax/spelling.h"

#include "syntax/charset.h"

#include <stdlib.h>

// The ways in which the set's characters go on after `length` bytes of the prefix.
static node_id spell_rest(struct tree *tree, struct u32_view set, uint8_t prefix[UTF8_MAX_LENGTH],
                          size_t length) {
    struct u32_list branches = {0};
    // open[N] has the bytes after which any N continuation bytes complete a character of the set.
    struct u32_list open[UTF8_MAX_LENGTH] = {0};
    for (uint32_t byte = 0; byte < 256; byte++) {
        prefix[length] = (uint8_t)byte;
        const struct code_range codes = length == 0 && byte < 0x80
                                            ? (struct code_range){byte, byte + 1}
                                            : utf8_completions((struct bytes){prefix, length + 1});
        if (length == 0 && charset_has(set, UTF8_INVALID + byte)) {
            charset_add(&open[0], byte);
        }
        if (!charset_meets(set, codes)) {
            continue;
        }
        const size_t left = utf8_length(prefix[0]) - length - 1;
        if (left == 0 ||
            (charset_covers(set, codes) && codes.end - codes.first == 1U << 6 * left)) {
            charset_add(&open[left], byte);
        } else {
            const node_id rest = spell_rest(tree, set, prefix, length + 1);
            u32_push(&branches, tree_concat(tree, TREE_NODES(tree_range(tree, byte, byte), rest)));
        }
    }
    for (uint32_t left = 0; left < UTF8_MAX_LENGTH; left++) {
        if (open[left].count > 0) {
            const node_id rest = tree_repeat(tree, tree_range(tree, 0x80, 0xBF), left, left);
            u32_push(&branches, tree_concat(tree, TREE_NODES(tree_set(tree, &open[left]), rest)));
        }
        free(open[left].items);
    }
    const node_id node = tree_alternate(tree, u32_all(&branches));
    free(branches.items);
    return node;
}

node_id spell_set(struct tree *tree, struct u32_list *set) {
    uint8_t prefix[UTF8_MAX_LENGTH];
    charset_tidy(set);
    const node_id node = spell_rest(tree, u32_all(set), prefix, 0);
    set->count = 0;
    return node;
}
