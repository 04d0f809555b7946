// The constants here are judgements. The measured costs are in costs.h.
#include "match/rules/key_choice.h"

#include "match/costs.h"
#include "match/rules/cover.h"

#include <stdlib.h>

#define DRAWN_BRANCHES 24
// The shapes with gaps that are weighed for one pass.
#define MOST_GAPPED_SHAPES 16
#define FEWEST_GAPPED_PLACES 3
// A branch without keys shares a DFA with others. Its share, in nanoseconds a byte, is the least
// price, or the price of its NFA states if that is more: a large one may not get a DFA at all.
#define LEAST_PRICE_WITHOUT_KEYS 0.08F
#define PRICE_OF_NFA_STATE 0.002F
// Telling which branch of a group has matched takes a run of the lazy DFA too.
#define LEAST_PRICE_IF_NAMED 0.16F
// Building a branch into a group's automata, which counts where there may be thousands.
#define NANOSECONDS_TO_GROUP 3e5F
// What all branches without keys count for at first, and how that grows: see best_offer.
#define PRICE_OF_FEW_PASSES 4.0F
#define SAVING_GROWTH 8
// The price of having any group at all, in nanoseconds a byte.
#define PRICE_OF_FIRST_GROUP 0.35F
// A branch keeps its keys unless they cost more than this many nanoseconds over the whole input,
// which is a few times what looking for better ones takes. But an input may be longer than it
// seems.
#define NEGLIGIBLE_NANOSECONDS 2000.0F
#define MOST_NEGLIGIBLE_COST 1e-3F

// What a try at better keys for a branch takes, and how many tries are judged together.
#define NANOSECONDS_PER_TRY 400.0F
#define TRIES_PER_BATCH 512

// Choosing new keys for a branch, in nanoseconds a byte of a typical input.
#define PRICE_OF_MOVING 2e-5F

// A smaller input gets the passes of open_usual_passes.
#define LEAST_BYTES_FOR_OFFERS (256 * KIB)
// More branches would crowd the short grams of those passes.
#define MOST_BRANCHES_FOR_USUAL_PASSES 4096

#define SOLID(width, stride) \
    { (uint8_t)((1U << (width)) - 1), stride }
static const struct gram_shape solid_shapes[] = {
    SOLID(8, 8), SOLID(5, 8), SOLID(6, 6), SOLID(5, 5), SOLID(8, 4), SOLID(6, 4), SOLID(5, 4),
    SOLID(7, 3), SOLID(6, 3), SOLID(7, 2), SOLID(6, 2), SOLID(5, 2), SOLID(4, 2), SOLID(8, 1),
    SOLID(6, 1), SOLID(5, 1), SOLID(4, 1), SOLID(3, 1), SOLID(2, 1)};

struct branch_keys {
    float cost;           // of its best cover so far, or COST_IMPOSSIBLE
    float price_without;  // what it would cost without keys
    uint32_t first_point; // of that cover
    uint32_t point_count;
    bool has_choice; // its cover may need several passes
};

// A branch, and the keys that it would have without some pass.
struct moved_branch {
    uint32_t branch;
    struct branch_keys keys;
};

// A branch that stands for a part of what all branches cost.
struct drawn_branch {
    uint32_t branch;
    float part;
};

struct chooser {
    const struct rule_set *set;
    struct cover_search search;
    size_t pass_count;     // that have been opened
    uint32_t open_passes;  // a bit for each of those that has not been closed again
    float least_price;     // of a branch without keys
    float most_saving;     // that an offer may claim for one branch
    float negligible_cost; // of a branch
    bool has_spelling[SPELLING_CHARACTERS + 1];
    struct branch_keys *keys;   // by branch
    struct u32_list costly;     // the branches whose cost is not negligible
    struct keyed_points points; // of all covers that have been the best
    struct drawn_branch drawn[DRAWN_BRANCHES];
    size_t drawn_count;
};

