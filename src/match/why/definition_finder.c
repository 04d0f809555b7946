// A minimal DFA has forgotten which part of the pattern a state stands for. So after a failure, and
// at no cost to a good file, the pattern's outline becomes an NFA whose states each know their
// scope: the definitions around them. That NFA reads the text before the failure again.
//
// Only the end of that text is at hand. Unless that is all of it, the run starts in every state, as
// the paper's reverse lookahead does, and most of those die on the way. Of the rest, only the ones
// count that would take what was really expected. False states that still remain make the answer
// less exact, for it is the scope that all states have in common.
#include "match/why/definition_finder.h"

#include "automata/lazy.h"
#include "base/u32_sort.h"
#include "syntax/charset.h"

#include <stdlib.h>

struct definition_finder {
    struct tree tree;
    struct alphabet *alphabet;
    struct nfa *nfa;
    struct lazy *lazy;
    struct definition_names names; // each once
    struct interner scopes; // each a path of indexes into `names`, from the outermost inwards
    uint32_t *scope_of_state;
    struct u32_list every_state;   // as a subset
    struct u32_list after_newline; // what a newline makes of that

    // Scopes, while a failure is looked at.
    struct u32_list last; // of the states that took the last character
    struct u32_list next; // of those that would take the next
};

static uint32_t index_of_name(struct definition_finder *finder, struct bytes name) {
    uint32_t index = 0;
    while (index < finder->names.count && !bytes_equal(finder->names.items[index], name)) {
        index++;
    }
    if (index == finder->names.count) {
        VECTOR_PUSH(&finder->names, name);
    }
    return index;
}

// Parses an outline, and gives each of the tree's new nodes its name, which may be empty.
static node_id parse_outline(struct definition_finder *finder,
                             const struct capture_pattern *outline,
                             const struct syntax_options *syntax,
                             struct definition_names *by_node) {
    struct syntax_report report = {0};
    const node_id root =
        syntax_parse(&finder->tree, (struct pattern_list){&outline->regex, 1}, syntax, &report);
    while (by_node->count < finder->tree.nodes.count) {
        const struct node *node = tree_node(&finder->tree, (node_id)by_node->count);
        const bool is_listed =
            node->kind == NODE_GROUP && node->group.number <= outline->groups.count;
        VECTOR_PUSH(by_node,
                    is_listed ? outline->groups.items[node->group.number - 1].name : bytes_of(""));
    }
    syntax_report_free(&report);
    return report.error.text ? NODE_EMPTY : root;
}

// An outer group is listed after those inside it, and must come first here.
static void assign_scopes(struct definition_finder *finder, const struct nfa_groups *groups,
                          const struct bytes *name_of_node) {
    finder->scope_of_state = allocate_zeroed(finder->nfa->states.count, sizeof(uint32_t));
    intern(&finder->scopes, (struct u32_view){NULL, 0});
    struct u32_list path = {0};
    for (size_t i = groups->count; i-- > 0;) {
        const struct nfa_group *group = &groups->items[i];
        if (name_of_node[group->node].size == 0 || group->states.start == group->states.end) {
            continue;
        }
        path.count = 0;
        u32_append(&path,
                   interner_get(&finder->scopes, finder->scope_of_state[group->states.start]));
        u32_push(&path, index_of_name(finder, name_of_node[group->node]));
        const uint32_t scope = intern(&finder->scopes, u32_all(&path));
        for (size_t state = group->states.start; state < group->states.end; state++) {
            finder->scope_of_state[state] = scope;
        }
    }
    free(path.items);
}

static void build_nfa(struct definition_finder *finder, const struct plan *plan) {
    const struct outlines *outlines = &plan->outlines;
    struct syntax_options syntax = plan->pattern->options.syntax;
    syntax.with_groups = true;
    syntax.with_all_groups = true;
    struct definition_names by_node = {0};
    VECTOR_RESERVE(&by_node, 1);
    struct u32_list roots = {0};
    tree_init(&finder->tree, syntax.encoding);
    nfa_add_line_endings(&finder->tree);
    const struct span lists[] = {outlines->own, outlines->required};
    for (size_t list = 0; list < COUNT_OF(lists); list++) {
        for (size_t i = lists[list].start; i < lists[list].end; i++) {
            u32_push(&roots, parse_outline(finder, &outlines->items[i], &syntax, &by_node));
        }
    }
    const node_id root = tree_alternate(&finder->tree, u32_all(&roots));
    struct nfa_groups groups = {0};
    finder->alphabet = alphabet_new(&finder->tree, NO_TERMINATOR);
    finder->nfa = nfa_new_with_groups(&finder->tree, root, finder->alphabet, &groups);
    assign_scopes(finder, &groups, by_node.items);
    free(groups.items);
    free(by_node.items);
    free(roots.items);
}

