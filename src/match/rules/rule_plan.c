// The constants here are judgements.
#include "match/rules/rule_plan.h"

#include "base/system.h"

#include <stdlib.h>

// The sample is a ring of slices. The first text fills up to half of it, and each report adds one.
#define SAMPLE_SLICES 64
#define SLICE_BYTES KIB
// The second split is built when the waste is this many times what the first took. Each further
// one needs WASTE_GROWTH times more, so all of them together take a small share of the time.
#define WASTE_PER_BUILD 1
#define WASTE_GROWTH 4
// An input that has outgrown what was expected is taken to grow to this many times its size.
#define GROWTH_TO_COME 4
// A split for a small input saves on its own building. One for an input of this many times the size
// is hoped to save so many nanoseconds a byte.
#define GROWTH_BEFORE_NEW_SPLIT 16
#define SAVING_OF_LARGER_SPLIT 1.0

struct blame {
    uint32_t rule;
    const char *error;
    struct buffer message;
};

struct rule_plan {
    const struct plan *plan;

    // The lock guards the fields after it.
    pthread_mutex_t lock;
    struct split *split;
    bool is_building; // another split
    uint8_t sample[SAMPLE_SLICES * SLICE_BYTES];
    size_t sampled; // bytes, of which the ring has the last
    uint64_t bytes;
    uint64_t input_size;
    double waste;
    double waste_per_build;
    double build_cost;                // of the last split, in nanoseconds
    struct branch_group **own_groups; // by branch
    struct lone_rule **lone_rules;    // by rule
    struct {
        VECTOR_OF(struct blame);
    } blames;
    double *costs; // by rule
};

static void *make_rule_plan(const void *plan) {
    struct rule_plan *rules = NEW(struct rule_plan);
    rules->plan = plan;
    const struct rule_set *set = rules->plan->pattern->rules;
    mutex_init(&rules->lock);
    rules->waste_per_build = WASTE_PER_BUILD;
    rules->own_groups = allocate_zeroed(set->branches.count, sizeof(struct branch_group *));
    rules->lone_rules = allocate_zeroed(set->rules.count + 1, sizeof(struct lone_rule *));
    rules->costs = allocate_zeroed(set->rules.count, sizeof *rules->costs);
    return rules;
}

static void lone_rule_free(struct lone_rule *lone) {
    if (lone && lone->pattern) {
        plan_free(&lone->plan);
        pattern_free(lone->pattern);
    }
    free(lone);
}

static void free_rule_plan(void *value) {
    struct rule_plan *rules = value;
    const struct rule_set *set = rules->plan->pattern->rules;
    for (size_t i = 0; i < set->branches.count; i++) {
        branch_group_free(rules->own_groups[i]);
    }
    for (size_t i = 0; i <= union_of_all_rules(set); i++) {
        lone_rule_free(rules->lone_rules[i]);
    }
    for (size_t i = 0; i < rules->blames.count; i++) {
        free(rules->blames.items[i].message.items);
    }
    free(rules->blames.items);
    split_free(rules->split);
    pthread_mutex_destroy(&rules->lock);
    free(rules->own_groups);
    free(rules->lone_rules);
    free(rules->costs);
    free(rules);
}

struct rule_plan *rule_plan_of(const struct plan *plan) {
    return once_get(plan->rules, make_rule_plan, plan, free_rule_plan);
}

// Adds so many slices, spread evenly over the text.
static void add_to_sample(struct rule_plan *rules, struct bytes text, size_t slices) {
    const size_t distance = MAX(text.size / slices, SLICE_BYTES);
    for (size_t start = (distance - SLICE_BYTES) / 2; start < text.size && slices > 0;
         start += distance, slices--) {
        for (size_t at = start; at < MIN(start + SLICE_BYTES, text.size); at++) {
            rules->sample[rules->sampled++ % sizeof rules->sample] = text.data[at];
        }
    }
}

static void release(struct split *split) {
    if (!split) {
        return;
    }
    split->users--;
    if (split->users == 0) {
        split_free(split);
    }
}

// Call it with the lock held. It drops the lock while it builds, unless this is the first split.
static void build_split(struct rule_plan *rules) {
    struct buffer sample = {0};
    buffer_add(&sample, (struct bytes){rules->sample, MIN(rules->sampled, sizeof rules->sample)});
    const uint64_t input_size =
        rules->bytes > rules->input_size ? GROWTH_TO_COME * rules->bytes : rules->input_size;
    const bool is_first = !rules->split;
    rules->is_building = true;
    if (!is_first) {
        mutex_unlock(&rules->lock);
    }
    const double started = clock_seconds();
    struct split *split = split_new(rules->plan, buffer_bytes(&sample), input_size);
    const double seconds = clock_seconds() - started;
    free(sample.items);
    if (!is_first) {
        mutex_lock(&rules->lock);
        rules->waste_per_build *= WASTE_GROWTH;
    }
    release(rules->split);
    rules->split = split;
    split->users = 1;
    rules->is_building = false;
    rules->build_cost = seconds * 1e9;
    rules->waste = 0;
}

