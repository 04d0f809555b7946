// The DFAs are joined one at a time, from the smallest up, for as long as the product is cheaper to
// run than its two operands. A DFA that does not join starts the next product.
#include "match/stream/joint_dfa.h"

#include <stdlib.h>

// The pairs of states are looked up in a table of this many entries at most, and the product has at
// most so many transitions.
#define MOST_PAIRS (4 * MIB)
#define MOST_TRANSITIONS (2 * MIB)

// The DFAs that have been joined so far. Of a single one, `joint.prepared` is NULL.
struct growing_joint {
    struct joint_dfa joint;
    const struct prepared_dfa *prepared;
    double cost; // a byte
};

struct request {
    const struct plan *plan;
    const struct stream *streams;
    struct bytes sample;
    uint64_t bytes;
};

struct product {
    const struct prepared_dfa *operands[2];
    uint32_t *state_of_pair; // or zero
    struct u32_list pairs;   // by state
};

static uint32_t state_of(struct product *product, uint32_t first, uint32_t second) {
    if (prepared_dfa_has_failed(product->operands[0], first) ||
        prepared_dfa_has_failed(product->operands[1], second)) {
        return JOINT_ERROR_STATE;
    }
    uint32_t *state =
        &product->state_of_pair[(size_t)first * product->operands[1]->dfa->states + second];
    if (*state == JOINT_ERROR_STATE) {
        *state = (uint32_t)product->pairs.count / 2;
        u32_append(&product->pairs, U32_VIEW(first, second));
    }
    return *state;
}

// Gives the DFA the classes of bytes that tell apart all that either operand does, and lists a byte
// of each.
static void join_classes(const struct dfa *a, const struct dfa *b, struct dfa *dfa,
                         uint8_t bytes[256]) {
    for (unsigned byte = 0; byte < 256; byte++) {
        uint32_t column = 0;
        while (column < dfa->width && (a->class_of[bytes[column]] != a->class_of[byte] ||
                                       b->class_of[bytes[column]] != b->class_of[byte])) {
            column++;
        }
        if (column == dfa->width) {
            bytes[dfa->width++] = (uint8_t)byte;
        }
        dfa->class_of[byte] = (uint8_t)column;
    }
}

// Returns NULL if there would be too many transitions. Adds those that it makes to *spent.
static struct dfa *explore(struct product *product, size_t most_transitions, size_t *spent) {
    const struct dfa *a = product->operands[0]->dfa;
    const struct dfa *b = product->operands[1]->dfa;
    struct dfa *dfa = NEW(struct dfa);
    uint8_t bytes[256] = {0};
    join_classes(a, b, dfa, bytes);
    struct u32_list next = {0};
    u32_append(&product->pairs, U32_VIEW(0, 0)); // for the error state, which has no pair
    for (uint32_t column = 0; column < dfa->width; column++) {
        u32_push(&next, JOINT_ERROR_STATE);
    }
    dfa->start = state_of(product, a->start, b->start);
    for (dfa->states = 1; dfa->states < product->pairs.count / 2 && next.count <= most_transitions;
         dfa->states++) {
        const uint32_t first = product->pairs.items[2 * dfa->states];
        const uint32_t second = product->pairs.items[2 * dfa->states + 1];
        for (uint32_t column = 0; column < dfa->width; column++) {
            u32_push(&next, state_of(product, dfa_next(a, first, a->class_of[bytes[column]]),
                                     dfa_next(b, second, b->class_of[bytes[column]])));
        }
    }
    *spent += next.count;
    dfa->next = next.items;
    // Verdicts are left to the checks. Here they only tell the error state from other settled ones.
    dfa->verdicts = memset(allocate(dfa->states, 1), VERDICT_ACCEPT, dfa->states);
    dfa->verdicts[JOINT_ERROR_STATE] = VERDICT_REJECT;
    if (dfa->states < product->pairs.count / 2) {
        dfa_free(dfa);
        return NULL;
    }
    return dfa;
}

static double cost_on_sample(const struct request *request, const struct prepared_dfa *prepared) {
    struct speculator *speculator =
        speculator_new(prepared, request->plan->tuning.lookahead, plan_lookahead_memory(1));
    const double cost = speculator_cost(speculator, request->sample);
    speculator_free(speculator);
    return cost;
}

static struct growing_joint joint_of_one(const struct request *request, uint32_t term) {
    struct growing_joint growing = {.prepared = request->streams[term].prepared};
    growing.cost = cost_on_sample(request, growing.prepared);
    u32_push(&growing.joint.terms, term);
    for (uint32_t state = 0; state < growing.prepared->dfa->states; state++) {
        u32_push(&growing.joint.tuples, state);
    }
    return growing;
}

