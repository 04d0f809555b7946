#include "support.h"

#include "base/u32_sort.h"
#include "syntax/charset.h"

struct subject {
    const struct example *example;
    struct u32_list codes;
    struct u32_list offsets; // of each character, and of the end
};

static struct subject decode(const struct example *example, struct bytes text) {
    struct subject subject = {.example = example};
    for (size_t at = 0; at < text.size;) {
        const struct character next = encoding_decode(example->tree.encoding, bytes_from(text, at));
        u32_push(&subject.codes, next.code);
        u32_push(&subject.offsets, (uint32_t)at);
        at += next.length;
    }
    u32_push(&subject.offsets, (uint32_t)text.size);
    return subject;
}

static void subject_free(struct subject *subject) {
    free(subject->codes.items);
    free(subject->offsets.items);
}

static bool in_set(const struct tree *tree, node_id id, uint32_t code) {
    return id != NODE_EMPTY &&
           charset_has(interner_get(&tree->sets, tree_node(tree, id)->set), code);
}

// An index of -1 wraps round, and is past the end like any other.
static enum side side_of(const struct subject *subject, size_t index) {
    const struct example *example = subject->example;
    const struct u32_list *codes = &subject->codes;
    if (index >= codes->count) {
        return SIDE_EDGE;
    }
    const bool before_lf = index + 1 < codes->count ? codes->items[index + 1] == '\n'
                                                    : example->options.terminator == '\n';
    if (codes->items[index] == '\r' && before_lf) {
        return SIDE_CRLF;
    }
    if (codes->items[index] == '\n') {
        return SIDE_NEWLINE;
    }
    const struct tree *tree = &example->tree;
    if (in_set(tree, tree->invalid_letter_set, codes->items[index])) {
        return SIDE_INVALID_LETTER;
    }
    return in_set(tree, tree->word_set, codes->items[index]) ? SIDE_WORD : SIDE_OTHER;
}

static struct u32_list copy_of(struct u32_view positions) {
    struct u32_list copy = {0};
    u32_append(&copy, positions);
    return copy;
}

static struct u32_list follow(const struct subject *subject, node_id id, struct u32_view from);

static void advance(const struct subject *subject, node_id id, struct u32_list *positions) {
    const struct u32_list next = follow(subject, id, u32_all(positions));
    free(positions->items);
    *positions = next;
}

static struct u32_list follow_repeat(const struct subject *subject, const struct node *node,
                                     struct u32_view from) {
    struct u32_list fresh = copy_of(from);
    for (uint32_t i = 0; i < node->repeat.min; i++) {
        advance(subject, node->repeat.child, &fresh);
    }
    struct u32_list all = copy_of(u32_all(&fresh));
    bool *seen = allocate_zeroed(subject->offsets.count, sizeof *seen);
    for (uint32_t i = node->repeat.min; i < node->repeat.max && fresh.count > 0; i++) {
        advance(subject, node->repeat.child, &fresh);
        size_t kept = 0;
        for (size_t k = 0; k < fresh.count; k++) {
            if (!seen[fresh.items[k]]) {
                seen[fresh.items[k]] = true;
                fresh.items[kept++] = fresh.items[k];
            }
        }
        fresh.count = kept;
        u32_append(&all, u32_all(&fresh));
    }
    free(seen);
    free(fresh.items);
    return all;
}

// The positions where a match of the node can end, if it starts at one of these.
static struct u32_list follow(const struct subject *subject, node_id id, struct u32_view from) {
    const struct tree *tree = &subject->example->tree;
    const struct node *node = tree_node(tree, id);
    struct u32_list to = {0};
    if (node->kind == NODE_REPEAT) {
        to = follow_repeat(subject, node, from);
    } else if (node->kind == NODE_CONCAT) {
        to = copy_of(from);
        for (size_t i = 0; i < node->children.count; i++) {
            advance(subject, tree_children(tree, node).items[i], &to);
        }
    } else if (node->kind == NODE_ALTERNATE) {
        for (size_t i = 0; i < node->children.count; i++) {
            const struct u32_list some = follow(subject, tree_children(tree, node).items[i], from);
            u32_append(&to, u32_all(&some));
            free(some.items);
        }
    }
    for (size_t i = 0; from.items && i < from.count; i++) {
        const uint32_t at = from.items[i];
        if (node->kind == NODE_SET && at < subject->codes.count &&
            in_set(tree, id, subject->codes.items[at])) {
            u32_push(&to, at + 1);
        } else if (node->kind == NODE_ASSERT &&
                   assertion_holds(node->pairs, side_of(subject, (size_t)at - 1),
                                   side_of(subject, at))) {
            u32_push(&to, at);
        }
    }
    to.count = u32_sort_unique(to.items, to.count);
    return to;
}

// The furthest end of a match that starts in the range of offsets.
static size_t furthest_end(const struct example *example, struct bytes text, struct span starts) {
    struct subject subject = decode(example, text);
    struct u32_list positions = {0};
    for (uint32_t i = 0; i < subject.offsets.count; i++) {
        if (subject.offsets.items[i] >= starts.start && subject.offsets.items[i] < starts.end) {
            u32_push(&positions, i);
        }
    }
    advance(&subject, example->root, &positions);
    const size_t end = positions.items && positions.count > 0
                           ? subject.offsets.items[positions.items[positions.count - 1]]
                           : SIZE_MAX;
    free(positions.items);
    subject_free(&subject);
    return end;
}

size_t naive_longest(const struct example *example, struct bytes line, size_t start) {
    return furthest_end(example, line, (struct span){start, start + 1});
}

static bool matches_give_or_take(const struct example *example, struct bytes text,
                                 const char *ending) {
    const struct bytes extra = bytes_of(ending);
    const size_t kept = text.size - MIN(extra.size, text.size);
    struct buffer longer = {0};
    buffer_add(&longer, text);
    buffer_add(&longer, extra);
    const bool matches = naive_longest(example, buffer_bytes(&longer), 0) == longer.count ||
                         (bytes_start_with(bytes_from(text, kept), extra) &&
                          naive_longest(example, bytes_slice(text, 0, kept), 0) == kept);
    free(longer.items);
    return matches;
}

bool naive_accepts(const struct example *example, struct bytes text) {
    if (example->options.goal == GOAL_CONTAINS) {
        return furthest_end(example, text, (struct span){0, SIZE_MAX}) != SIZE_MAX;
    }
    return naive_longest(example, text, 0) == text.size ||
           (example->options.goal == GOAL_WHOLE && (matches_give_or_take(example, text, "\n") ||
                                                    matches_give_or_take(example, text, "\r\n")));
}
