// Makes the state maps of a file's chunks, for the stream of each term of the plan.
//
// A term gets its own map from a worker, or else one from its joint DFA. The commit then moves that
// DFA through the chunk, and reads off where each of its terms has gone. That is handed on as a
// guess, which the stream finds to be right at once. So whoever feeds the streams need not know
// which way a map was made.
#ifndef PDGREP_SEARCH_MEMBER_TERM_MAPS_H
#define PDGREP_SEARCH_MEMBER_TERM_MAPS_H

#include "search/file_search.h"

#define MAPPED_PARTS 2

// The parts of a chunk that are to have maps, in order. Each may be empty.
struct mapped_parts {
    struct span spans[MAPPED_PARTS];
};

struct term_maps {
    const struct file_search *file;
    const struct stream *streams; // by term
    size_t terms;
    const struct joint_dfas *joints; // or NULL
    struct joint_run *runs;          // by joint DFA
    size_t mappers;                  // the terms, and then the joint DFAs
    atomic_bool *is_mapped;          // by mapper: workers are to make its maps
    struct state_map *maps;          // by slot, mapper and part
};

// The streams must be at the start of the file, unless the plan has only one term. Also makes the
// file's chunks as large as the DFAs want them.
void term_maps_init(struct term_maps *maps, const struct file_search *file,
                    const struct stream *streams);
void term_maps_free(struct term_maps *maps);

// These are stages of chunk_loop.h. The commit must come before that of any stream.
void term_maps_work(const struct term_maps *maps, size_t slot, struct bytes chunk,
                    struct mapped_parts parts, struct matcher *matcher);
void term_maps_commit(const struct term_maps *maps, size_t slot, struct bytes chunk,
                      struct mapped_parts parts, struct matcher *matcher);

// A term's maps of the chunk in a slot, by part. They may not be ready.
const struct state_map *term_maps_of(const struct term_maps *maps, size_t slot, size_t term);
// The term needs no more maps.
void term_maps_drop(const struct term_maps *maps, size_t term);

#endif
