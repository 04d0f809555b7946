// Workers turn chunks into state maps, and each commit applies one to the stream. When the stream
// dies, the fatal byte is found by going back to the start of that chunk and halving.
#include "search/member/member.h"

#include "search/listing.h"
#include "search/rule_search.h"

#include <stdlib.h>

struct member_search {
    const struct file_search *file;
    const struct prepared_dfa *prepared; // or NULL, for the lazy DFA
    bool locates;
    struct mapped_chunk *chunks; // by slot

    // For whichever worker is committing.
    struct stream *stream;
    struct member_state *state;
    struct stream_place before_chunk;
    struct rule_search rules; // if the pattern has a rule set
};

struct text_extent text_extent_of(const struct scans *scans, struct bytes text) {
    const uint64_t newlines = scans->count(text, '\n');
    const size_t last_start = newlines > 0 ? bytes_after_last(text, text.size, '\n') : 0;
    return (struct text_extent){.newlines = newlines, .last_line = text.size - last_start};
}

void text_extent_add(struct text_extent *extent, struct text_extent next) {
    if (next.newlines > 0) {
        extent->last_line = 0;
    }
    extent->newlines += next.newlines;
    extent->last_line += next.last_line;
}

struct mapped_chunk *mapped_chunks_new(const struct chunk_loop *loop) {
    return allocate_zeroed(chunk_loop_slots(loop), sizeof(struct mapped_chunk));
}

void mapped_chunks_free(struct mapped_chunk *chunks, const struct chunk_loop *loop) {
    for (size_t slot = 0; slot < chunk_loop_slots(loop); slot++) {
        state_map_free(&chunks[slot].map);
    }
    free(chunks);
}

bool member_locates(const struct file_search *file) {
    return file->plan->pattern->options.goal != GOAL_CONTAINS &&
           file->options->listing.kind != LIST_NOTHING;
}

// A lazy DFA may see only later that a lookahead cannot be met, and the place of a failure must not
// depend on the size of the input.
const struct prepared_dfa *member_dfa(const struct file_search *file, uint64_t bytes,
                                      struct bytes sample) {
    const bool needs_dfa = member_locates(file) && nfa_has_items(file->plan->pattern->nfa);
    return needs_dfa ? plan_agreed_dfa(file->plan) : plan_stream_dfa(file->plan, bytes, sample);
}

// A final CR is fed apart, to see whether a newline would have done in its place.
static struct bytes without_final_cr(struct bytes text) {
    if (text.size > 0 && text.data[text.size - 1] == '\r') {
        text.size--;
    }
    return text;
}

static void work(void *self, size_t slot, struct chunk *chunk, struct matcher *matcher) {
    const struct member_search *search = self;
    const size_t threads = search->file->loop.threads;
    struct mapped_chunk *mapped = &search->chunks[slot];
    mapped->map.ready = false;
    if (threads > 1) {
        speculate(matcher_speculator(matcher, search->prepared), without_final_cr(chunk->text),
                  threads, &mapped->map);
    }
    if (search->locates) {
        mapped->extent = text_extent_of(search->file->plan->scans, chunk->text);
    }
}

// Whether the byte at this offset is a CR that may start a CRLF, where a bare newline would not
// have been fatal.
static bool cr_hides_newline(struct member_search *search, struct speculator *speculator,
                             struct bytes text, size_t at) {
    const bool has_other_next = at + 1 < text.size && text.data[at + 1] != '\n';
    if (text.data[at] != '\r' || has_other_next) {
        return false;
    }
    stream_place_copy(&search->stream->place, &search->before_chunk);
    stream_feed(search->stream, speculator, bytes_slice(text, 0, at), NULL);
    return stream_would_survive(search->stream, speculator, bytes_of("\n"));
}

// Returns FLOW_GO_ON if the fatal byte is a CR that ends the chunk: only the next chunk can show
// whether that was a CRLF.
static enum flow locate_failure(struct member_search *search, struct speculator *speculator,
                                struct bytes text, bool follows_hiding_cr) {
    struct member_state *state = search->state;
    stream_place_copy(&search->stream->place, &search->before_chunk);
    const size_t at = stream_find_fatal_byte(search->stream, speculator, text);
    text_extent_add(&state->passed,
                    text_extent_of(search->file->plan->scans, bytes_slice(text, 0, at)));
    if (text.data[at] == '\n') {
        state->blames_crlf =
            at == 0 ? follows_hiding_cr : cr_hides_newline(search, speculator, text, at - 1);
        return FLOW_STOP;
    }
    if (!cr_hides_newline(search, speculator, text, at)) {
        return FLOW_STOP;
    }
    if (at + 1 == text.size) {
        return FLOW_GO_ON;
    }
    state->blames_crlf = true;
    return FLOW_STOP;
}

