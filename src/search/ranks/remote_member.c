#include "search/ranks/remote_member.h"

#include "base/message.h"
#include "search/ranks/orders.h"

#include <stdlib.h>

struct range_mapper {
    struct file_search *file;
    struct transport *transport;
    const struct prepared_dfa *prepared;
    struct state_map own;        // not ready if the range is empty
    struct text_extent *extents; // by slot
    struct text_extent lines;
    bool ends_in_cr;
};

// Composes the maps of the ranks below this one into `merged`, in order.
static void merge_from_below(const struct file_search *file, struct transport *transport,
                             struct speculator *speculator, struct state_map *merged) {
    for (size_t rank = transport->rank + 1; rank < transport->size; rank++) {
        if (transport_superior(transport, rank) != transport->rank) {
            continue;
        }
        struct buffer message = transport->receive(transport, rank);
        struct bytes rest = buffer_bytes(&message);
        struct state_map next = {0};
        unpack_failure(file->outcome, &rest);
        state_map_unpack(&next, &rest);
        state_map_compose(merged, &next, speculator->prepared, &speculator->transitions);
        state_map_free(&next);
        free(message.items);
    }
}

static bool all_settled(const struct prepared_dfa *prepared, struct u32_view states) {
    for (size_t i = 0; i < states.count; i++) {
        if (!prepared->settled[states.items[i]]) {
            return false;
        }
    }
    return true;
}

static bool accepts(const struct prepared_dfa *prepared, const uint32_t states[2]) {
    return prepared->dfa->verdicts[states[0]] == VERDICT_ACCEPT ||
           prepared->dfa->verdicts[states[1]] == VERDICT_ACCEPT;
}

static void work(void *self, size_t index, struct matcher *matcher) {
    const struct range_mapper *mapping = self;
    const struct file_search *file = mapping->file;
    struct slot *slot = &file->workers->slots[index];
    slot->maps[0].ready = false;
    if (file->threads > 1 && slot->chunk.index > 0) {
        speculate(matcher_speculator(matcher, mapping->prepared), slot->chunk.text, file->threads,
                  &slot->maps[0]);
    }
    if (member_locates(file)) {
        mapping->extents[index] = text_extent_of(file, slot->chunk.text);
    }
}

// With the sequential kernel, this is the paper's algorithm to the letter: runs that meet are not
// merged, so each initial state costs a whole pass.
static void advance(struct range_mapper *mapping, struct speculator *speculator, struct bytes text,
                    const struct state_map *map) {
    struct u32_list *states = &mapping->own.final;
    if (mapping->file->workers->plan->tuning.kernel != &sequential_kernel) {
        speculator_advance(speculator, states, text, map);
        return;
    }
    for (size_t i = 0; i < states->count; i++) {
        states->items[i] = speculator_run(speculator, states->items[i], text, map);
    }
}

static bool commit(void *self, size_t index, struct matcher *matcher) {
    struct range_mapper *mapping = self;
    const struct slot *slot = &mapping->file->workers->slots[index];
    struct speculator *speculator = matcher_speculator(matcher, mapping->prepared);
    struct state_map *own = &mapping->own;
    struct bytes text = slot->chunk.text;
    if (text.size == 0) {
        return true;
    }
    mapping->ends_in_cr = text.data[text.size - 1] == '\r';
    text_extent_add(&mapping->lines, mapping->extents[index]);
    if (!own->ready) {
        speculator_begin_map(speculator, text, own);
        text = bytes_from(text, own->lookahead.count);
    }
    advance(mapping, speculator, text, &slot->maps[0]);
    return !all_settled(mapping->prepared, u32_all(&own->final)) &&
           !mapping->transport->has_message(mapping->transport, COORDINATOR);
}

static void send_up(const struct range_mapper *mapping, struct speculator *speculator) {
    struct state_map merged = {0};
    state_map_copy(&merged, &mapping->own);
    merge_from_below(mapping->file, mapping->transport, speculator, &merged);
    struct buffer message = {0};
    pack_failure(mapping->file->outcome, &message);
    state_map_pack(&merged, &message);
    mapping->transport->send(mapping->transport,
                             transport_superior(mapping->transport, mapping->transport->rank),
                             message);
    state_map_free(&merged);
}