// The best pass to open next, of those weighed so far.
struct offer {
    struct pass_shape shape;
    double gain;
};

// What another pass could save on the branch at the most.
static float cost_now(const struct chooser *chooser, size_t branch) {
    const struct branch_keys *keys = &chooser->keys[branch];
    return MIN(keys->cost, MIN(keys->price_without, chooser->most_saving));
}

static void describe_branch(struct chooser *chooser, uint32_t index) {
    const struct programs *programs = &chooser->set->programs;
    const struct branch *branch = &chooser->set->branches.items[index];
    const uint32_t states = tree_node(&branch_tree(chooser->set, branch)->tree, branch->node)->size;
    struct branch_keys *keys = &chooser->keys[index];
    *keys = (struct branch_keys){.cost = (float)COST_IMPOSSIBLE,
                                 .price_without =
                                     MAX(chooser->least_price, PRICE_OF_NFA_STATE * (float)states)};
    for (uint32_t at = branch->first_step; at < branch->first_step + branch->steps; at++) {
        const struct step *step = &programs->steps.items[at];
        keys->has_choice |= step->kind == STEP_OPEN;
        if (step->kind == STEP_STRING) {
            chooser->has_spelling[step->spelling] = true;
        } else if (step->kind == STEP_REPEAT) {
            chooser->has_spelling[programs->sets.items[step->repeat.set].spelling] = true;
        }
    }
}

// Returns what all branches cost.
static double draw_branches(struct chooser *chooser) {
    const struct u32_view costly = u32_all(&chooser->costly);
    double total = 0;
    for (size_t i = 0; i < costly.count; i++) {
        total += cost_now(chooser, costly.items[i]);
    }
    const double distance = total / DRAWN_BRANCHES;
    double due = distance / 2;
    chooser->drawn_count = 0;
    for (size_t i = 0; i < costly.count && chooser->drawn_count < DRAWN_BRANCHES && total > 0;
         i++) {
        due -= cost_now(chooser, costly.items[i]);
        if (due < 0) {
            const double times = (double)(size_t)(-due / distance) + 1;
            chooser->drawn[chooser->drawn_count++] =
                (struct drawn_branch){costly.items[i], (float)(times * distance)};
            due += times * distance;
        }
    }
    return total;
}

// The cost of a branch's best cover that the search's last pass could be part of.
static float cover_with_last_pass(struct chooser *chooser, uint32_t branch) {
    const uint32_t last = 1U << (chooser->search.passes.count - 1);
    return cover_find(&chooser->search, branch,
                      chooser->keys[branch].has_choice ? chooser->open_passes | last : last);
}

static void weigh_pass(struct chooser *chooser, struct pass_shape shape, double total,
                       struct offer *best) {
    cover_search_set_pass(&chooser->search, chooser->pass_count, shape);
    double gain = total - COST_OF_LOOKUP / shape.gram.stride;
    for (size_t i = 0; i < chooser->drawn_count && gain > best->gain; i++) {
        const struct drawn_branch drawn = chooser->drawn[i];
        const float now = cost_now(chooser, drawn.branch);
        const float then = cover_with_last_pass(chooser, drawn.branch);
        gain -= (double)drawn.part * MIN(then, now) / now;
    }
    if (gain > best->gain) {
        *best = (struct offer){shape, gain};
    }
}

static void weigh_shape(struct chooser *chooser, struct gram_shape shape, double total,
                        struct offer *best) {
    const bool *has = chooser->has_spelling;
    if (has[SPELLING_CHARACTERS]) {
        weigh_pass(chooser, (struct pass_shape){shape, true}, total, best);
    }
    if (has[SPELLING_BYTES] || !has[SPELLING_CHARACTERS]) {
        weigh_pass(chooser, (struct pass_shape){shape, false}, total, best);
    }
}

