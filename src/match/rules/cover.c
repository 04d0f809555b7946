// The constants here are judgements. The measured costs are in costs.h.
#include "match/rules/cover.h"

#include "match/costs.h"

#include <stdlib.h>

// The points that are weighed in a whole set, and the limits for each row.
#define EFFORT_FOR_SET 40000
#define MOST_EFFORT 12
// The spellings of keys in a whole set, and the limits for one key.
#define VARIANTS_FOR_SET 4e6F
#define FEWEST_VARIANTS 16.0F
#define MOST_VARIANTS 4096.0F
// Each further spelling of a key fills the tables, and so lets more of the text through.
#define PRICE_OF_VARIANT 3e-5F
// The rate of a head that every rule has: about once in each line.
#define RATE_IF_IN_EVERY_RULE 0.005F
// What all keys together may cost, in nanoseconds a byte, without better ones being worth a search.
#define LOW_COST_OF_SET 0.01F
// The share of the heads in a text that have the rest of their key around them.
#define SHARE_WITH_KEY (1.0F / 3)
#define SHARE_WITH_LONG_KEY (1.0F / 12) // one that is all literal
#define USES_PER_STEP 4
// In a larger set only some branches count their uses, so that the table stays in the cache.
#define MOST_COUNTED_BRANCHES 4096

// The search in one row of steps. Its best cover so far is at the end of the search's list.
struct row {
    uint32_t branch;
    uint32_t passes;
    size_t first; // of that cover, in the list
    float cost;
    size_t effort_left;
};

void cover_search_init(struct cover_search *search, const struct rule_set *set,
                       struct bytes sample) {
    const size_t steps = set->programs.steps.count;
    size_t alternatives = MAX(set->branches.count, 1);
    for (size_t at = 0; at < steps; at++) {
        alternatives += set->programs.steps.items[at].kind == STEP_OR;
    }
    const size_t counted_every = set->branches.count / MOST_COUNTED_BRANCHES + 1;
    const unsigned use_bits = index_bits(USES_PER_STEP * steps / counted_every, 12, 24);
    *search = (struct cover_search){
        .set = set,
        .low_cost = LOW_COST_OF_SET / (float)alternatives,
        .effort = MIN(MAX(EFFORT_FOR_SET / alternatives, LEAST_EFFORT), MOST_EFFORT),
        .most_variants =
            MIN(MAX(VARIANTS_FOR_SET / (float)alternatives, FEWEST_VARIANTS), MOST_VARIANTS),
        .uses = allocate_zeroed((size_t)1 << use_bits, 1),
        .uses_shift = 64 - use_bits,
        .counted_every = (uint32_t)counted_every,
        .share_of_use = (float)counted_every / (float)MAX(set->branches.count, 1)};
    rarity_init(&search->rarity, &set->programs, sample);
}

void cover_search_free(struct cover_search *search) {
    rarity_free(&search->rarity);
    free(search->uses);
    free(search->cover.items);
}

void cover_search_set_pass(struct cover_search *search, size_t index, struct pass_shape shape) {
    search->passes.each[index] = shape;
    search->passes.count = index + 1;
    search->facts[index] =
        (struct pass_facts){gram_shape_covers(shape.gram), gram_shape_reach(shape.gram),
                            gram_ignored_bits(gram_shape_head(shape.gram))};
}

static uint8_t *uses_of(const struct cover_search *search, const struct path *path, size_t pass) {
    const uint64_t hash = gram_hash(load_word(path->values), search->facts[pass].ignored_in_head);
    return &search->uses[hash >> search->uses_shift];
}

// Spelling out a place that may be any byte is affordable once, and only in a small set.
static bool may_spell_out(const struct cover_search *search, uint32_t open_places) {
    return !open_places ||
           (!(open_places & (open_places - 1)) && search->most_variants >= MOST_VARIANTS / 4);
}

