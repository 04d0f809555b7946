#include "match/stream/state_map.h"

#include "base/invariant.h"
#include "base/message.h"

#include <stdlib.h>

void state_map_free(struct state_map *map) {
    free(map->lookahead.items);
    free(map->initial.items);
    free(map->final.items);
}

static void fill(struct state_map *map, struct bytes lookahead, struct u32_view initial,
                 struct u32_view final) {
    map->is_guess = false;
    map->lookahead.count = 0;
    map->initial.count = 0;
    map->final.count = 0;
    buffer_add(&map->lookahead, lookahead);
    u32_append(&map->initial, initial);
    u32_append(&map->final, final);
}

void state_map_begin(struct state_map *map, struct bytes lookahead, struct u32_view initial) {
    fill(map, lookahead, initial, initial);
    map->ready = true;
}

void state_map_guess(struct state_map *map, uint32_t initial, uint32_t final) {
    state_map_begin(map, bytes_of(""), U32_VIEW(initial));
    map->is_guess = true;
    map->final.items[0] = final;
}

void state_map_copy(struct state_map *to, const struct state_map *from) {
    fill(to, buffer_bytes(&from->lookahead), u32_all(&from->initial), u32_all(&from->final));
    to->ready = from->ready;
}

uint32_t state_pairs_apply(const struct state_pairs *pairs, size_t count,
                           const struct prepared_dfa *prepared, uint32_t state) {
    // No text moves a settled state, so no map lists one.
    for (size_t text = 0; text < count && !prepared->settled[state]; text++) {
        const struct u32_view initial = pairs[text].initial;
        const size_t i = u32_lower_bound(initial, state);
        ASSERT(i < initial.count && initial.items[i] == state); // lookahead kept the true state
        state = pairs[text].final[i];
    }
    return state;
}

void state_map_apply(const struct state_map *map, const struct prepared_dfa *prepared,
                     struct u32_list *states, uint64_t *transitions) {
    if (!map->ready) {
        return;
    }
    ASSERT(map->final.count == map->initial.count && !map->is_guess);
    const struct bytes lookahead = buffer_bytes(&map->lookahead);
    const struct state_pairs pairs = {u32_all(&map->initial), map->final.items};
    for (size_t i = 0; i < states->count; i++) {
        const uint32_t initial = table_run(&prepared->table, states->items[i], lookahead);
        states->items[i] = state_pairs_apply(&pairs, 1, prepared, initial);
    }
    *transitions += states->count * lookahead.size;
}

void state_map_compose(struct state_map *map, const struct state_map *next,
                       const struct prepared_dfa *prepared, uint64_t *transitions) {
    if (map->ready) {
        state_map_apply(next, prepared, &map->final, transitions);
    } else {
        state_map_copy(map, next);
    }
}

void state_map_pack(const struct state_map *map, struct buffer *message) {
    MESSAGE_ADD(message, map->ready);
    message_add_text(message, buffer_bytes(&map->lookahead));
    message_add_list(message, u32_all(&map->initial));
    message_add_list(message, u32_all(&map->final));
}

void state_map_unpack(struct state_map *map, struct bytes *message) {
    MESSAGE_TAKE(message, map->ready);
    map->lookahead.count = 0;
    buffer_add(&map->lookahead, message_take_text(message));
    message_take_list(message, &map->initial);
    message_take_list(message, &map->final);
}
