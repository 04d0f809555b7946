#include "match/rules/rule_set.h"

#include "automata/alphabet.h"
#include "match/rules/repeat_tables.h"
#include "syntax/superset.h"
#include "syntax/tree_facts.h"

#include <stdlib.h>

// A longer match counts as unbounded. Where a text comes in chunks, so much of each is searched
// twice.
#define LONGEST_BOUNDED_MATCH 4096

// The rule whose branches are being added.
struct rule_in_hand {
    struct rule_set *set;
    struct branch model; // what its branches have in common
    struct program_source source;
    struct u32_list *left_out;
};

// Notes how far the shortest matches of a branch can reach. Returns false if that may be over any
// number of lines.
static bool note_reach(struct rule_set *set, struct rule_tree *from, node_id node) {
    struct tree *tree = &from->tree;
    if (tree_node(tree, node)->longest > LONGEST_BOUNDED_MATCH &&
        from->parsed.before == NODE_EMPTY) {
        node = tree_trim(tree, node); // a text has a match of foo[0-9]+ if it has one of foo[0-9]
    }
    const uint32_t longest = tree_node(tree, node)->longest;
    if (longest <= LONGEST_BOUNDED_MATCH) {
        set->longest_bounded = MAX(set->longest_bounded, longest);
        return true;
    }
    if (set->programs.terminator == NO_TERMINATOR && tree_may_take(tree, node, '\n')) {
        return false;
    }
    set->has_unbounded = true;
    return true;
}

static void add_branches(const struct rule_in_hand *rule, node_id id) {
    struct rule_set *set = rule->set;
    struct rule_tree *from = rule->model.is_in_bytes ? &set->in_bytes : &set->in_characters;
    const struct node node = *tree_node(&from->tree, id); // a copy, because the tree may grow
    if (node.kind == NODE_ALTERNATE) {
        for (size_t i = 0; i < node.children.count; i++) {
            add_branches(rule, tree_children(&from->tree, &node).items[i]);
        }
        return;
    }
    struct branch branch = rule->model;
    if (node.has_lookarounds && !rule->left_out) {
        branch.is_regular = false;
        id = from->parsed.before == NODE_EMPTY ? superset_of_texts(&from->tree, id)
                                               : superset_of_matches(&from->tree, id);
    }
    bool may_reach_far = true;
    if (!tree_node(&from->tree, id)->has_lookarounds) {
        may_reach_far = !note_reach(set, from, id);
    }
    if (may_reach_far && rule->left_out) {
        u32_push(rule->left_out, id);
        return;
    }
    branch.node = id;
    branch.first_step = programs_add(&set->programs, rule->source,
                                     TREE_NODES(from->parsed.before, id, from->parsed.after));
    branch.steps = (uint32_t)set->programs.steps.count - branch.first_step;
    VECTOR_PUSH(&set->branches, branch);
}

static void copy_rules(struct rule_set *set, struct pattern_list patterns, struct bytes traits) {
    size_t size = 0;
    for (size_t i = 0; i < patterns.count; i++) {
        size += patterns.items[i].size;
    }
    VECTOR_RESERVE(&set->texts, size); // so that the texts do not move
    VECTOR_RESERVE(&set->rules, patterns.count);
    VECTOR_RESERVE(&set->branches, patterns.count);
    for (size_t i = 0; i < patterns.count; i++) {
        const struct bytes copy = {set->texts.items + set->texts.count, patterns.items[i].size};
        buffer_add(&set->texts, patterns.items[i]);
        VECTOR_PUSH(&set->rules, ((struct rule){copy, traits.data[i]}));
    }
}

static void parse_in_bytes(struct rule_set *set, const struct syntax_options *options) {
    struct {
        VECTOR_OF(struct bytes);
    } texts = {0};
    for (size_t i = 0; i < set->rules.count; i++) {
        if (syntax_needs_bytes(set->rules.items[i].traits, options)) {
            VECTOR_PUSH(&texts, set->rules.items[i].text);
        }
    }
    tree_init(&set->in_bytes.tree, ENCODING_BYTES);
    if (texts.count > 0) {
        struct syntax_report known = {0};
        set->in_bytes.parsed = syntax_parse_list(
            &set->in_bytes.tree, (struct pattern_list){texts.items, texts.count}, options, &known);
        syntax_report_free(&known);
    }
    free(texts.items);
}

struct rule_set *rule_set_new(struct pattern_list patterns, struct bytes traits,
                              struct rule_tree parsed, const struct syntax_options *options,
                              int terminator, struct u32_list *left_out) {
    struct rule_set *set = NEW(struct rule_set);
    set->in_characters = parsed;
    copy_rules(set, patterns, traits);
    parse_in_bytes(set, options);
    programs_init(&set->programs, &set->in_characters.tree, terminator);
    const struct program_source in_characters =
        programs_add_tree(&set->programs, &set->in_characters.tree);
    const struct program_source in_bytes = programs_add_tree(&set->programs, &set->in_bytes.tree);
    const node_id *next_in_bytes = set->in_bytes.parsed.roots.items;
    for (uint32_t i = 0; i < patterns.count; i++) {
        const bool is_in_bytes = syntax_needs_bytes(traits.data[i], options);
        const struct rule_in_hand rule = {
            .set = set,
            .model = {.rule = i,
                      .is_in_bytes = is_in_bytes,
                      .is_regular = !(traits.data[i] & TRAIT_IRREGULAR)},
            .source = is_in_bytes ? in_bytes : in_characters,
            .left_out = left_out};
        add_branches(&rule, is_in_bytes ? *next_in_bytes++ : parsed.parsed.roots.items[i]);
    }
    programs_add_tables(&set->programs);
    return set;
}

static void rule_tree_free(struct rule_tree *rules) {
    tree_free(&rules->tree);
    free(rules->parsed.roots.items);
}

void rule_set_free(struct rule_set *set) {
    if (set) {
        programs_free(&set->programs);
        rule_tree_free(&set->in_characters);
        rule_tree_free(&set->in_bytes);
        free(set->rules.items);
        free(set->branches.items);
        free(set->texts.items);
        free(set);
    }
}

node_id rule_tree_copy(struct tree *to, const struct rule_tree *from, node_id node) {
    const node_id before = tree_copy(to, &from->tree, from->parsed.before);
    const node_id copy = tree_copy(to, &from->tree, node);
    const node_id after = tree_copy(to, &from->tree, from->parsed.after);
    return tree_concat(to, TREE_NODES(before, copy, after));
}
