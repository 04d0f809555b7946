#include "cli/actions/speed_actions.h"

#include "cli/fatal.h"
#include "cli/values.h"

#include <stdlib.h>

// The bounds keep the sums and ratios of weights finite.
#define LEAST_WEIGHT 1e-100
#define MOST_WEIGHT (1 / LEAST_WEIGHT)

// The best level that the CPU has, up to the level that is named.
static enum simd capped_simd(const char *cap) {
    const enum simd detected = simd_detect();
    for (enum simd level = 0; level < SIMD_COUNT; level++) {
        if (strcmp(cap, simd_name(level)) == 0) {
            return simd_includes(detected, level) ? level : detected;
        }
    }
    if (strcmp(cap, "auto") != 0) {
        die("invalid SIMD level '%s': use auto, avx512, avx2, neon or none", cap);
    }
    return detected;
}

struct tuning default_tuning(void) {
    const char *cap = getenv("PDGREP_SIMD");
    if (!cap || *cap == '\0') {
        cap = "auto";
    }
    return (struct tuning){.simd = capped_simd(cap), .lookahead = LOOKAHEAD_AUTO};
}

// The option's value as a number. Exits unless it is in the bounds.
static size_t number_from(const struct given_option *option, uint64_t least, uint64_t most) {
    const char *name = option->row->name;
    uint64_t value = 0;
    const bool is_number = parse_size(option->value, &value);
    const bool is_negative = value > INT64_MAX;
    if (value > most && !is_negative) {
        die("invalid --%s '%s': the most is %ju", name, option->value, (uintmax_t)most);
    }
    if (!is_number || value < least) {
        die("invalid --%s '%s': use a whole number from %ju up", name, option->value,
            (uintmax_t)least);
    }
    return (size_t)value;
}

void set_threads(struct parsed_options *parsed, const struct given_option *option) {
    parsed->settings.tuning.threads = number_from(option, 1, MOST_THREADS);
}

void set_kernel(struct parsed_options *parsed, const struct given_option *option) {
    struct tuning *tuning = &parsed->settings.tuning;
    const char *name = option->value;
    if (strcmp(name, "list") == 0) {
        parsed->settings.action = ACTION_LIST_KERNELS;
    } else if (strcmp(name, "auto") == 0) {
        tuning->kernel = NULL;
    } else {
        tuning->kernel = kernel_named(name);
        if (!tuning->kernel) {
            die("unknown kernel '%s': --kernel=list prints those that this CPU runs", name);
        }
        tuning->always_builds = true;
    }
}

void set_simd(struct parsed_options *parsed, const struct given_option *option) {
    parsed->settings.tuning.simd = capped_simd(option->value);
}

void set_chunk_size(struct parsed_options *parsed, const struct given_option *option) {
    parsed->settings.search.source.chunk_size = number_from(option, 1, SIZE_MAX);
    parsed->settings.tuning.always_builds = true;
}

void set_lookahead(struct parsed_options *parsed, const struct given_option *option) {
    struct tuning *tuning = &parsed->settings.tuning;
    if (strcmp(option->value, "auto") == 0) {
        tuning->lookahead = LOOKAHEAD_AUTO;
    } else {
        tuning->lookahead = number_from(option, 0, SIZE_MAX - 1);
        tuning->always_builds = true;
    }
}

void set_weights(struct parsed_options *parsed, const struct given_option *option) {
    struct capacities *weights = &parsed->settings.weights;
    parsed->settings.has_weights = true;
    weights->count = 0;
    if (strcmp(option->value, "profile") == 0) {
        return;
    }
    const char *item = option->value;
    char *end = NULL;
    do {
        const double weight = strtod(item, &end);
        const bool is_in_bounds = weight >= LEAST_WEIGHT && weight <= MOST_WEIGHT; // NaN is not
        const bool is_whole_item = *end == ',' || *end == '\0';
        if (!is_in_bounds || !is_whole_item) {
            die("invalid --weights '%s': use numbers above zero between commas, or 'profile'",
                option->value);
        }
        VECTOR_PUSH(weights, weight);
        item = end + 1;
    } while (*end == ',');
}
