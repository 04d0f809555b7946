#include "automata/item_step.h"

#include <stdlib.h>

// The size of a list or an item, and then its negation or its state.
#define HEADER 2

// The conditions of an item are known by their identity in `sets`, or are one of these.
#define NO_CONDITIONS 0U
#define FAILED UINT32_MAX
#define NOT_KNOWN (UINT32_MAX - 1)

// An item is compared with so many before it, to see whether one of those makes it redundant.
#define MOST_COMPARED 32
// Choices between lookaheads multiply the items. The parser refuses what it can foresee of that.
#define MOST_ITEMS ((size_t)1 << 22)

struct item {
    uint32_t state;
    uint32_t conditions;
    uint32_t empty_rounds; // of the loops around it, how many began their round at this position
    bool took_symbol;
    struct item_origin origin;
    struct u32_view spelling; // of the conditions, while a list is being written
};

struct items {
    VECTOR_OF(struct item);
};

// What a step has found out about a lookaround.
struct lookaround_step {
    uint32_t conditions;    // under which it holds before the symbol, or NOT_KNOWN
    struct u32_view before; // a lookbehind's list in the subset
    struct u32_list after;
};

// Lists are stepped inside one another, so `stack` and `found` have a part for each that is open.
struct item_stepper {
    const struct nfa *nfa;
    unsigned before;
    uint32_t symbol;
    size_t work;
    struct lookaround_step *lookarounds;

    struct interner sets;    // of conditions: lists, sorted and end to end
    struct u32_list stepped; // by set: what the symbol makes of it, or NOT_KNOWN
    uint64_t walk;           // counts the times that a list has been gone through
    uint64_t *visits;        // by state: the last walk in which it came up without conditions
    struct interner other_visits;
    struct items stack;
    struct items found;
    struct u32_list spelling;
    struct {
        VECTOR_OF(struct item_origin);
    } origins;
};

static size_t step_list(struct item_stepper *stepper, struct u32_view list, uint32_t start);

struct item_stepper *item_stepper_new(const struct nfa *nfa) {
    struct item_stepper *stepper = NEW(struct item_stepper);
    stepper->nfa = nfa;
    stepper->lookarounds = allocate_zeroed(nfa->lookarounds.count, sizeof *stepper->lookarounds);
    stepper->visits = allocate_zeroed(nfa->states.count, sizeof *stepper->visits);
    VECTOR_RESERVE(&stepper->found, 1);
    return stepper;
}

void item_stepper_free(struct item_stepper *stepper) {
    if (!stepper) {
        return;
    }
    for (size_t i = 0; i < stepper->nfa->lookarounds.count; i++) {
        free(stepper->lookarounds[i].after.items);
    }
    free(stepper->lookarounds);
    interner_free(&stepper->sets);
    interner_free(&stepper->other_visits);
    free(stepper->stepped.items);
    free(stepper->visits);
    free(stepper->stack.items);
    free(stepper->found.items);
    free(stepper->spelling.items);
    free(stepper->origins.items);
    free(stepper);
}

// Takes a list or an item off the front of a row of them. An empty row gives an empty list.
static struct u32_view take_first(struct u32_view *row) {
    static const uint32_t empty[HEADER] = {HEADER, false};
    if (row->count == 0) {
        return (struct u32_view){empty, HEADER};
    }
    const struct u32_view first = {row->items, row->items[0]};
    *row = (struct u32_view){row->items + first.count, row->count - first.count};
    return first;
}

static struct u32_view contents_of(struct u32_view list_or_item) {
    return (struct u32_view){list_or_item.items + HEADER, list_or_item.count - HEADER};
}

// The shorter comes first.
static int compare_spellings(struct u32_view a, struct u32_view b) {
    if (a.count != b.count) {
        return a.count < b.count ? -1 : 1;
    }
    return a.count == 0 ? 0 : memcmp(a.items, b.items, a.count * sizeof *a.items);
}

// Compares the first conditions of two sets. A set that is empty comes last.
static int compare_firsts(struct u32_view a, struct u32_view b) {
    if (a.count == 0 || b.count == 0) {
        return a.count == 0 ? 1 : -1;
    }
    return compare_spellings(take_first(&a), take_first(&b));
}

