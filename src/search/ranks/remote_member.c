#include "search/ranks/remote_member.h"

#include "base/message.h"
#include "search/member/failure_search.h"
#include "search/member/member.h"
#include "search/ranks/orders.h"

#include <stdlib.h>

// A test at the border between two ranges, as it travels with ORDER_LOCATE.
struct test_at_border {
    struct member_state state;
    uint32_t dfa_states[2]; // see stream_resume
    bool is_open;           // the next byte still matters
};

struct chunk_in_range {
    struct state_map map;
    struct text_extent extent; // only if failures are located
};

// A rank worker's pass over its range.
struct range_mapper {
    struct file_search *file;
    struct transport *transport;
    const struct prepared_dfa *prepared;
    struct chunk_in_range *chunks; // by slot

    // Of the range so far.
    struct state_map map; // not ready if the range is empty
    struct text_extent extent;
    bool ends_in_cr;
};

static struct speculator *own_speculator(const struct file_search *file,
                                         const struct prepared_dfa *prepared) {
    return matcher_speculator(workers_own_matcher(file->loop.workers), prepared);
}

// Receives the maps of the ranks below this one, and composes them onto `map`, in order.
static void compose_from_below(const struct file_search *file, struct transport *transport,
                               struct speculator *speculator, struct state_map *map) {
    for (size_t rank = transport->rank + 1; rank < transport->size; rank++) {
        if (transport_superior(transport, rank) != transport->rank) {
            continue;
        }
        struct buffer message = transport->receive(transport, rank);
        struct bytes rest = buffer_bytes(&message);
        struct state_map next = {0};
        unpack_failure(file->outcome, &rest);
        state_map_unpack(&next, &rest);
        state_map_compose(map, &next, speculator->prepared, &speculator->transitions);
        state_map_free(&next);
        free(message.items);
    }
}

static void apply_map(const struct state_map *map, struct speculator *speculator,
                      struct test_at_border *test) {
    struct u32_list states = {.items = test->dfa_states, .count = 2, .capacity = 2};
    state_map_apply(map, speculator->prepared, &states, &speculator->transitions);
}

static bool all_settled(const struct prepared_dfa *prepared, struct u32_view states) {
    for (size_t i = 0; i < states.count; i++) {
        if (!prepared->settled[states.items[i]]) {
            return false;
        }
    }
    return true;
}

// Moves the test through what the file's source gives.
static void feed(struct file_search *file, struct stream *stream, struct test_at_border *test) {
    test->is_open = member_feed(file, stream, &test->state) == FLOW_GO_ON;
    test->dfa_states[0] = stream->place.runs[0].state;
    test->dfa_states[1] = stream->place.runs[stream->place.count - 1].state;
}

// The first chunk needs no map of its own: the range's map begins with it.
static void work(void *self, size_t slot, struct chunk *chunk, struct matcher *matcher) {
    const struct range_mapper *mapper = self;
    const struct file_search *file = mapper->file;
    struct chunk_in_range *mapped = &mapper->chunks[slot];
    mapped->map.ready = false;
    if (file->loop.threads > 1 && chunk->index > 0) {
        speculate(matcher_speculator(matcher, mapper->prepared), chunk->text, file->loop.threads,
                  &mapped->map);
    }
    if (member_locates(file)) {
        mapped->extent = text_extent_of(file->plan->scans, chunk->text);
    }
}

// With the sequential kernel, this is the paper's algorithm to the letter: runs that meet are not
// merged, so each initial state costs a whole pass.
static void extend_map(struct range_mapper *mapper, struct speculator *speculator,
                       struct bytes text, const struct state_map *map_of_text) {
    struct u32_list *states = &mapper->map.final;
    if (mapper->file->plan->tuning.kernel != &sequential_kernel) {
        speculator_advance(speculator, states, text, map_of_text);
        return;
    }
    for (size_t i = 0; i < states->count; i++) {
        states->items[i] = speculator_run(speculator, states->items[i], text, map_of_text);
    }
}

static enum flow commit(void *self, size_t slot, const struct chunk *chunk,
                        struct matcher *matcher) {
    struct range_mapper *mapper = self;
    struct transport *transport = mapper->transport;
    struct speculator *speculator = matcher_speculator(matcher, mapper->prepared);
    struct bytes text = chunk->text;
    if (text.size == 0) {
        return FLOW_GO_ON;
    }
    mapper->ends_in_cr = text.data[text.size - 1] == '\r';
    text_extent_add(&mapper->extent, mapper->chunks[slot].extent);
    if (!mapper->map.ready) {
        speculator_begin_map(speculator, text, &mapper->map);
        text = bytes_from(text, mapper->map.lookahead.count);
    }
    extend_map(mapper, speculator, text, &mapper->chunks[slot].map);
    if (all_settled(mapper->prepared, u32_all(&mapper->map.final))) {
        return FLOW_STOP;
    }
    // An order can come before the map has been sent only if it is ORDER_FINISH.
    return transport->has_message(transport, COORDINATOR) ? FLOW_STOP : FLOW_GO_ON;
}

