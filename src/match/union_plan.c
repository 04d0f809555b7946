// The constants here are judgements.
#include "match/union_plan.h"

// What the union costs at best, in nanoseconds a byte. Spans are timed with their output. Rules
// with unbounded gaps multiply each other's states, so there the split must be slower to be worth a
// try.
static const double best_costs[] = {[TASK_FIND_LINES] = 1.5, [TASK_FIND_SPANS] = 6};
#define MULTIPLIER_FOR_GAPS 4
// A large union does not stay in the cache, so this is added for each child in the rules' tree. But
// where keys cost more than so many nanoseconds a byte, the text is mostly a few common ones.
#define COST_PER_CHILD 8e-6
#define COST_OF_COMMON_KEYS 10
// Rounds are short and uneven, so the union is ahead only if it takes less than this share.
#define SHARE_IF_AHEAD 0.75
// Keys that are estimated to cost less than this work well, however slow the machine is.
#define COST_OF_RARE_KEYS 0.5
// The share of what the union could save that may be lost in trying it.
#define SHARE_FOR_TRY 0.25
// The allowed loss is scaled by the union's speed over the split's, taken to be at least this.
#define LEAST_RELATIVE_SPEED 0.5
// A lazy DFA is slow until it has its states. This share of the input must suffice for that.
#define SHARE_FOR_WARMING_UP 0.1
// Parsing the rules again and building their NFA, for each node of their tree that is a child.
#define NANOSECONDS_PER_CHILD 100.0

#define NANOSECONDS_PER_ROUND 5e5
#define FEWEST_ROUNDS 2
// The input may change its kind, so the split is timed again after so many times its last round.
#define ROUNDS_WITHOUT_SPLIT 64
#define SMALLEST_SLICE KIB
#define LARGEST_SLICE (16 * MIB)

void union_plan_init(struct union_plan *plan, const struct rule_set *set, enum union_task task) {
    const double children = (double)set->in_characters.tree.children.count;
    *plan = (struct union_plan){.best_cost = best_costs[task] *
                                             (set->has_unbounded ? MULTIPLIER_FOR_GAPS : 1),
                                .cost_of_size = children * COST_PER_CHILD,
                                .build_cost = children * NANOSECONDS_PER_CHILD,
                                .slice = SMALLEST_SLICE};
}

// The best of the last rounds, because the others may have built tables.
static double cost_of(const struct timed_rounds *rounds) {
    double least = rounds->costs[0];
    for (size_t i = 1; i < MIN(rounds->count, COUNT_OF(rounds->costs)); i++) {
        least = MIN(least, rounds->costs[i]);
    }
    return least;
}

static bool is_measured(const struct timed_rounds *rounds) {
    return rounds->count >= FEWEST_ROUNDS;
}

static bool is_worth_trying(const struct union_plan *plan) {
    if (!plan->has_groups && plan->cost_of_keys < COST_OF_RARE_KEYS) {
        return false;
    }
    const double split_cost = cost_of(&plan->of_split);
    const double bytes = (double)MAX(plan->bytes_expected, plan->bytes_seen);
    const double best_cost =
        plan->best_cost + (plan->cost_of_keys > COST_OF_COMMON_KEYS ? 0 : plan->cost_of_size);
    const double allowed_loss = (split_cost - best_cost) * bytes * SHARE_FOR_TRY;
    if (!is_measured(&plan->of_union)) {
        return plan->build_cost + plan->loss < allowed_loss;
    }
    const double relative_speed = MAX(split_cost / cost_of(&plan->of_union), LEAST_RELATIVE_SPEED);
    return plan->loss < allowed_loss * relative_speed &&
           (double)plan->bytes_behind < bytes * SHARE_FOR_WARMING_UP;
}

bool union_plan_is_ahead(const struct union_plan *plan) {
    return is_measured(&plan->of_union) &&
           cost_of(&plan->of_union) < cost_of(&plan->of_split) * SHARE_IF_AHEAD;
}

size_t union_plan_next_slice(const struct union_plan *plan) {
    const double longest_without_split = ROUNDS_WITHOUT_SPLIT * plan->of_split.last_nanoseconds;
    if (!is_measured(&plan->of_split) || plan->since_split_ran > longest_without_split) {
        return 0;
    }
    return union_plan_is_ahead(plan) || is_worth_trying(plan) ? plan->slice : 0;
}

// Returns whether that has ended a round.
static bool add_to_round(struct timed_rounds *rounds, size_t bytes, double nanoseconds) {
    rounds->bytes += bytes;
    rounds->nanoseconds += nanoseconds;
    if (rounds->nanoseconds < NANOSECONDS_PER_ROUND || rounds->bytes == 0) {
        return false;
    }
    rounds->costs[rounds->count++ % COUNT_OF(rounds->costs)] =
        rounds->nanoseconds / (double)rounds->bytes;
    rounds->last_nanoseconds = rounds->nanoseconds;
    rounds->bytes = 0;
    rounds->nanoseconds = 0;
    return true;
}

void union_plan_note_split(struct union_plan *plan, size_t bytes, double nanoseconds) {
    plan->bytes_seen += bytes;
    if (add_to_round(&plan->of_split, bytes, nanoseconds)) {
        plan->since_split_ran = 0;
    }
}

void union_plan_note_union(struct union_plan *plan, size_t bytes, double nanoseconds) {
    plan->bytes_seen += bytes;
    plan->since_split_ran += nanoseconds;
    plan->loss += nanoseconds - (double)bytes * cost_of(&plan->of_split);
    add_to_round(&plan->of_union, bytes, nanoseconds);
    plan->bytes_behind = union_plan_is_ahead(plan) ? 0 : plan->bytes_behind + bytes;
    if (nanoseconds > 4 * NANOSECONDS_PER_ROUND) {
        plan->slice = MAX(plan->slice / 2, SMALLEST_SLICE);
    } else if (nanoseconds < NANOSECONDS_PER_ROUND && bytes >= plan->slice) {
        plan->slice = MIN(2 * plan->slice, LARGEST_SLICE);
    }
}