static enum flow commit(void *self, size_t slot, const struct chunk *chunk,
                        struct matcher *matcher) {
    struct member_search *search = self;
    struct member_state *state = search->state;
    struct stream *stream = search->stream;
    const struct bytes text = chunk->text;
    if (state->is_dead) {
        // The previous chunk ended in a fatal CR: see locate_failure.
        state->blames_crlf = bytes_start_with(text, bytes_of("\n"));
        return FLOW_STOP;
    }
    struct speculator *speculator = matcher_speculator(matcher, search->prepared);
    const struct bytes before_cr = without_final_cr(text);
    const bool follows_hiding_cr = state->cr_hides_newline;
    stream_place_copy(&search->before_chunk, &stream->place);

    stream_feed(stream, speculator, before_cr, &search->chunks[slot].map);
    state->cr_hides_newline = false;
    if (before_cr.size < text.size) {
        state->cr_hides_newline = stream_would_survive(stream, speculator, bytes_of("\n"));
    }
    stream_feed(stream, speculator, bytes_from(text, before_cr.size), NULL);

    state->is_dead = stream_is_dead(stream);
    if (state->is_dead && search->locates && text.size > 0) {
        return locate_failure(search, speculator, text, follows_hiding_cr);
    }
    if (state->is_dead) {
        return FLOW_STOP;
    }
    text_extent_add(&state->passed, search->chunks[slot].extent);
    return stream_has_matched(stream) ? FLOW_STOP : FLOW_GO_ON;
}

static void work_with_rules(void *self, size_t slot, struct chunk *chunk, struct matcher *matcher) {
    const struct member_search *search = self;
    search->chunks[slot].has_rule_match = rule_search_inside(matcher, chunk->text);
    work(self, slot, chunk, matcher);
}

// The stream has the branches that the rule set has left out. A rule may match after it has died.
static enum flow commit_with_rules(void *self, size_t slot, const struct chunk *chunk,
                                   struct matcher *matcher) {
    struct member_search *search = self;
    struct member_state *state = search->state;
    state->has_rule_match = search->chunks[slot].has_rule_match ||
                            rule_search_add(&search->rules, matcher, chunk->text);
    if (state->has_rule_match) {
        return FLOW_STOP;
    }
    if (state->is_dead) {
        return FLOW_GO_ON;
    }
    const enum flow flow = commit(self, slot, chunk, matcher);
    return state->is_dead ? FLOW_GO_ON : flow;
}

static enum flow feed_with_rules(struct file_search *file, struct member_search *search) {
    rule_search_init(&search->rules, file->plan->pattern->rules, file_bom_size(file));
    chunk_loop_announce_size(&file->loop);
    const enum flow flow = chunk_loop_run(
        &file->loop, &(struct chunk_stages){
                         .self = search, .work = work_with_rules, .commit = commit_with_rules});
    if (flow == FLOW_GO_ON) {
        search->state->has_rule_match =
            rule_search_finish(&search->rules, workers_own_matcher(file->loop.workers));
    }
    rule_search_free(&search->rules);
    return flow;
}

enum flow member_begin(struct file_search *file, struct stream *stream) {
    if (file->options->binary == BINARY_SKIP && file->source->head_has_nul) {
        file->outcome->is_skipped = true;
        return FLOW_STOP;
    }
    const bool is_exact = file->plan->pattern->options.goal == GOAL_EXACT;
    const struct prepared_dfa *prepared =
        member_dfa(file, plan_expected_size(file->source->size), file->source->head);
    stream_begin(stream, prepared, is_exact ? 0 : file_bom_size(file));
    return FLOW_GO_ON;
}

enum flow member_feed(struct file_search *file, struct stream *stream, struct member_state *state) {
    struct member_search search = {.file = file,
                                   .prepared = stream->prepared,
                                   .locates = member_locates(file),
                                   .chunks = mapped_chunks_new(&file->loop),
                                   .stream = stream,
                                   .state = state};
    if (stream->prepared) {
        chunk_loop_prefer_size(&file->loop,
                               stream_plan_chunk_size(stream->prepared, file->source->head));
    }
    const struct chunk_stages stages = {.self = &search, .work = work, .commit = commit};
    const enum flow flow = file->plan->pattern->rules ? feed_with_rules(file, &search)
                                                      : chunk_loop_run(&file->loop, &stages);
    mapped_chunks_free(search.chunks, &file->loop);
    stream_place_free(&search.before_chunk);
    return flow;
}

void member_finish(struct file_search *file, const struct member_state *state, bool is_member) {
    if (file->outcome->failed) {
        return;
    }
    const struct verdict_result verdict = {.is_member = is_member,
                                           .has_position = !is_member && member_locates(file),
                                           .line = state->passed.newlines + 1,
                                           .column = state->passed.last_line + 1};
    struct listing listing;
    listing_init(&listing, file->options);
    listing_add_verdict(&listing, &file->results, &verdict);
    file->outcome->selected = listing_selects_file(&listing);
    if (state->blames_crlf) {
        outcome_warn(file->outcome, "it has CRLF line endings, and the pattern allows only \\n; "
                                    "\\r?\\n allows both");
    }
}

void search_member(struct file_search *file, struct stream *stream) {
    if (member_begin(file, stream) != FLOW_GO_ON) {
        return;
    }
    struct member_state state = {0};
    member_feed(file, stream, &state);
    member_finish(file, &state, state.has_rule_match || (!state.is_dead && stream_accepts(stream)));
}