struct definition_finder *definition_finder_new(const struct plan *plan, size_t memory) {
    struct definition_finder *finder = NEW(struct definition_finder);
    build_nfa(finder, plan);
    struct lazy *lazy = finder->lazy = lazy_new(finder->nfa, memory);
    u32_push(&finder->every_state, SIDE_OTHER);
    for (uint32_t state = NFA_MATCH_STATE; state < finder->nfa->states.count; state++) {
        u32_push(&finder->every_state, state);
    }
    const lazy_state anywhere = lazy_state_of(lazy, u32_all(&finder->every_state));
    u32_append(&finder->after_newline,
               lazy_subset(lazy, lazy_step(lazy, anywhere, finder->alphabet->of_code['\n'])));
    return finder;
}

void definition_finder_free(struct definition_finder *finder) {
    if (finder) {
        lazy_free(finder->lazy);
        nfa_free(finder->nfa);
        alphabet_free(finder->alphabet);
        tree_free(&finder->tree);
        interner_free(&finder->scopes);
        free(finder->names.items);
        free(finder->scope_of_state);
        free(finder->every_state.items);
        free(finder->after_newline.items);
        free(finder->last.items);
        free(finder->next.items);
        free(finder);
    }
}

// The state to start from, and the offset. Few states take a newline, so that is the best place.
static lazy_state begin_run(struct definition_finder *finder, struct preceding_text before,
                            size_t *at) {
    struct lazy *lazy = finder->lazy;
    lazy_make_room(lazy, LAZY_DEAD);
    *at = 0;
    if (before.is_all) {
        return lazy_start(lazy, SIDE_EDGE);
    }
    const size_t newline = bytes_find(before.text, 0, '\n');
    if (newline < before.text.size) {
        *at = newline + 1;
        return lazy_state_of(lazy, u32_all(&finder->after_newline));
    }
    while (*at < before.text.size && utf8_is_continuation(before.text.data[*at])) {
        ++*at;
    }
    return lazy_state_of(lazy, u32_all(&finder->every_state));
}

// The NFA states of kind NFA_SYMBOL that a state leads to before a symbol of this side.
static struct u32_view states_before(struct lazy *lazy, lazy_state state, unsigned side) {
    const struct u32_view subset = lazy_subset(lazy, state);
    stepper_close(&lazy->stepper, subset_states(subset), false, subset.items[0], side);
    return u32_all(&lazy->stepper.symbol_states);
}

static void note_last_scopes(struct definition_finder *finder, lazy_state state, uint32_t symbol) {
    const struct u32_view states =
        states_before(finder->lazy, state, finder->alphabet->sides[symbol]);
    for (size_t i = 0; i < states.count; i++) {
        const uint32_t set = finder->nfa->states.items[states.items[i]].value;
        if (alphabet_in_set(finder->alphabet, set, symbol)) {
            u32_push(&finder->last, finder->scope_of_state[states.items[i]]);
        }
    }
}

static lazy_state read_again(struct definition_finder *finder, struct preceding_text before) {
    size_t at = 0;
    lazy_state state = begin_run(finder, before, &at);
    while (at < before.text.size && state != LAZY_DEAD) {
        const uint32_t symbol = alphabet_read(finder->alphabet, before.text, &at);
        if (at == before.text.size) {
            note_last_scopes(finder, state, symbol);
        }
        state = lazy_advance(finder->lazy, state, symbol);
    }
    return state;
}

enum agreement {
    NONE_IS_EXPECTED,
    SOME_ARE_EXPECTED, // an assertion, a lookaround or another term may have ruled out the others
    ALL_ARE_EXPECTED
};

