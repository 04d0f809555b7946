#include "mpi/rank_settings.h"

#include "base/message.h"
#include "cli/fatal.h"

#include <locale.h>

static const int categories[] = {LC_CTYPE, LC_COLLATE};

// No pointer is copied, so that the result can travel as it is.
static struct search_options for_rank_workers(const struct search_options *all) {
    struct hint_options hints = all->hints;
    hints.without_crlf = NULL;
    return (struct search_options){
        .source = {.chunk_size = all->source.chunk_size, .maps = all->source.maps},
        .selection = all->selection,
        .messages.shows_stats = all->messages.shows_stats,
        .hints = hints};
}

struct buffer rank_settings_pack(const struct command *command) {
    const struct settings *settings = &command->settings;
    struct rank_settings options = {.spares_core = settings->spares_core,
                                    .pattern = settings->pattern,
                                    .tuning = settings->tuning,
                                    .search = for_rank_workers(&settings->search)};
    options.pattern.with_spans = false;
    options.tuning.measures_rules = false;
    options.tuning.kernel = NULL;

    struct buffer message = {0};
    message_add_string(&message, PACKAGE_VERSION);
    MESSAGE_ADD(&message, options);
    message_add_string(&message, settings->tuning.kernel ? settings->tuning.kernel->name : "auto");
    for (size_t i = 0; i < COUNT_OF(categories); i++) {
        message_add_string(&message, setlocale(categories[i], NULL));
    }
    for (size_t i = 0; i < command->patterns.count; i++) {
        message_add_text(&message, command->patterns.items[i]);
    }
    return message;
}

// A node may have an older CPU than rank 0.
static void adapt_tuning(struct tuning *tuning, const char *kernel) {
    if (!simd_includes(simd_detect(), tuning->simd)) {
        tuning->simd = simd_detect();
    }
    tuning->kernel = kernel_named(kernel);
    if (tuning->kernel && !simd_includes(tuning->simd, tuning->kernel->needs)) {
        tuning->kernel = NULL;
    }
}

void rank_settings_unpack(struct rank_settings *rank_settings, struct bytes message) {
    const char *version = message_take_string(&message);
    if (strcmp(version, PACKAGE_VERSION) != 0) {
        die("rank 0 runs version %s, and another rank " PACKAGE_VERSION, version);
    }
    MESSAGE_TAKE(&message, *rank_settings);
    rank_settings->search.messages.program = program_name();
    adapt_tuning(&rank_settings->tuning, message_take_string(&message));
    for (size_t i = 0; i < COUNT_OF(categories); i++) {
        const char *locale = message_take_string(&message);
        if (!setlocale(categories[i], locale)) {
            die("rank 0 uses the locale %s, which another rank lacks", locale);
        }
    }
    while (message.size > 0) {
        VECTOR_PUSH(&rank_settings->patterns, message_take_text(&message));
    }
}