static void follow_trace(const struct range_mapper *mapping, struct speculator *speculator,
                         struct range range, struct member_state *trace) {
    if (!mapping->own.ready) {
        return;
    }
    uint32_t after[] = {trace->states[0], trace->states[1]};
    state_map_apply(&mapping->own, mapping->prepared, &(struct u32_list){after, 2, 2},
                    &speculator->transitions);
    if (!trace->is_dead && !mapping->ends_in_cr &&
        !all_settled(mapping->prepared, (struct u32_view){after, 2})) {
        memcpy(trace->states, after, sizeof after);
        text_extent_add(&trace->passed, mapping->lines);
        trace->cr_hides_newline = false;
        return;
    }
    struct file_search *file = mapping->file;
    stream_resume(&file->workers->stream, mapping->prepared, trace->states);
    source_narrow(file->source, range);
    member_run(file, trace);
}

void remote_member_serve(struct file_search *file, struct transport *transport,
                         const struct prepared_dfa *prepared) {
    const struct range range = {file->source->bytes_claimed, file->source->end};
    struct speculator *speculator = matcher_speculator(&file->workers->each[0].matcher, prepared);
    struct range_mapper mapping = {
        file, transport, prepared,
        .extents = allocate_zeroed(file->threads, SLOTS_PER_WORKER * sizeof(struct text_extent))};
    file_run(file, &(struct chunk_stages){&mapping, work, commit});
    send_up(&mapping, speculator);
    for (enum order_kind kind = ORDER_LOCATE; kind == ORDER_LOCATE;) {
        struct buffer order = transport->receive(transport, COORDINATOR);
        struct bytes rest = buffer_bytes(&order);
        MESSAGE_TAKE(&rest, kind);
        if (kind == ORDER_LOCATE) {
            struct member_state trace;
            struct buffer answer = {0};
            MESSAGE_TAKE(&rest, trace);
            follow_trace(&mapping, speculator, range, &trace);
            pack_failure(file->outcome, &answer);
            MESSAGE_ADD(&answer, trace);
            transport->send(transport, COORDINATOR, answer);
        }
        free(order.items);
    }
    state_map_free(&mapping.own);
    free(mapping.extents);
}

static void locate(const struct file_search *file, struct transport *transport,
                   struct member_state *trace) {
    for (size_t rank = 1; rank < transport->size && trace->goes_on && !file->outcome->failed;
         rank++) {
        struct buffer order = order_new(ORDER_LOCATE);
        MESSAGE_ADD(&order, *trace);
        transport->send(transport, rank, order);
        struct buffer answer = transport->receive(transport, rank);
        struct bytes rest = buffer_bytes(&answer);
        unpack_failure(file->outcome, &rest);
        MESSAGE_TAKE(&rest, *trace);
        free(answer.items);
    }
}

static bool decide(const struct file_search *file, struct transport *transport,
                   struct member_state *trace) {
    const struct prepared_dfa *prepared = file->workers->stream.prepared;
    struct speculator *speculator = matcher_speculator(&file->workers->each[0].matcher, prepared);
    struct state_map rest = {0};
    merge_from_below(file, transport, speculator, &rest);
    uint32_t states[] = {trace->states[0], trace->states[1]};
    state_map_apply(&rest, prepared, &(struct u32_list){states, 2, 2}, &speculator->transitions);
    state_map_free(&rest);
    const bool is_member = !trace->is_dead && accepts(prepared, states);
    if (!is_member && member_locates(file)) {
        locate(file, transport, trace);
    }
    return is_member;
}

bool remote_member_search(struct file_search *file, struct transport *transport) {
    if (!member_begin(file)) {
        return false;
    }
    struct member_state trace = {0};
    member_run(file, &trace);
    const bool needs_maps = trace.goes_on;
    const bool is_member = needs_maps ? decide(file, transport, &trace)
                                      : !trace.is_dead && stream_accepts(&file->workers->stream);
    member_finish(file, trace, is_member);
    return needs_maps;
}