// The set of the conditions of both sets.
static uint32_t both(struct item_stepper *stepper, uint32_t first, uint32_t second) {
    if (first == FAILED || second == FAILED || first == NO_CONDITIONS || second == NO_CONDITIONS) {
        return MAX(first, second);
    }
    struct u32_view a = interner_get(&stepper->sets, first);
    struct u32_view b = interner_get(&stepper->sets, second);
    stepper->spelling.count = 0;
    while (a.count > 0 || b.count > 0) {
        const int order = compare_firsts(a, b);
        if (order == 0) {
            take_first(&b);
        }
        u32_append(&stepper->spelling, take_first(order <= 0 ? &a : &b));
    }
    return intern(&stepper->sets, u32_all(&stepper->spelling));
}

static bool includes(struct u32_view set, struct u32_view part) {
    while (part.count > 0 && set.count >= part.count) {
        if (compare_firsts(set, part) == 0) {
            take_first(&part);
        }
        take_first(&set);
    }
    return part.count == 0;
}

// Whether the item has not come up before in this walk, with the same conditions or with none.
static bool visit(struct item_stepper *stepper, uint64_t walk, const struct item *item) {
    if (item->empty_rounds == 0 && stepper->visits[item->state] == walk) {
        return false;
    }
    if (item->empty_rounds == 0 && item->conditions == NO_CONDITIONS) {
        stepper->visits[item->state] = walk;
        return true;
    }
    const uint32_t known = interner_count(&stepper->other_visits);
    if (known > MOST_ITEMS) {
        out_of_memory();
    }
    return intern(&stepper->other_visits, U32_VIEW((uint32_t)walk, item->state, item->conditions,
                                                   item->empty_rounds)) == known;
}

static int compare_items(const void *left, const void *right) {
    const struct item *a = left;
    const struct item *b = right;
    if (a->state != b->state) {
        return a->state < b->state ? -1 : 1;
    }
    return compare_spellings(a->spelling, b->spelling);
}

// Whether one of the last items has the same state, and needs only some of this one's conditions.
static bool is_redundant(const struct item *item, const struct item *earlier, size_t count) {
    for (size_t i = count - MIN(count, MOST_COMPARED); i < count; i++) {
        if (earlier[i].state == item->state && includes(item->spelling, earlier[i].spelling)) {
            return true;
        }
    }
    return false;
}

// Spells the found items from `first` on as a list. Leaves in `found` those that it has kept.
static void write_list(struct item_stepper *stepper, size_t first, bool is_negated,
                       bool keeps_order, struct u32_list *out) {
    struct item *items = stepper->found.items + first;
    const size_t count = stepper->found.count - first;
    for (size_t i = 0; i < count; i++) {
        items[i].spelling = interner_get(&stepper->sets, items[i].conditions);
    }
    if (!keeps_order) {
        qsort(items, count, sizeof *items, compare_items);
    }
    const size_t start = out->count;
    u32_append(out, U32_VIEW(0, is_negated));
    const uint64_t walk = ++stepper->walk;
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        const struct item item = items[i];
        const bool is_new = visit(stepper, walk, &item);
        if (is_new && (item.conditions == NO_CONDITIONS || !is_redundant(&item, items, kept))) {
            items[kept++] = item;
            u32_append(out, U32_VIEW((uint32_t)item.spelling.count + HEADER, item.state));
            u32_append(out, item.spelling);
        }
    }
    out->items[start] = (uint32_t)(out->count - start);
    stepper->found.count = first + kept;
    stepper->work += count + out->count - start;
}

// Takes the found items from `first` on, which are those of a lookaround's body, and gives the set
// of the one condition that they make. That may be decided already.
static uint32_t take_condition(struct item_stepper *stepper, size_t first, bool is_negated) {
    bool has_matched = false;
    for (size_t i = first; i < stepper->found.count; i++) {
        const struct item *item = &stepper->found.items[i];
        has_matched |= item->state == stepper->nfa->ended && item->conditions == NO_CONDITIONS;
    }
    uint32_t set = has_matched == is_negated ? FAILED : NO_CONDITIONS;
    if (!has_matched && stepper->found.count > first) {
        stepper->spelling.count = 0;
        write_list(stepper, first, is_negated, false, &stepper->spelling);
        set = intern(&stepper->sets, u32_all(&stepper->spelling));
    }
    stepper->found.count = first;
    return set;
}