static void joint_dfa_free(struct joint_dfa *joint) {
    prepared_dfa_free(joint->prepared);
    free(joint->terms.items);
    free(joint->tuples.items);
}

static void list_tuples(struct joint_dfa *joint, const struct growing_joint *a,
                        const struct growing_joint *b, struct u32_view pairs) {
    const struct joint_dfa *operands[] = {&a->joint, &b->joint};
    u32_append(&joint->terms, u32_all(&a->joint.terms));
    u32_append(&joint->terms, u32_all(&b->joint.terms));
    for (size_t i = 0; i < pairs.count; i++) {
        const struct joint_dfa *operand = operands[i % 2];
        u32_append(&joint->tuples, (struct u32_view){joint_dfa_tuple(operand, pairs.items[i]),
                                                     operand->terms.count});
    }
}

// Replaces the growing joint by its product with the other, if that is within the budget and is
// cheaper. Takes what it spends off the budget, which counts transitions.
static bool try_to_join(const struct request *request, struct growing_joint *growing,
                        const struct growing_joint *other, size_t *budget) {
    const size_t pairs = (size_t)growing->prepared->dfa->states * other->prepared->dfa->states;
    const struct dfa *larger = other->prepared->dfa;
    const size_t most_transitions = MIN(*budget, MOST_TRANSITIONS);
    if (pairs > MOST_PAIRS || (size_t)larger->states * larger->width > most_transitions) {
        return false;
    }
    struct product product = {.operands = {growing->prepared, other->prepared},
                              .state_of_pair = allocate_zeroed(pairs, sizeof(uint32_t))};
    size_t spent = 0;
    struct dfa *dfa = explore(&product, most_transitions, &spent);
    *budget -= MIN(*budget, spent);
    struct growing_joint joined = {0};
    if (dfa) {
        joined.prepared = joined.joint.prepared =
            prepared_dfa_new(dfa, dfa->states, plan_kernel(request->plan, dfa->states, dfa->width));
        joined.cost = cost_on_sample(request, joined.prepared);
    }
    const bool pays = dfa && stream_plan_joins(joined.cost, growing->cost, other->cost);
    if (pays) {
        list_tuples(&joined.joint, growing, other, u32_all(&product.pairs));
        joint_dfa_free(&growing->joint);
        *growing = joined;
    } else {
        joint_dfa_free(&joined.joint);
    }
    free(product.state_of_pair);
    free(product.pairs.items);
    return pays;
}

static void finish_joint(struct joint_dfas *joints, struct growing_joint *growing) {
    if (growing->joint.prepared) {
        VECTOR_PUSH(joints, growing->joint);
    } else {
        joint_dfa_free(&growing->joint);
    }
}

static void *make_joints(const void *argument) {
    const struct request *request = argument;
    struct u32_list by_size = {0}; // pairs: a DFA's states, and its term
    for (uint32_t term = 0; term < plan_term_count(request->plan); term++) {
        if (request->streams[term].prepared) {
            u32_append(&by_size, U32_VIEW(request->streams[term].prepared->dfa->states, term));
        }
    }
    struct joint_dfas *joints = NEW(struct joint_dfas);
    if (by_size.count > 0) {
        qsort(by_size.items, by_size.count / 2, 2 * sizeof *by_size.items, u32_compare);
        size_t budget = stream_plan_joint_transitions(request->bytes, by_size.count / 2);
        struct growing_joint growing = joint_of_one(request, by_size.items[1]);
        for (size_t i = 3; i < by_size.count; i += 2) {
            struct growing_joint next = joint_of_one(request, by_size.items[i]);
            if (try_to_join(request, &growing, &next, &budget)) {
                joint_dfa_free(&next.joint);
            } else {
                finish_joint(joints, &growing);
                growing = next;
            }
        }
        finish_joint(joints, &growing);
    }
    free(by_size.items);
    return joints;
}

static void free_joints(void *value) {
    struct joint_dfas *joints = value;
    for (size_t i = 0; i < joints->count; i++) {
        joint_dfa_free(&joints->items[i]);
    }
    free(joints->items);
    free(joints);
}

const struct joint_dfas *joint_dfas_of(struct plan *plan, const struct stream *streams,
                                       struct bytes sample) {
    if (plan_term_count(plan) == 1) {
        return NULL;
    }
    const struct request request = {plan, streams, sample, plan_stream_bytes(plan)};
    if (!stream_plan_tries_joints(plan, request.bytes)) {
        return NULL;
    }
    return once_get(plan->joints, make_joints, &request, free_joints);
}
