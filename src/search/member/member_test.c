// Workers turn chunks into state maps, and each commit applies one to the stream. When the stream
// dies, the fatal byte is found by going back to the start of that chunk and halving.
#include "search/member/member_test.h"

#include <stdlib.h>

bool member_locates(const struct file_search *file) {
    return file->plan->pattern->options.goal != GOAL_CONTAINS &&
           file->options->listing.kind != LIST_NOTHING;
}

// A lazy DFA may see only later that a lookahead or a term cannot be met, and the place of a
// failure must not depend on the size of the input.
const struct prepared_dfa *member_dfa(const struct file_search *file, size_t term, uint64_t bytes,
                                      struct bytes sample) {
    struct plan *plan = plan_of_term(file->plan, term);
    const bool needs_dfa = member_locates(file) && !nfa_is_plain(plan->pattern->nfa);
    if (needs_dfa) {
        plan_agreed_dfa(plan); // which then stays, or else no smaller budget builds one
    }
    return plan_stream_dfa(plan, bytes, sample);
}

size_t member_bom_size(const struct file_search *file) {
    return file->plan->pattern->options.goal == GOAL_EXACT ? 0 : file_bom_size(file);
}

void member_begin_stream(const struct file_search *file, size_t term, struct stream *stream) {
    const struct source *source = file->source;
    stream_begin(stream, member_dfa(file, term, plan_expected_size(source->size), source->head),
                 member_bom_size(file));
}

static const struct rule_set *rules_of(const struct member_test *test) {
    return test->stream->pattern->rules;
}

void member_test_init(struct member_test *test, const struct file_search *file, size_t term,
                      struct stream *stream, struct member_state state) {
    *test = (struct member_test){
        .file = file, .term = term, .prepared = stream->prepared, .stream = stream, .state = state};
    if (rules_of(test)) {
        test->has_rule_match = allocate(chunk_loop_slots(&file->loop), sizeof(bool));
        rule_search_init(&test->rules, rules_of(test), file_bom_size(file));
        chunk_loop_announce_size(&file->loop);
    }
}

void member_test_free(struct member_test *test) {
    if (rules_of(test)) {
        rule_search_free(&test->rules);
    }
    free(test->has_rule_match);
    stream_place_free(&test->before_chunk);
}

// A final CR is fed apart, to see whether a newline would have done in its place.
static struct bytes without_final_cr(struct bytes text) {
    if (text.size > 0 && text.data[text.size - 1] == '\r') {
        text.size--;
    }
    return text;
}

struct span member_test_mapped_part(struct bytes chunk) {
    return (struct span){0, without_final_cr(chunk).size};
}

// Whether the byte at this offset is a CR that may start a CRLF, where a bare newline would not
// have been fatal.
static bool cr_hides_newline(struct member_test *test, struct speculator *speculator,
                             struct bytes text, size_t at) {
    const bool has_other_next = at + 1 < text.size && text.data[at + 1] != '\n';
    if (text.data[at] != '\r' || has_other_next) {
        return false;
    }
    stream_place_copy(&test->stream->place, &test->before_chunk);
    stream_feed(test->stream, speculator, bytes_slice(text, 0, at), NULL);
    return stream_would_survive(test->stream, speculator, bytes_of("\n"));
}

// Returns FLOW_GO_ON if the fatal byte is a CR that ends the chunk: only the next chunk can show
// whether that was a CRLF.
static enum flow locate_failure(struct member_test *test, struct speculator *speculator,
                                struct bytes text, bool follows_hiding_cr) {
    struct member_state *state = &test->state;
    stream_place_copy(&test->stream->place, &test->before_chunk);
    const size_t at = stream_find_fatal_byte(test->stream, speculator, text);
    text_extent_add(&state->passed,
                    text_extent_of(test->file->plan->scans, bytes_slice(text, 0, at)));
    if (text.data[at] == '\n') {
        state->blames_crlf =
            at == 0 ? follows_hiding_cr : cr_hides_newline(test, speculator, text, at - 1);
        return FLOW_STOP;
    }
    if (!cr_hides_newline(test, speculator, text, at)) {
        return FLOW_STOP;
    }
    if (at + 1 == text.size) {
        return FLOW_GO_ON;
    }
    state->blames_crlf = true;
    return FLOW_STOP;
}