// What the symbol makes of an item's conditions. Many items have the same ones.
static uint32_t step_conditions(struct item_stepper *stepper, struct u32_view conditions) {
    if (conditions.count == 0) {
        return NO_CONDITIONS;
    }
    const uint32_t before = intern(&stepper->sets, conditions);
    while (stepper->stepped.count <= before) {
        u32_push(&stepper->stepped, NOT_KNOWN);
    }
    if (stepper->stepped.items[before] == NOT_KNOWN) {
        uint32_t after = NO_CONDITIONS;
        while (conditions.count > 0 && after != FAILED) {
            const struct u32_view list = take_first(&conditions);
            const size_t first = step_list(stepper, list, NFA_FAIL_STATE);
            after = both(stepper, after, take_condition(stepper, first, list.items[1]));
        }
        stepper->stepped.items[before] = after;
    }
    return stepper->stepped.items[before];
}

// Moves the found items from `first` on that took the symbol behind those that did not, and returns
// where they start.
static size_t put_takers_last(struct items *found, size_t first) {
    for (size_t i = first; i < found->count; i++) {
        const struct item item = found->items[i];
        if (!item.took_symbol) {
            found->items[i] = found->items[first];
            found->items[first++] = item;
        }
    }
    return first;
}

// The conditions under which a lookaround holds before the symbol.
static uint32_t step_lookaround(struct item_stepper *stepper, uint32_t index) {
    const struct nfa_lookaround *lookaround = &stepper->nfa->lookarounds.items[index];
    struct lookaround_step *step = &stepper->lookarounds[index];
    if (step->conditions != NOT_KNOWN) {
        return step->conditions;
    }
    const size_t first = step_list(stepper, step->before, lookaround->start);
    if (lookaround->is_behind) {
        const size_t takers = put_takers_last(&stepper->found, first);
        step->after.count = 0;
        write_list(stepper, takers, false, false, &step->after);
        stepper->found.count = takers;
    }
    step->conditions = take_condition(stepper, first, lookaround->node.is_negated);
    return step->conditions;
}

// Moves an item along the empty move that Perl prefers, and leaves any other on the stack. Returns
// false if there is none: the item has then been found, or has failed.
static bool move_item(struct item_stepper *stepper, struct item *item) {
    const struct nfa *nfa = stepper->nfa;
    const struct nfa_state *state = &nfa->states.items[item->state];
    const unsigned after = nfa->alphabet->sides[stepper->symbol];
    const uint32_t here = item->state;
    item->state = state->next;
    switch (state->kind) {
    case NFA_FAIL:
        return false;
    case NFA_SPLIT:
        VECTOR_PUSH(&stepper->stack, *item);
        item->state = state->value;
        return true;
    case NFA_ASSERT:
        return assertion_holds(nfa->assertions.items[state->value], stepper->before, after);
    case NFA_LOOKAROUND:
        item->conditions = both(stepper, item->conditions, step_lookaround(stepper, state->value));
        return item->conditions != FAILED;
    case NFA_NEW_START:
        item->origin.moves_start = true;
        return true;
    case NFA_BEGIN_ROUND:
        item->empty_rounds++;
        return true;
    case NFA_END_ROUND:
        if (item->empty_rounds > 0) {
            item->empty_rounds--;
            item->state = state->value;
        }
        return true;
    case NFA_SYMBOL:
        item->took_symbol = alphabet_in_set(nfa->alphabet, state->value, stepper->symbol);
        if (!item->took_symbol || !nfa_is_live(nfa, state->next, after)) {
            return false;
        }
        break;
    default:
        item->state = here;
    }
    item->empty_rounds = 0;
    VECTOR_PUSH(&stepper->found, *item);
    return false;
}

static void follow(struct item_stepper *stepper, uint64_t walk, struct item item) {
    const size_t floor = stepper->stack.count;
    VECTOR_PUSH(&stepper->stack, item);
    while (stepper->stack.count > floor) {
        item = stepper->stack.items[--stepper->stack.count];
        while (visit(stepper, walk, &item)) {
            stepper->work++;
            if (!move_item(stepper, &item)) {
                break;
            }
        }
    }
}

// Adds to `found`, in Perl's order, what the symbol makes of a list and then of a start: the items
// that take it, and those that end before it. Returns the index of the first.
static size_t step_list(struct item_stepper *stepper, struct u32_view list, uint32_t start) {
    const size_t first = stepper->found.count;
    const uint64_t walk = ++stepper->walk;
    struct u32_view rest = contents_of(list);
    for (uint32_t source = 0; rest.count > 0; source++) {
        const struct u32_view item = take_first(&rest);
        const uint32_t conditions = step_conditions(stepper, contents_of(item));
        if (conditions != FAILED) {
            follow(stepper, walk,
                   (struct item){
                       .state = item.items[1], .conditions = conditions, .origin.source = source});
        }
    }
    follow(stepper, walk, (struct item){.state = start, .origin.source = FROM_START});
    return first;
}

