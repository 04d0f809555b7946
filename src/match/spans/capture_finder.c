#include "match/spans/capture_finder.h"

#include "match/backtrack/backtracker.h"

#include <stdlib.h>

// A group that is wanted.
struct wanted_group {
    uint32_t in_pcre; // its number there
    struct written_group written;
    bool repeats_name; // of an earlier group
};

struct rule_groups {
    VECTOR_OF(struct wanted_group);
    bool is_compiled;
    struct backtracker *pcre; // or NULL, if the rule plainly has no group that is wanted
    struct backtracker_scratch *scratch;
    uint64_t text_number; // of the text that the scratch saw last
};

struct capture_finder {
    const struct plan *plan;
    enum wanted_captures wanted;
    struct rule_groups *rules;
    struct bytes text;
    uint64_t text_number;
    struct {
        VECTOR_OF(struct captured_group);
    } found;
};

struct capture_finder *capture_finder_new(const struct plan *plan, enum wanted_captures wanted) {
    struct capture_finder *finder = NEW(struct capture_finder);
    finder->plan = plan;
    finder->wanted = wanted;
    finder->rules = allocate_zeroed(plan->pattern->rule_count, sizeof *finder->rules);
    return finder;
}

void capture_finder_free(struct capture_finder *finder) {
    if (!finder) {
        return;
    }
    for (size_t i = 0; i < finder->plan->pattern->rule_count; i++) {
        struct rule_groups *rule = &finder->rules[i];
        backtracker_free_scratch(rule->scratch);
        if (rule->pcre) {
            rule->pcre->methods->free(rule->pcre);
        }
        free(rule->items);
    }
    free(finder->rules);
    free(finder->found.items);
    free(finder);
}

void capture_finder_begin(struct capture_finder *finder, struct bytes text) {
    finder->text = text;
    finder->text_number++;
}

static bool may_open_named_group(struct bytes text) {
    const bool looks_behind =
        bytes_start_with(text, bytes_of("(?<=")) || bytes_start_with(text, bytes_of("(?<!"));
    return (bytes_start_with(text, bytes_of("(?<")) && !looks_behind) ||
           bytes_start_with(text, bytes_of("(?P<")) || bytes_start_with(text, bytes_of("(?'"));
}

static bool may_have_groups(struct bytes regex, enum wanted_captures wanted) {
    for (size_t at = bytes_find(regex, 0, '('); at < regex.size;
         at = bytes_find(regex, at + 1, '(')) {
        if (wanted == CAPTURE_ALL_GROUPS || may_open_named_group(bytes_from(regex, at))) {
            return true;
        }
    }
    return false;
}

// What the user calls a group of PCRE2's. It has neither a number nor a name if an expansion has
// added it for a back-reference.
static struct written_group written_group_of(const struct capture_pattern *pattern, uint32_t number,
                                             struct bytes name) {
    if (!pattern->is_expanded) {
        return (struct written_group){number, name};
    }
    if (!bytes_start_with(name, bytes_of(CAPTURE_PREFIX))) {
        return (struct written_group){0, bytes_of("")};
    }
    return pattern->groups
        .items[strtoul((const char *)name.data + strlen(CAPTURE_PREFIX), NULL, 10)];
}

static void list_groups(struct rule_groups *rule, const struct capture_pattern *pattern,
                        enum wanted_captures wanted) {
    for (uint32_t i = 1; i <= pcre_group_count(rule->scratch); i++) {
        struct wanted_group group = {
            i, written_group_of(pattern, i, pcre_group_name(rule->scratch, i)), false};
        const struct bytes name = group.written.name;
        for (size_t k = 0; k < rule->count && name.size > 0; k++) {
            group.repeats_name |= bytes_equal(rule->items[k].written.name, name);
        }
        if (name.size > 0 || (wanted == CAPTURE_ALL_GROUPS && group.written.number > 0)) {
            VECTOR_PUSH(rule, group);
        }
    }
}

// Returns false if PCRE2 refuses the rule.
static bool compile(const struct capture_finder *finder, uint32_t index) {
    const struct capture_pattern *pattern = &finder->plan->capture_patterns[index];
    struct rule_groups *rule = &finder->rules[index];
    if (may_have_groups(pattern->regex, finder->wanted)) {
        rule->pcre = pcre_compile_one(pattern->regex, &finder->plan->pattern->options.syntax);
        if (!rule->pcre) {
            return false;
        }
        rule->pcre->role = ROLE_FOR_CAPTURES;
        rule->scratch = backtracker_new_scratch(rule->pcre);
        list_groups(rule, pattern, finder->wanted);
    }
    rule->is_compiled = true;
    return true;
}

static bool has_found(const struct capture_finder *finder, struct bytes name) {
    for (size_t i = 0; i < finder->found.count; i++) {
        if (bytes_equal(finder->found.items[i].name, name)) {
            return true;
        }
    }
    return false;
}

static void collect(struct capture_finder *finder, const struct rule_groups *rule) {
    for (size_t i = 0; i < rule->count; i++) {
        const struct wanted_group *group = &rule->items[i];
        const struct span span = pcre_group_span(rule->scratch, group->in_pcre);
        if (span.start == SIZE_MAX) {
            continue;
        }
        const bool is_name_taken = group->repeats_name && has_found(finder, group->written.name);
        const struct captured_group captured = {
            .number = group->written.number,
            .name = is_name_taken ? bytes_of("") : group->written.name,
            .text = bytes_slice(finder->text, span.start, span.end)};
        VECTOR_PUSH(&finder->found, captured);
    }
}

const char *capture_finder_run(struct capture_finder *finder, uint32_t rule, size_t origin,
                               struct captures *captures) {
    struct rule_groups *groups = &finder->rules[rule];
    *captures = (struct captures){0};
    if (!groups->is_compiled && !compile(finder, rule)) {
        return "the pattern is too large for PCRE2, which finds its captures";
    }
    if (groups->count == 0) {
        return NULL;
    }
    if (groups->text_number != finder->text_number) {
        groups->text_number = finder->text_number;
        groups->scratch->has_new_text = true;
    }
    struct span match;
    finder->found.count = 0;
    groups->scratch->error = NULL;
    if (groups->pcre->methods->find(groups->scratch, finder->text, origin, &match)) {
        collect(finder, groups);
    }
    *captures = (struct captures){finder->found.items, finder->found.count};
    return groups->scratch->error;
}