static bool wants_new_split(const struct rule_plan *rules) {
    const bool is_outgrown = rules->bytes > GROWTH_BEFORE_NEW_SPLIT * rules->split->input_size;
    return rules->waste > rules->waste_per_build * rules->build_cost ||
           (is_outgrown && (double)rules->bytes * SAVING_OF_LARGER_SPLIT > rules->build_cost);
}

struct split *rule_plan_report(struct rule_plan *rules, const struct split *held,
                               struct rule_report report) {
    mutex_lock(&rules->lock);
    add_to_sample(rules, report.text, rules->split ? 1 : SAMPLE_SLICES / 2);
    rules->bytes += report.bytes;
    rules->input_size = MAX(rules->input_size, report.input_size);
    if (held && held == rules->split) {
        // Only waste beyond the split's own estimate counts.
        rules->waste =
            MAX(rules->waste + report.waste - held->cost_of_keys * (double)report.bytes, 0);
    }
    if (!rules->split || (!rules->is_building && wants_new_split(rules))) {
        build_split(rules);
    }
    struct split *split = rules->split;
    split->users += split != held;
    mutex_unlock(&rules->lock);
    return split;
}

void rule_plan_release(struct rule_plan *rules, struct split *split) {
    mutex_lock(&rules->lock);
    release(split);
    mutex_unlock(&rules->lock);
}

const struct branch_group *rule_plan_own_group(struct rule_plan *rules, uint32_t branch) {
    mutex_lock(&rules->lock);
    if (!rules->own_groups[branch]) {
        rules->own_groups[branch] = branch_group_new(rules->plan, (struct u32_view){&branch, 1});
    }
    const struct branch_group *group = rules->own_groups[branch];
    mutex_unlock(&rules->lock);
    return group;
}

static struct lone_rule *lone_rule_new(const struct plan *plan, uint32_t rule) {
    struct lone_rule *lone = NEW(struct lone_rule);
    struct pattern_options options = plan->pattern->options;
    options.splitting = SPLIT_IF_NEEDED;
    options.naming = NAME_NO_RULE;
    struct compile_report report = {0};
    const struct rule_set *set = plan->pattern->rules;
    const struct span listed = rule == union_of_all_rules(set) ? (struct span){0, set->rules.count}
                                                               : (struct span){rule, rule + 1};
    struct bytes *texts = allocate(listed.end - listed.start, sizeof *texts);
    for (size_t i = listed.start; i < listed.end; i++) {
        texts[i - listed.start] = set->rules.items[i].text;
    }
    lone->pattern =
        pattern_compile((struct pattern_list){texts, listed.end - listed.start}, &options, &report);
    free(texts);
    compile_report_free(&report);
    if (lone->pattern) {
        plan_init(&lone->plan, lone->pattern, &plan->tuning);
    }
    return lone;
}

const struct lone_rule *rule_plan_lone_rule(struct rule_plan *rules, uint32_t rule) {
    mutex_lock(&rules->lock);
    if (!rules->lone_rules[rule]) {
        rules->lone_rules[rule] = lone_rule_new(rules->plan, rule);
    }
    const struct lone_rule *lone = rules->lone_rules[rule];
    mutex_unlock(&rules->lock);
    return lone;
}

const struct plan *rule_plan_union(struct rule_plan *rules) {
    return &rule_plan_lone_rule(rules, union_of_all_rules(rules->plan->pattern->rules))->plan;
}

const char *rule_plan_blame(struct rule_plan *rules, uint32_t rule, const char *error) {
    if (!rules->plan->rule_names) {
        return error;
    }
    mutex_lock(&rules->lock);
    size_t i = 0;
    while (i < rules->blames.count &&
           (rules->blames.items[i].rule != rule || rules->blames.items[i].error != error)) {
        i++;
    }
    if (i == rules->blames.count) {
        const struct bytes name = rules->plan->rule_names[rule];
        VECTOR_PUSH(&rules->blames, ((struct blame){.rule = rule, .error = error}));
        buffer_printf(&rules->blames.items[i].message, "%s, for the pattern %.*s", error,
                      (int)name.size, (const char *)name.data);
    }
    const char *message = buffer_string(&rules->blames.items[i].message);
    mutex_unlock(&rules->lock);
    return message;
}

void rule_plan_add_costs(struct rule_plan *rules, const struct rule_cost *costs, size_t count) {
    mutex_lock(&rules->lock);
    for (size_t i = 0; i < count; i++) {
        rules->costs[costs[i].rule] += costs[i].cost;
    }
    mutex_unlock(&rules->lock);
}

size_t rule_plan_dearest(struct rule_plan *rules, struct rule_cost *dearest, size_t most) {
    size_t count = 0;
    mutex_lock(&rules->lock);
    for (uint32_t rule = 0; rule < rules->plan->pattern->rules->rules.count; rule++) {
        const double cost = rules->costs[rule];
        if (cost <= 0 || (count == most && cost <= dearest[most - 1].cost)) {
            continue;
        }
        count = MIN(count + 1, most);
        size_t at = count - 1;
        for (; at > 0 && dearest[at - 1].cost < cost; at--) {
            dearest[at] = dearest[at - 1];
        }
        dearest[at] = (struct rule_cost){rule, cost};
    }
    mutex_unlock(&rules->lock);
    return count;
}
