#include "cli/tuning_options.h"

#include "cli/fatal.h"
#include "cli/option_table.h"
#include "cli/values.h"

#include <stdlib.h>

#define MOST_THREADS 4096
#define LEAST_WEIGHT 1e-100

// The best that the CPU has, within the cap.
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
    return (struct tuning){.simd = capped_simd(cap && *cap ? cap : "auto"),
                           .lookahead = LOOKAHEAD_AUTO};
}

static const struct kernel *chosen_kernel(const char *name) {
    if (!kernel_named(name) && strcmp(name, "auto") != 0) {
        die("unknown kernel '%s': --kernel=list prints those that this CPU runs", name);
    }
    return kernel_named(name);
}

static size_t number_from(struct argument option, uint64_t least, uint64_t most) {
    uint64_t value = 0;
    if (!parse_size(option.value, &value) || value < least || value > most) {
        const char *name = option_with_key(option.key)->name;
        if (value > most && value <= INT64_MAX) {
            die("invalid --%s '%s': the most is %ju", name, option.value, (uintmax_t)most);
        }
        die("invalid --%s '%s': use a whole number from %ju up", name, option.value,
            (uintmax_t)least);
    }
    return (size_t)value;
}

static void set_weights(struct settings *settings, const char *list) {
    struct capacities *weights = &settings->weights;
    settings->has_weights = true;
    weights->count = 0;
    if (strcmp(list, "profile") == 0) {
        return;
    }
    char *end = NULL;
    for (const char *item = list; !end || *end != '\0'; item = end + 1) {
        const double weight = strtod(item, &end);
        if (!(weight >= LEAST_WEIGHT && weight <= 1 / LEAST_WEIGHT) ||
            (*end != ',' && *end != '\0')) {
            die("invalid --weights '%s': use numbers above zero between commas, or 'profile'",
                list);
        }
        VECTOR_PUSH(weights, weight);
    }
}

static enum action emit_action(const char *name) {
    static const struct choice formats[] = {
        {"grail", ACTION_EMIT_GRAIL}, {"dot", ACTION_EMIT_DOT}, {0}};
    const struct choice *format = find_choice(formats, name);
    if (!format) {
        die("invalid --emit format '%s': use grail or dot", name);
    }
    return (enum action)format->value;
}

static void set_action(struct settings *settings, enum action action) {
    if (!action_describes_program(settings->action)) {
        settings->action = action;
    }
}

// Whoever sets one of the method's own knobs wants to see the method run, even on a small input.
void apply_tuning_option(struct settings *settings, struct argument option) {
    struct tuning *tuning = &settings->tuning;
    switch (option.key) {
    case 'j':
        tuning->threads = number_from(option, 1, MOST_THREADS);
        break;
    case OPTION_KERNEL:
        if (strcmp(option.value, "list") == 0) {
            settings->action = ACTION_LIST_KERNELS;
        } else {
            tuning->kernel = chosen_kernel(option.value);
            tuning->eager |= tuning->kernel != NULL;
        }
        break;
    case OPTION_SIMD:
        tuning->simd = capped_simd(option.value);
        break;
    case OPTION_CHUNK_SIZE:
        settings->search.source.chunk_size = number_from(option, 1, SIZE_MAX);
        tuning->eager = true;
        break;
    case OPTION_LOOKAHEAD:
        tuning->lookahead = strcmp(option.value, "auto") == 0
                                ? LOOKAHEAD_AUTO
                                : number_from(option, 0, SIZE_MAX - 1);
        tuning->eager |= tuning->lookahead != LOOKAHEAD_AUTO;
        break;
    case OPTION_MMAP:
    case OPTION_NO_MMAP:
        settings->search.source.maps = option.key == OPTION_MMAP;
        break;
    case OPTION_WEIGHTS:
        set_weights(settings, option.value);
        break;
    case OPTION_SPARE_CORE:
        settings->spares_core = true;
        break;
    case OPTION_EXPLAIN:
        set_action(settings, ACTION_EXPLAIN);
        break;
    case OPTION_EMIT:
        set_action(settings, emit_action(option.value));
        break;
    case OPTION_PROGRESS:
    case OPTION_NO_PROGRESS:
        settings->search.messages.progress =
            option.key == OPTION_PROGRESS ? PROGRESS_ALWAYS : PROGRESS_NEVER;
        break;
    default:
        settings->search.messages.shows_stats = true;
    }
}

void settle_tuning(struct settings *settings, bool is_mpi) {
    struct tuning *tuning = &settings->tuning;
    const size_t weights = settings->weights.count;
    if (settings->spares_core && !is_mpi) {
        die("--spare-core is for pdgrep-mpi; here, use -j");
    }
    if (weights > 0 && !is_mpi) {
        if (weights > MOST_THREADS || (tuning->threads > 0 && tuning->threads != weights)) {
            die("--weights has %zu capacities, for %zu threads", weights,
                tuning->threads > 0 ? tuning->threads : MOST_THREADS);
        }
        tuning->threads = weights;
    }
    if (tuning->kernel && !simd_includes(tuning->simd, tuning->kernel->needs)) {
        die("the kernel '%s' needs %s, which this CPU lacks or --simd rules out",
            tuning->kernel->name, simd_name(tuning->kernel->needs));
    }
}