static void send_map_up(const struct range_mapper *mapper) {
    struct transport *transport = mapper->transport;
    struct state_map composed = {0};
    state_map_copy(&composed, &mapper->map);
    compose_from_below(mapper->file, transport, own_speculator(mapper->file, mapper->prepared),
                       &composed);
    struct buffer message = {0};
    pack_failure(mapper->file->outcome, &message);
    state_map_pack(&composed, &message);
    transport->send(transport, transport_superior(transport, transport->rank), message);
    state_map_free(&composed);
}

// Moves the test through the range. The map is enough for that if the test stays open in the range,
// and no CRLF can straddle its end.
static void carry_through(const struct range_mapper *mapper, struct stream *stream,
                          struct range range, struct test_at_border *test) {
    if (!mapper->map.ready) {
        return;
    }
    struct test_at_border after = *test;
    apply_map(&mapper->map, own_speculator(mapper->file, mapper->prepared), &after);
    const bool stays_open = !all_settled(mapper->prepared, (struct u32_view){after.dfa_states, 2});
    if (!test->state.is_dead && !mapper->ends_in_cr && stays_open) {
        text_extent_add(&after.state.passed, mapper->extent);
        after.state.cr_hides_newline = false;
        *test = after;
        return;
    }
    stream_resume(stream, mapper->prepared, test->dfa_states);
    source_narrow(mapper->file->source, range);
    feed(mapper->file, stream, test);
}

void remote_member_serve(struct file_search *file, struct stream *stream,
                         struct transport *transport, const struct prepared_dfa *prepared) {
    const struct range range = {file->source->bytes_claimed, file->source->end};
    struct range_mapper mapper = {
        .file = file,
        .transport = transport,
        .prepared = prepared,
        .chunks = allocate_zeroed(chunk_loop_slots(&file->loop), sizeof *mapper.chunks)};
    chunk_loop_prefer_size(&file->loop, stream_plan_chunk_size(prepared, file->source->head));
    chunk_loop_run(&file->loop,
                   &(struct chunk_stages){.self = &mapper, .work = work, .commit = commit});
    for (size_t slot = 0; slot < chunk_loop_slots(&file->loop); slot++) {
        state_map_free(&mapper.chunks[slot].map);
    }
    free(mapper.chunks);
    send_map_up(&mapper);

    struct order order = order_receive(transport);
    while (order.kind == ORDER_LOCATE) {
        struct test_at_border test;
        MESSAGE_TAKE(&order.rest, test);
        free(order.message.items);
        carry_through(&mapper, stream, range, &test);
        struct buffer answer = {0};
        pack_failure(file->outcome, &answer);
        MESSAGE_ADD(&answer, test);
        transport->send(transport, COORDINATOR, answer);
        order = order_receive(transport);
    }
    free(order.message.items);
    state_map_free(&mapper.map);
}

// Hands the test to one rank after another, until it has reached the failure.
static void locate_failure(struct outcome *outcome, struct transport *transport,
                           struct test_at_border *test) {
    for (size_t rank = 1; rank < transport->size && test->is_open && !outcome->failed; rank++) {
        struct buffer order = order_new(ORDER_LOCATE);
        MESSAGE_ADD(&order, *test);
        transport->send(transport, rank, order);
        struct buffer answer = transport->receive(transport, rank);
        struct bytes rest = buffer_bytes(&answer);
        unpack_failure(outcome, &rest);
        MESSAGE_TAKE(&rest, *test);
        free(answer.items);
    }
}

// Whether the other ranges make the file a member, given the test at the end of the first.
static bool rest_is_accepted(const struct file_search *file, struct transport *transport,
                             const struct prepared_dfa *prepared, struct test_at_border test) {
    struct speculator *speculator = own_speculator(file, prepared);
    struct state_map rest = {0};
    compose_from_below(file, transport, speculator, &rest);
    apply_map(&rest, speculator, &test);
    state_map_free(&rest);
    const uint8_t *verdicts = prepared->dfa->verdicts;
    const bool accepts = verdicts[test.dfa_states[0]] == VERDICT_ACCEPT ||
                         verdicts[test.dfa_states[1]] == VERDICT_ACCEPT;
    return accepts && !test.state.is_dead;
}

// Gives the verdict, unless that is left to a failure search.
static struct remote_member_result
finish(struct file_search *file, const struct member_state *state, bool is_member, bool took_maps) {
    const bool is_left = !is_member && needs_failure_search(file) && !file->outcome->failed;
    if (!is_left) {
        member_finish(file, state, is_member);
    }
    return (struct remote_member_result){.took_maps = took_maps, .needs_failure_search = is_left};
}

struct remote_member_result remote_member_search(struct file_search *file, struct stream *stream,
                                                 struct transport *transport) {
    if (member_begin(file, stream) != FLOW_GO_ON) {
        return (struct remote_member_result){0};
    }
    struct test_at_border test = {0};
    feed(file, stream, &test);
    if (!test.is_open) {
        return finish(file, &test.state, !test.state.is_dead && stream_accepts(stream), false);
    }
    const bool is_member = rest_is_accepted(file, transport, stream->prepared, test);
    if (!is_member && member_locates(file) && !needs_failure_search(file)) {
        locate_failure(file->outcome, transport, &test);
    }
    return finish(file, &test.state, is_member, true);
}
