#include "search/member/term_maps.h"

#include "search/member/member_test.h"

#include <stdlib.h>

// A part that is smaller than this share of its chunk is not worth a map.
#define CHUNK_BYTES_PER_MAPPED_BYTE 16

// For whichever worker is committing.
struct joint_run {
    uint32_t state;
    size_t skip; // bytes of the byte-order mark that are still to be passed over
};

static struct state_map *maps_of(const struct term_maps *maps, size_t slot, size_t mapper) {
    return &maps->maps[(slot * maps->mappers + mapper) * MAPPED_PARTS];
}

static const struct prepared_dfa *dfa_of(const struct term_maps *maps, size_t mapper) {
    return mapper < maps->terms ? maps->streams[mapper].prepared
                                : maps->joints->items[mapper - maps->terms].prepared;
}

// Says whether a joint DFA makes the maps of its terms, or they have their own.
static void set_joint(const struct term_maps *maps, size_t index, bool is_on) {
    const struct u32_list *terms = &maps->joints->items[index].terms;
    atomic_store(&maps->is_mapped[maps->terms + index], is_on);
    for (size_t i = 0; i < terms->count; i++) {
        atomic_store(&maps->is_mapped[terms->items[i]], !is_on);
    }
}

// A stream may have begun before another thread built its term's DFA.
static bool suits_streams(const struct term_maps *maps, const struct joint_dfa *joint) {
    bool suits = true;
    for (size_t i = 0; i < joint->terms.count; i++) {
        suits &= maps->streams[joint->terms.items[i]].prepared != NULL;
    }
    return suits;
}

void term_maps_init(struct term_maps *maps, const struct file_search *file,
                    const struct stream *streams) {
    const size_t terms = plan_term_count(file->plan);
    const struct joint_dfas *joints = joint_dfas_of(file->plan, streams, file->source->head);
    const size_t joint_count = joints ? joints->count : 0;
    const size_t mappers = terms + joint_count;
    *maps = (struct term_maps){.file = file,
                               .streams = streams,
                               .terms = terms,
                               .joints = joints,
                               .runs = allocate(joint_count, sizeof *maps->runs),
                               .mappers = mappers,
                               .is_mapped = allocate(mappers, sizeof *maps->is_mapped),
                               .maps = allocate_zeroed(chunk_loop_slots(&file->loop) * mappers,
                                                       MAPPED_PARTS * sizeof *maps->maps)};
    for (size_t mapper = 0; mapper < mappers; mapper++) {
        atomic_init(&maps->is_mapped[mapper], true);
    }
    for (size_t i = 0; i < joint_count; i++) {
        const struct joint_dfa *joint = &joints->items[i];
        maps->runs[i] = (struct joint_run){joint->prepared->dfa->start, member_bom_size(file)};
        set_joint(maps, i, suits_streams(maps, joint));
    }
    for (size_t mapper = 0; mapper < mappers && !file->source->head_is_all; mapper++) {
        if (atomic_load(&maps->is_mapped[mapper]) && dfa_of(maps, mapper)) {
            chunk_loop_prefer_size(
                &file->loop, stream_plan_chunk_size(dfa_of(maps, mapper), file->source->head));
        }
    }
}

void term_maps_free(struct term_maps *maps) {
    const size_t count = chunk_loop_slots(&maps->file->loop) * maps->mappers * MAPPED_PARTS;
    for (size_t i = 0; i < count; i++) {
        state_map_free(&maps->maps[i]);
    }
    free(maps->maps);
    free(maps->is_mapped);
    free(maps->runs);
}

static struct speculator *speculator_of(const struct term_maps *maps, size_t mapper,
                                        struct matcher *matcher) {
    if (mapper >= maps->terms) {
        return matcher_joint_speculator(matcher, maps->joints, mapper - maps->terms);
    }
    return matcher_speculator(matcher_of_term(matcher, mapper), dfa_of(maps, mapper));
}

void term_maps_work(const struct term_maps *maps, size_t slot, struct bytes chunk,
                    struct mapped_parts parts, struct matcher *matcher) {
    const size_t threads = maps->file->loop.threads;
    for (size_t mapper = 0; mapper < maps->mappers; mapper++) {
        for (size_t part = 0; part < MAPPED_PARTS; part++) {
            const struct bytes text =
                bytes_slice(chunk, parts.spans[part].start, parts.spans[part].end);
            struct state_map *map = &maps_of(maps, slot, mapper)[part];
            map->ready = false;
            if (threads > 1 && atomic_load(&maps->is_mapped[mapper]) &&
                text.size > chunk.size / CHUNK_BYTES_PER_MAPPED_BYTE) {
                speculate(speculator_of(maps, mapper, matcher), text, threads, map);
            }
        }
    }
}

// Returns false if the text has a part of the byte-order mark, so that the run has not taken it
// all.
static bool move_run(struct joint_run *run, struct speculator *speculator, struct bytes text,
                     const struct state_map *map) {
    const size_t skipped = MIN(run->skip, text.size);
    run->skip -= skipped;
    run->state =
        speculator_run(speculator, run->state, bytes_from(text, skipped), skipped > 0 ? NULL : map);
    return skipped == 0;
}

static void commit_joint(const struct term_maps *maps, size_t index, size_t slot,
                         struct bytes chunk, struct mapped_parts parts,
                         struct speculator *speculator) {
    const struct joint_dfa *joint = &maps->joints->items[index];
    struct joint_run *run = &maps->runs[index];
    size_t at = 0;
    for (size_t part = 0; part < MAPPED_PARTS; part++) {
        const struct span span = parts.spans[part];
        move_run(run, speculator, bytes_slice(chunk, at, span.start), NULL);
        const uint32_t *before = joint_dfa_tuple(joint, run->state);
        const bool is_whole = move_run(run, speculator, bytes_slice(chunk, span.start, span.end),
                                       &maps_of(maps, slot, maps->terms + index)[part]);
        const uint32_t *after = joint_dfa_tuple(joint, run->state);
        for (size_t i = 0; i < joint->terms.count && is_whole && run->state != JOINT_ERROR_STATE;
             i++) {
            state_map_guess(&maps_of(maps, slot, joint->terms.items[i])[part], before[i], after[i]);
        }
        at = span.end;
    }
    move_run(run, speculator, bytes_from(chunk, at), NULL);
    if (run->state == JOINT_ERROR_STATE) {
        set_joint(maps, index, false);
    }
}

void term_maps_commit(const struct term_maps *maps, size_t slot, struct bytes chunk,
                      struct mapped_parts parts, struct matcher *matcher) {
    for (size_t mapper = maps->terms; mapper < maps->mappers; mapper++) {
        if (atomic_load(&maps->is_mapped[mapper])) {
            commit_joint(maps, mapper - maps->terms, slot, chunk, parts,
                         speculator_of(maps, mapper, matcher));
        }
    }
}

const struct state_map *term_maps_of(const struct term_maps *maps, size_t slot, size_t term) {
    return maps_of(maps, slot, term);
}

void term_maps_drop(const struct term_maps *maps, size_t term) {
    atomic_store(&maps->is_mapped[term], false);
}
