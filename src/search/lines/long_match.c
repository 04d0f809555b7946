#include "search/lines/long_match.h"

#include "base/system.h"

void long_match_init(struct long_match *match, struct plan *plan) {
    const struct pattern *pattern = plan->pattern;
    *match =
        (struct long_match){.plan = plan, .rules = pattern->is_regular ? pattern->rules : NULL};
    stream_init(&match->stream, pattern);
    mutex_init(&match->lock);
}

void long_match_free(struct long_match *match) {
    stream_free(&match->stream);
    rule_search_free(&match->rule_search);
    pthread_mutex_destroy(&match->lock);
}

void long_match_begin_file(struct long_match *match, const struct source *source) {
    match->source = source;
    match->has_asked = false;
}

static const struct prepared_dfa *dfa_of(struct long_match *match) {
    mutex_lock(&match->lock);
    if (!match->has_asked) {
        match->has_asked = true;
        match->prepared = plan_stream_dfa(match->plan, plan_expected_size(match->source->size),
                                          match->source->head);
    }
    const struct prepared_dfa *prepared = match->prepared;
    mutex_unlock(&match->lock);
    return prepared;
}

void long_match_prepare(struct long_match *match, struct matcher *matcher, struct bytes piece,
                        size_t threads, struct prepared_match *prepared) {
    prepared->map.ready = false;
    prepared->is_searched = false;
    // If the line in hand has matched, the piece is likely to be more of it.
    if (atomic_load_explicit(&match->has_match, memory_order_relaxed)) {
        return;
    }
    if (match->rules) {
        prepared->is_searched = true;
        prepared->has_rule_match = rule_search_inside(matcher, piece);
    } else {
        speculate(matcher_speculator(matcher, dfa_of(match)), piece, threads, &prepared->map);
    }
}

void long_match_begin(struct long_match *match, size_t bom_size) {
    if (match->rules) {
        rule_search_free(&match->rule_search);
        rule_search_init(&match->rule_search, match->rules, bom_size);
    } else {
        stream_begin(&match->stream, dfa_of(match), bom_size);
    }
}

void long_match_add(struct long_match *match, struct matcher *matcher, struct bytes piece,
                    const struct prepared_match *prepared) {
    if (match->has_match) {
        return;
    }
    if (!match->rules) {
        stream_feed(&match->stream, matcher_speculator(matcher, match->stream.prepared), piece,
                    prepared ? &prepared->map : NULL);
        return;
    }
    const bool is_inside = prepared && prepared->is_searched ? prepared->has_rule_match
                                                             : rule_search_inside(matcher, piece);
    if (is_inside) {
        match->has_match = true;
    } else {
        match->has_match = rule_search_add(&match->rule_search, matcher, piece);
    }
}

bool long_match_is_sure(const struct long_match *match) {
    if (match->rules || match->has_match) {
        return match->has_match;
    }
    return match->plan->pattern->is_regular && stream_has_matched(&match->stream);
}

bool long_match_finish(struct long_match *match, struct matcher *matcher) {
    if (match->has_match) {
        return true;
    }
    return match->rules ? rule_search_finish(&match->rule_search, matcher)
                        : stream_accepts(&match->stream);
}