static bool suits_pass(const struct cover_search *search, const struct path *path, size_t pass) {
    const bool reads_squeezed = search->passes.each[pass].reads_squeezed;
    if (path->length == 0 ||
        !spellings_agree(path->spelling, reads_squeezed ? SPELLING_CHARACTERS : SPELLING_BYTES)) {
        return false;
    }
    const uint32_t open = search->facts[pass].covered & ~(path->known | path->with_set);
    return may_spell_out(search, open);
}

// A gram that stands in the text costs a look at the table of heads. A head costs a key's check.
static float cost_of_path(const struct cover_search *search, const struct path *path, size_t pass,
                          bool *was_seen) {
    if (!suits_pass(search, path, pass)) {
        return (float)COST_IMPOSSIBLE;
    }
    const struct gram_shape shape = search->passes.each[pass].gram;
    const uint32_t covered = search->facts[pass].covered;
    const struct estimate head = rarity_estimate(&search->rarity, path, covered & UINT8_MAX);
    float gram_rate = head.rate;
    float variants = head.variants;
    if (shape.stride > 1) {
        // The grams at the first and the last shift stand for those between them.
        const struct estimate first = rarity_estimate(&search->rarity, path, shape.places);
        const struct estimate last =
            rarity_estimate(&search->rarity, path, (uint32_t)shape.places << (shape.stride - 1));
        gram_rate = (first.rate + last.rate) / 2;
        variants = rarity_variants(&search->rarity, path, covered);
    }
    if (variants > search->most_variants) {
        return (float)COST_IMPOSSIBLE;
    }
    const uint8_t uses = *uses_of(search, path, pass);
    const float shared = (float)(MAX(uses, 1) - 1) * search->share_of_use;
    const float share_with_key =
        bits_count(path->known) == LONGEST_PATH ? SHARE_WITH_LONG_KEY : SHARE_WITH_KEY;
    *was_seen |= head.was_seen || uses > 1;
    return gram_rate * (float)COST_OF_HEAD +
           (head.rate + shared * RATE_IF_IN_EVERY_RULE) * share_with_key * (float)COST_OF_KEY +
           (variants - 1) * PRICE_OF_VARIANT;
}

// Makes the point the row's cover if that is cheaper, in some pass, than the best so far.
static void weigh_point(struct cover_search *search, struct row *row, struct point point) {
    const struct programs *programs = &search->set->programs;
    paths_find(&search->straight, programs, point, 0);
    bool is_rare = false;
    for (uint64_t passes = row->passes; passes;) {
        const unsigned pass = bits_pop(&passes);
        const uint32_t reach = search->facts[pass].reach;
        const struct paths *paths = &search->straight;
        if (paths->could_fork && paths->each[0].length < reach) {
            paths_find(&search->forked, programs, point, reach);
            paths = &search->forked;
        }
        float cost = 0;
        bool was_seen = false;
        for (size_t i = 0; i < paths->count && cost < row->cost; i++) {
            cost += cost_of_path(search, &paths->each[i], pass, &was_seen);
        }
        const bool is_literal = !(search->facts[pass].covered & ~paths->each[0].known);
        is_rare |= cost < (float)COST_IMPOSSIBLE && is_literal && !was_seen;
        if (cost < row->cost) {
            row->cost = cost;
            search->cover.count = row->first;
            VECTOR_PUSH(&search->cover, ((struct keyed_point){row->branch, point, pass}));
        }
    }
    row->effort_left -= is_rare;
}

// A bit for each of a string's next LONGEST_PATH offsets at which a pass of the row may do. Most
// points of a long list have a dot or the end in the way, which shows without any path.
static uint32_t suitable_offsets(const struct cover_search *search, const struct row *row,
                                 const struct step *step, uint32_t first) {
    const uint8_t *masks = search->set->programs.masks.items + step->string.first + first;
    const struct step *next = step[1].kind == STEP_ASSERT ? step + 2 : step + 1;
    const uint32_t size = step->string.size - first;
    const uint32_t inside = size < 2 * LONGEST_PATH ? (1U << size) - 1 : UINT32_MAX;
    uint32_t known = places_with_masks(masks);
    if (size > LONGEST_PATH) {
        known |= places_with_masks(masks + LONGEST_PATH) << LONGEST_PATH;
    }
    const uint32_t open = next->kind == STEP_END ? ~(known & inside) : ~known & inside;
    uint32_t suitable = 0;
    for (uint64_t passes = row->passes; passes;) {
        uint32_t with_one_open = 0;
        uint32_t with_two_open = 0;
        for (uint64_t places = search->facts[bits_pop(&passes)].covered; places;) {
            const uint32_t is_open = open >> bits_pop(&places);
            with_two_open |= with_one_open & is_open;
            with_one_open |= is_open;
        }
        suitable |= may_spell_out(search, 1) ? ~with_two_open : ~with_one_open;
    }
    return suitable & inside & ((1U << LONGEST_PATH) - 1);
}