// A set may have the surrogates, which are never expected.
static enum agreement agreement_of(struct u32_view set, const struct expected *expected) {
    const struct u32_view codes = u32_all(&expected->codes);
    bool has_some = false;
    bool has_all = true;
    for (size_t i = 0; i < set.count && (has_all || !has_some); i += 2) {
        const struct code_range range = {set.items[i], set.items[i + 1]};
        has_all &= charset_covers(
                       codes, (struct code_range){range.first, MIN(range.end, FIRST_SURROGATE)}) &&
                   charset_covers(
                       codes, (struct code_range){MAX(range.first, END_OF_SURROGATES), range.end});
        has_some |= charset_meets(codes, range);
    }
    if (!has_some) {
        return NONE_IS_EXPECTED;
    }
    return has_all ? ALL_ARE_EXPECTED : SOME_ARE_EXPECTED;
}

// Takes the states whose characters agree best with those that were expected.
static void note_next_scopes(struct definition_finder *finder, lazy_state state,
                             const struct expected *expected) {
    const unsigned sides = (finder->tree.sides | ON(SIDE_OTHER)) & ~ON(SIDE_EDGE);
    enum agreement best = SOME_ARE_EXPECTED;
    for (unsigned side = 0; side < SIDE_COUNT; side++) {
        const struct u32_view states =
            sides & ON(side) ? states_before(finder->lazy, state, side) : (struct u32_view){0};
        for (size_t i = 0; i < states.count; i++) {
            const uint32_t set = finder->nfa->states.items[states.items[i]].value;
            const enum agreement agreement =
                agreement_of(interner_get(&finder->tree.sets, set), expected);
            if (agreement > best) {
                best = agreement;
                finder->next.count = 0;
            }
            if (agreement == best) {
                u32_push(&finder->next, finder->scope_of_state[states.items[i]]);
            }
        }
    }
}

static size_t shared_length(struct u32_view a, struct u32_view b) {
    size_t length = 0;
    while (length < a.count && length < b.count && a.items[length] == b.items[length]) {
        length++;
    }
    return length;
}

// The deepest scope that is in line with every one that has been met.
struct common_scope {
    struct u32_view path;
    bool has_forked; // two scopes have parted at the end of the path
};

// A scope around the others does not count against them: after the 12 of "%{INT}," a comma may
// come, but the text is still in INT.
static void meet_scope(struct common_scope *common, struct u32_view path) {
    const size_t shared = shared_length(common->path, path);
    if (shared < common->path.count && shared < path.count) {
        *common = (struct common_scope){{path.items, shared}, true};
    } else if (path.count > common->path.count && !common->has_forked) {
        common->path = path;
    }
}

// Where the next character could be in either of two definitions, the one that the text is in
// already wins.
static struct u32_view choose_scope(const struct definition_finder *finder) {
    struct common_scope of_next = {0};
    struct common_scope of_both = {0};
    for (size_t i = 0; i < finder->next.count; i++) {
        const struct u32_view next = interner_get(&finder->scopes, finder->next.items[i]);
        meet_scope(&of_next, next);
        for (size_t k = 0; k < finder->last.count; k++) {
            const struct u32_view last = interner_get(&finder->scopes, finder->last.items[k]);
            meet_scope(&of_both, (struct u32_view){next.items, shared_length(next, last)});
        }
    }
    return of_both.path.count > of_next.path.count ? of_both.path : of_next.path;
}

void definition_finder_run(struct definition_finder *finder, struct preceding_text before,
                           const struct expected *expected, struct definition_names *names) {
    finder->last.count = 0;
    finder->next.count = 0;
    const lazy_state state = finder->names.count > 0 ? read_again(finder, before) : LAZY_DEAD;
    if (state == LAZY_DEAD) {
        return;
    }
    note_next_scopes(finder, state, expected);
    finder->last.count = u32_sort_unique(finder->last.items, finder->last.count);
    finder->next.count = u32_sort_unique(finder->next.items, finder->next.count);
    const struct u32_view path = choose_scope(finder);
    for (size_t i = path.count; i-- > 0;) {
        VECTOR_PUSH(names, finder->names.items[path.items[i]]);
    }
}