// Adds a vote for each shape with gaps that a branch's strings could fill, and more for a fuller
// one.
static void vote_for_shapes(struct chooser *chooser, struct drawn_branch drawn, float votes[256]) {
    const struct programs *programs = &chooser->set->programs;
    const struct branch *branch = &chooser->set->branches.items[drawn.branch];
    struct paths *paths = &chooser->search.straight;
    bool has_shape[256] = {false};
    for (uint32_t at = branch->first_step; at < branch->first_step + branch->steps; at++) {
        const struct step *step = &programs->steps.items[at];
        for (uint32_t offset = 0; step->kind == STEP_STRING && offset < step->string.size;
             offset++) {
            paths_find(paths, programs, (struct point){at, offset}, 0);
            for (uint32_t width = FEWEST_GAPPED_PLACES; width <= WORD_BYTES; width++) {
                has_shape[paths->each[0].known & ((1U << width) - 1)] = true;
            }
        }
    }
    for (unsigned places = 1; places < 256; places += 2) {
        const bool has_gap = places & (places + 1);
        if (has_shape[places] && has_gap && bits_count(places) >= FEWEST_GAPPED_PLACES) {
            votes[places] += drawn.part * (float)(1U << bits_count(places));
        }
    }
}

static void weigh_gapped_shapes(struct chooser *chooser, double total, struct offer *best) {
    float votes[256] = {0};
    for (size_t i = 0; i < chooser->drawn_count; i++) {
        vote_for_shapes(chooser, chooser->drawn[i], votes);
    }
    for (size_t i = 0; i < MOST_GAPPED_SHAPES; i++) {
        uint8_t winner = 0;
        for (unsigned places = 0; places < 256; places++) {
            winner = votes[places] > votes[winner] ? (uint8_t)places : winner;
        }
        if (winner == 0) {
            return;
        }
        votes[winner] = 0;
        weigh_shape(chooser, (struct gram_shape){winner, 1}, total, best);
    }
}

static struct offer best_offer_within(struct chooser *chooser, float most_saving) {
    chooser->most_saving = most_saving;
    const double total = draw_branches(chooser);
    struct offer best = {0};
    for (size_t i = 0; i < COUNT_OF(solid_shapes); i++) {
        weigh_shape(chooser, solid_shapes[i], total, &best);
    }
    if (total - COST_OF_LOOKUP > best.gain) {
        weigh_gapped_shapes(chooser, total, &best);
    }
    return best;
}

// If a branch without keys counted for its full price, the pass with the most keys would always
// win, however poor they are. But a later pass can serve those that this one does not. So all such
// branches together first count for only a few passes, and for more only if no pass is worth that.
static struct offer best_offer(struct chooser *chooser) {
    size_t keyless = 0;
    for (size_t i = 0; i < chooser->costly.count; i++) {
        const struct branch_keys *keys = &chooser->keys[chooser->costly.items[i]];
        keyless += keys->cost > keys->price_without;
    }
    float most_saving = PRICE_OF_FEW_PASSES / (float)MAX(keyless, 1);
    while (most_saving < LEAST_PRICE_WITHOUT_KEYS) {
        const struct offer offer = best_offer_within(chooser, most_saving);
        if (offer.gain > 0) {
            return offer;
        }
        most_saving *= SAVING_GROWTH;
    }
    return best_offer_within(chooser, (float)COST_IMPOSSIBLE);
}

// Keeps the points of the search's last cover, and returns the keys with that cover.
static struct branch_keys with_last_cover(struct chooser *chooser, struct branch_keys keys,
                                          float cost) {
    const struct keyed_points *cover = &chooser->search.cover;
    keys.cost = cost;
    keys.first_point = (uint32_t)chooser->points.count;
    keys.point_count = (uint32_t)cover->count;
    for (size_t i = 0; i < cover->count; i++) {
        VECTOR_PUSH(&chooser->points, cover->items[i]);
    }
    return keys;
}