static enum flow feed_stream(struct member_test *test, const struct mapped_chunk *chunk,
                             struct matcher *matcher) {
    const struct bytes text = chunk->text;
    struct member_state *state = &test->state;
    struct stream *stream = test->stream;
    if (state->is_dead) {
        // The previous chunk ended in a fatal CR: see locate_failure.
        state->blames_crlf = bytes_start_with(text, bytes_of("\n"));
        return FLOW_STOP;
    }
    struct speculator *speculator = matcher_speculator(matcher, test->prepared);
    const struct bytes before_cr = without_final_cr(text);
    const bool follows_hiding_cr = state->cr_hides_newline;
    stream_place_copy(&test->before_chunk, &stream->place);

    stream_feed(stream, speculator, before_cr, chunk->map);
    state->cr_hides_newline = false;
    if (before_cr.size < text.size) {
        state->cr_hides_newline = stream_would_survive(stream, speculator, bytes_of("\n"));
    }
    stream_feed(stream, speculator, bytes_from(text, before_cr.size), NULL);

    state->is_dead = stream_is_dead(stream);
    if (state->is_dead && member_locates(test->file) && text.size > 0) {
        return locate_failure(test, speculator, text, follows_hiding_cr);
    }
    if (state->is_dead) {
        return FLOW_STOP;
    }
    text_extent_add(&state->passed, chunk->extent);
    return stream_has_matched(stream) ? FLOW_STOP : FLOW_GO_ON;
}

void member_test_work(struct member_test *test, size_t slot, struct bytes chunk,
                      struct matcher *matcher) {
    if (rules_of(test) && !atomic_load(&test->is_decided)) {
        test->has_rule_match[slot] =
            rule_search_inside(matcher_of_term(matcher, test->term), chunk);
    }
}

// The stream has the branches that the rule set has left out. A rule may match after it has died.
static enum flow feed_rules_and_stream(struct member_test *test, size_t slot,
                                       const struct mapped_chunk *chunk, struct matcher *matcher) {
    struct member_state *state = &test->state;
    state->has_rule_match = test->has_rule_match[slot];
    if (!state->has_rule_match) {
        state->has_rule_match = rule_search_add(&test->rules, matcher, chunk->text);
    }
    if (state->has_rule_match) {
        return FLOW_STOP;
    }
    if (state->is_dead) {
        return FLOW_GO_ON;
    }
    const enum flow flow = feed_stream(test, chunk, matcher);
    return state->is_dead ? FLOW_GO_ON : flow;
}

void member_test_commit(struct member_test *test, size_t slot, const struct mapped_chunk *chunk,
                        struct matcher *matcher) {
    if (atomic_load(&test->is_decided)) {
        return;
    }
    matcher = matcher_of_term(matcher, test->term);
    const enum flow flow = rules_of(test) ? feed_rules_and_stream(test, slot, chunk, matcher)
                                          : feed_stream(test, chunk, matcher);
    if (flow != FLOW_GO_ON) {
        atomic_store(&test->is_decided, true);
    }
}

void member_test_end(struct member_test *test) {
    if (rules_of(test) && !atomic_load(&test->is_decided)) {
        struct matcher *matcher = workers_own_matcher(test->file->loop.workers);
        test->state.has_rule_match =
            rule_search_finish(&test->rules, matcher_of_term(matcher, test->term));
    }
}

bool member_test_accepts(const struct member_test *test) {
    return test->state.has_rule_match || (!test->state.is_dead && stream_accepts(test->stream));
}