static void begin_step(struct item_stepper *stepper, struct u32_view lookbehinds) {
    const struct nfa *nfa = stepper->nfa;
    interner_clear(&stepper->sets);
    interner_clear(&stepper->other_visits);
    intern(&stepper->sets, (struct u32_view){NULL, 0});
    stepper->stepped.count = 0;
    stepper->found.count = 0;
    stepper->work = nfa->lookarounds.count;
    for (size_t i = 0; i < nfa->lookarounds.count; i++) {
        struct u32_view none = {NULL, 0};
        stepper->lookarounds[i].conditions = NOT_KNOWN;
        stepper->lookarounds[i].before =
            take_first(nfa->lookarounds.items[i].is_behind ? &lookbehinds : &none);
    }
}

// Takes the matches out of the pattern's found items. One with open conditions stays, if a match
// may end anywhere.
static void take_matches(struct item_stepper *stepper, struct item_result *result) {
    const struct nfa *nfa = stepper->nfa;
    const bool matches_wait = nfa->goal == GOAL_CONTAINS || nfa->goal == GOAL_PERL;
    size_t kept = 0;
    for (size_t i = 0; i < stepper->found.count && !(matches_wait && result->has_match); i++) {
        struct item item = stepper->found.items[i];
        item.origin.ends_match = !item.took_symbol && item.state == NFA_MATCH_STATE;
        if (item.took_symbol) {
            stepper->found.items[kept++] = item;
        } else if (item.state == NFA_TRIMMED_STATE) {
            result->is_trimmed = true;
        } else if (item.conditions == NO_CONDITIONS || nfa->goal == GOAL_STARTS) {
            result->has_match = true;
            result->match = item.origin;
        } else if (matches_wait) {
            item.state = nfa->ended;
            stepper->found.items[kept++] = item;
            result->has_ended_items = true;
        }
    }
    stepper->found.count = kept;
}

static void list_origins(struct item_stepper *stepper, struct item_result *result) {
    stepper->origins.count = 0;
    for (size_t i = 0; i < stepper->found.count; i++) {
        VECTOR_PUSH(&stepper->origins, stepper->found.items[i].origin);
    }
    result->count = stepper->origins.count;
    result->origins = stepper->origins.items;
}

void item_subset_begin(const struct nfa *nfa, enum side before, uint32_t state,
                       struct u32_list *subset) {
    subset->count = 0;
    u32_push(subset, nfa->liveness ? before : SIDE_OTHER);
    if (state != NFA_FAIL_STATE) {
        u32_append(subset, U32_VIEW(2 * HEADER, false, HEADER, state));
    }
}

struct item_result item_step(struct item_stepper *stepper, struct u32_view subset,
                             struct item_move move, struct u32_list *next) {
    const struct nfa *nfa = stepper->nfa;
    struct u32_view lists = {subset.items + 1, subset.count - 1};
    const struct u32_view of_pattern = take_first(&lists);
    stepper->before = subset.items[0];
    stepper->symbol = move.symbol;
    begin_step(stepper, lists);

    struct item_result result = {0};
    step_list(stepper, of_pattern, move.with_start ? nfa->start : NFA_FAIL_STATE);
    take_matches(stepper, &result);
    if (move.added_state != NFA_FAIL_STATE) {
        VECTOR_PUSH(&stepper->found, ((struct item){.state = move.added_state}));
    }
    const enum side side = nfa->alphabet->sides[move.symbol];
    item_subset_begin(nfa, side, NFA_FAIL_STATE, next);
    // Under GOAL_PERL, the lookbehinds also run before the pattern has been started.
    if (stepper->found.count > 0 || nfa_may_start_later(nfa, side) || nfa->goal == GOAL_PERL) {
        write_list(stepper, 0, false, nfa->goal == GOAL_PERL, next);
        list_origins(stepper, &result);
        for (uint32_t i = 0; i < nfa->lookarounds.count; i++) {
            if (nfa->lookarounds.items[i].is_behind) {
                step_lookaround(stepper, i);
                u32_append(next, u32_all(&stepper->lookarounds[i].after));
            }
        }
    }
    result.work = stepper->work;
    return result;
}