// Returns what the last pass saves on the branch, as far as cost_now counts it.
static float try_last_pass(struct chooser *chooser, uint32_t branch) {
    const float before = cost_now(chooser, branch);
    const float cost = cover_with_last_pass(chooser, branch);
    if (cost >= chooser->keys[branch].cost) {
        return 0;
    }
    chooser->keys[branch] = with_last_cover(chooser, chooser->keys[branch], cost);
    cover_take(&chooser->search, branch);
    return MAX(before - cost, 0);
}

// In a long list, a pass may have been opened for a few branches. Where trying it on the others
// does not repay the time, the search goes on only for those that cost more than they did.
static void open_pass(struct chooser *chooser, struct pass_shape shape) {
    chooser->open_passes |= 1U << chooser->pass_count;
    cover_search_set_pass(&chooser->search, chooser->pass_count++, shape);
    const float price_of_try =
        chooser->negligible_cost * NANOSECONDS_PER_TRY / NEGLIGIBLE_NANOSECONDS;
    float least_cost = 0; // of a branch that is worth a try
    struct {
        size_t count;
        float cost;
        float saving;
    } tries = {0};
    struct u32_list *costly = &chooser->costly;
    size_t kept = 0;
    for (size_t i = 0; i < costly->count; i++) {
        const uint32_t branch = costly->items[i];
        const struct branch_keys *keys = &chooser->keys[branch];
        if (keys->cost > keys->price_without) {
            try_last_pass(chooser, branch);
        } else if (keys->cost > least_cost) {
            tries.count++;
            tries.cost += keys->cost;
            tries.saving += try_last_pass(chooser, branch);
        }
        if (tries.count == TRIES_PER_BATCH) {
            const bool have_paid = tries.saving > TRIES_PER_BATCH * price_of_try;
            least_cost = have_paid ? least_cost : 2 * tries.cost / TRIES_PER_BATCH;
            tries.count = 0;
            tries.cost = 0;
            tries.saving = 0;
        }
        costly->items[kept] = branch;
        kept += keys->cost >= chooser->negligible_cost;
    }
    costly->count = kept;
}

static bool uses_pass(const struct chooser *chooser, const struct branch_keys *keys, size_t pass) {
    for (size_t i = 0; i < keys->point_count; i++) {
        if (chooser->points.items[keys->first_point + i].pass == pass) {
            return true;
        }
    }
    return false;
}

// A pass that served many branches when it was opened may do little that the later ones could not.
static void close_pass_if_idle(struct chooser *chooser, size_t pass) {
    const uint32_t others = chooser->open_passes & ~(1U << pass);
    struct {
        VECTOR_OF(struct moved_branch);
    } moved = {0};
    double gain = COST_OF_LOOKUP / chooser->search.passes.each[pass].gram.stride;
    for (uint32_t i = 0; i < chooser->set->branches.count && gain > 0; i++) {
        const struct branch_keys keys = chooser->keys[i];
        if (uses_pass(chooser, &keys, pass)) {
            const float cost = cover_find(&chooser->search, i, others);
            VECTOR_PUSH(&moved, ((struct moved_branch){i, with_last_cover(chooser, keys, cost)}));
            gain -= MIN(cost, keys.price_without) - MIN(keys.cost, keys.price_without) +
                    PRICE_OF_MOVING;
        }
    }
    for (size_t i = 0; i < moved.count && gain > 0; i++) {
        chooser->keys[moved.items[i].branch] = moved.items[i].keys;
    }
    chooser->open_passes = gain > 0 ? others : chooser->open_passes;
    free(moved.items);
}

static void open_best_passes(struct chooser *chooser) {
    const size_t effort = chooser->search.effort;
    while (chooser->pass_count < MOST_PASSES) {
        chooser->search.effort = LEAST_EFFORT;
        const struct offer offer = best_offer(chooser);
        chooser->search.effort = effort;
        if (offer.gain <= 0) {
            break;
        }
        open_pass(chooser, offer.shape);
    }
    for (size_t pass = 0; pass + 1 < chooser->pass_count; pass++) {
        close_pass_if_idle(chooser, pass);
    }
}