static bool wants_more_points(const struct cover_search *search, const struct row *row) {
    return row->effort_left > 0 && row->cost > search->low_cost;
}

static void weigh_string(struct cover_search *search, struct row *row, uint32_t at) {
    const struct step *step = &search->set->programs.steps.items[at];
    for (uint32_t first = 0; first < step->string.size && wants_more_points(search, row);
         first += LONGEST_PATH) {
        for (uint64_t offsets = suitable_offsets(search, row, step, first);
             offsets && wants_more_points(search, row);) {
            weigh_point(search, row, (struct point){at, first + bits_pop(&offsets)});
        }
    }
}

static float cover_row(struct cover_search *search, const struct row *outer, struct span steps);

// Makes covers of all alternatives the row's cover, if that is cheaper than the best so far.
static void weigh_choice(struct cover_search *search, struct row *row, uint32_t open) {
    const struct step *steps = search->set->programs.steps.items;
    struct keyed_points *cover = &search->cover;
    const size_t first = cover->count;
    float cost = 0;
    for (uint32_t at = open; steps[at].kind != STEP_CLOSE && cost < row->cost;
         at = steps[at].links.next[FORWARDS]) {
        cost += cover_row(search, row, (struct span){at + 1, steps[at].links.next[FORWARDS]});
    }
    if (cost < row->cost) {
        row->cost = cost;
        memmove(cover->items + row->first, cover->items + first,
                (cover->count - first) * sizeof *cover->items);
        cover->count -= first - row->first;
    } else {
        cover->count = first;
    }
}

// Adds the best cover of a row of steps to the list, and returns its cost.
static float cover_row(struct cover_search *search, const struct row *outer, struct span steps) {
    struct row row = {.branch = outer->branch,
                      .passes = outer->passes,
                      .first = search->cover.count,
                      .cost = (float)COST_IMPOSSIBLE,
                      .effort_left = search->effort};
    for (uint32_t at = (uint32_t)steps.start; at < steps.end && row.cost > search->low_cost; at++) {
        const struct step *step = &search->set->programs.steps.items[at];
        if (step->kind == STEP_STRING) {
            weigh_string(search, &row, at);
            row.effort_left = search->effort;
        } else if (step->kind == STEP_REPEAT && step->repeat.min > 0) {
            weigh_point(search, &row, (struct point){at, 0});
            row.effort_left = search->effort;
        } else if (step->kind == STEP_OPEN) {
            weigh_choice(search, &row, at);
            at = step->links.last[FORWARDS];
        }
    }
    return row.cost;
}

float cover_find(struct cover_search *search, uint32_t branch, uint32_t passes) {
    const struct branch *covered = &search->set->branches.items[branch];
    search->cover.count = 0;
    return cover_row(search, &(struct row){.branch = branch, .passes = passes},
                     (struct span){covered->first_step, covered->first_step + covered->steps});
}

void cover_take(struct cover_search *search, uint32_t branch) {
    if (branch % search->counted_every != 0) {
        return;
    }
    for (size_t i = 0; i < search->cover.count; i++) {
        const struct keyed_point *keyed = &search->cover.items[i];
        paths_find(&search->straight, &search->set->programs, keyed->point, 0);
        uint8_t *uses = uses_of(search, &search->straight.each[0], keyed->pass);
        *uses = (uint8_t)MIN(*uses + 1, UINT8_MAX);
    }
}
