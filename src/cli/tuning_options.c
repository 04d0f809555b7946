#include "cli/tuning_options.h"

#include "cli/fatal.h"
#include "cli/option_table.h"
#include "cli/values.h"

#include <stdlib.h>

#define MOST_THREADS 4096

// The best that the CPU has, within the cap.
static enum simd capped_simd(const char *cap) {
    const enum simd detected = simd_detect();
    for (enum simd level = 0; level < SIMD_COUNT; level++) {
        if (strcmp(cap, simd_name(level)) == 0) {
            return simd_includes(detected, level) ? level : detected;
        }
    }
    if (strcmp(cap, "auto") != 0) {
        die("invalid SIMD level '%s': use auto, avx512, avx2 or none", cap);
    }
    return detected;
}

struct tuning default_tuning(void) {
    const char *cap = getenv("PDGREP_SIMD");
    return (struct tuning){.simd = capped_simd(cap && *cap ? cap : "auto"),
                           .lookahead = LOOKAHEAD_AUTO};
}

static const struct kernel *kernel_named(const char *name) {
    for (size_t i = 0; kernel_at(i); i++) {
        if (strcmp(kernel_at(i)->name, name) == 0) {
            return kernel_at(i);
        }
    }
    if (strcmp(name, "auto") != 0) {
        die("unknown kernel '%s': --kernel=list prints those that this CPU runs", name);
    }
    return NULL;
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
            tuning->kernel = kernel_named(option.value);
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
    case OPTION_EXPLAIN:
        settings->action = MAX(settings->action, ACTION_EXPLAIN);
        break;
    default:
        settings->search.shows_stats = true;
    }
}

void check_tuning(const struct tuning *tuning) {
    if (tuning->kernel && !simd_includes(tuning->simd, tuning->kernel->needs)) {
        die("the kernel '%s' needs %s, which this CPU lacks or --simd rules out",
            tuning->kernel->name, simd_name(tuning->kernel->needs));
    }
}
