#include "match/why/extended_trial.h"

#include "match/stream/stream.h"

#include <stdlib.h>

struct extended_trial {
    struct pattern *pattern; // NULL if there is nothing to try
    struct stream stream;
};

static struct pattern *compile_as_extended(const struct plan *plan) {
    const struct span own = plan->outlines.own;
    struct bytes *regexes = allocate(own.end - own.start, sizeof *regexes);
    for (size_t i = own.start; i < own.end; i++) {
        regexes[i - own.start] = plan->outlines.items[i].regex;
    }
    struct pattern_options options = plan->pattern->options;
    options.syntax.dialect = DIALECT_EXTENDED;
    struct compile_report report = {0};
    struct pattern *pattern =
        pattern_compile((struct pattern_list){regexes, own.end - own.start}, &options, &report);
    compile_report_free(&report);
    free(regexes);
    return pattern;
}

struct extended_trial *extended_trial_new(const struct plan *plan) {
    struct extended_trial *trial = NEW(struct extended_trial);
    // With terms, the failure may be theirs.
    if (plan->pattern->options.syntax.dialect == DIALECT_BASIC &&
        nfa_is_plain(plan->pattern->nfa)) {
        trial->pattern = compile_as_extended(plan);
    }
    stream_init(&trial->stream, trial->pattern);
    return trial;
}

void extended_trial_free(struct extended_trial *trial) {
    if (trial) {
        stream_free(&trial->stream);
        pattern_free(trial->pattern);
        free(trial);
    }
}

bool extended_trial_gets_further(struct extended_trial *trial, struct preceding_text before,
                                 struct bytes found) {
    if (!trial->pattern || !before.is_all) {
        return false;
    }
    struct stream *stream = &trial->stream;
    stream_begin(stream, NULL, 0);
    stream_feed(stream, NULL, before.text, NULL);
    stream_feed(stream, NULL, found, NULL);
    return found.size > 0 ? !stream_is_dead(stream) : stream_accepts(stream);
}