// For a small input, weighing passes would take longer than running poor ones.
static void open_usual_passes(struct chooser *chooser) {
    static const struct gram_shape usual[] = {SOLID(4, 1), SOLID(2, 1)};
    chooser->search.effort = LEAST_EFFORT;
    chooser->most_saving = (float)COST_IMPOSSIBLE;
    chooser->negligible_cost = LEAST_PRICE_WITHOUT_KEYS;
    for (size_t i = 0; i < COUNT_OF(usual); i++) {
        if (chooser->has_spelling[SPELLING_CHARACTERS]) {
            open_pass(chooser, (struct pass_shape){usual[i], true});
        }
        open_pass(chooser, (struct pass_shape){usual[i], false});
    }
}

// Whether the branches with poor keys, or none, cost enough to be worth a DFA.
static bool wants_groups(const struct chooser *chooser) {
    double excess = 0;
    for (size_t i = 0; i < chooser->set->branches.count; i++) {
        excess += MAX(chooser->keys[i].cost - chooser->keys[i].price_without, 0);
    }
    return excess > PRICE_OF_FIRST_GROUP;
}

static struct key_choice collect_choice(struct chooser *chooser) {
    struct key_choice choice = {.passes = chooser->search.passes};
    choice.passes.count = chooser->pass_count;
    const bool has_groups = wants_groups(chooser);
    VECTOR_RESERVE(&choice.points, chooser->points.count);
    for (uint32_t i = 0; i < chooser->set->branches.count; i++) {
        const struct branch_keys *keys = &chooser->keys[i];
        if (has_groups && keys->cost > keys->price_without) {
            u32_push(&choice.keyless, i);
            continue;
        }
        choice.cost += keys->cost;
        for (size_t k = 0; k < keys->point_count; k++) {
            VECTOR_PUSH(&choice.points, chooser->points.items[keys->first_point + k]);
        }
    }
    return choice;
}

struct key_choice choose_keys(const struct rule_set *set, struct bytes sample, uint64_t input_size,
                              bool names_rules) {
    struct chooser *chooser = NEW(struct chooser);
    chooser->set = set;
    chooser->least_price = names_rules ? LEAST_PRICE_IF_NAMED : LEAST_PRICE_WITHOUT_KEYS;
    if (set->branches.count > MOST_BRANCHES_FOR_USUAL_PASSES) {
        chooser->least_price += NANOSECONDS_TO_GROUP / (float)MAX(input_size, 1);
    }
    chooser->negligible_cost =
        MIN(NEGLIGIBLE_NANOSECONDS / (float)MAX(input_size, 1), MOST_NEGLIGIBLE_COST);
    chooser->keys = allocate(set->branches.count, sizeof *chooser->keys);
    VECTOR_RESERVE(&chooser->points, 2 * set->branches.count);
    cover_search_init(&chooser->search, set, sample);
    if (input_size >= LEAST_BYTES_FOR_OFFERS) {
        chooser->search.low_cost = MAX(chooser->search.low_cost, chooser->negligible_cost / 2);
    }
    for (uint32_t i = 0; i < set->branches.count; i++) {
        describe_branch(chooser, i);
        u32_push(&chooser->costly, i);
    }
    if (input_size < LEAST_BYTES_FOR_OFFERS &&
        set->branches.count <= MOST_BRANCHES_FOR_USUAL_PASSES) {
        open_usual_passes(chooser);
    } else {
        open_best_passes(chooser);
    }
    const struct key_choice choice = collect_choice(chooser);
    cover_search_free(&chooser->search);
    free(chooser->keys);
    free(chooser->costly.items);
    free(chooser->points.items);
    free(chooser);
    return choice;
}

void key_choice_free(struct key_choice *choice) {
    free(choice->points.items);
    free(choice->keyless.items);
}
