// Several checks as one DFA, whose states are tuples of theirs. One pass of it is often no slower
// than that of its largest part.
//
// It only follows texts that all of its checks allow: once one of them fails, it is in its error
// state, and they must go on alone. That keeps it small, for real checks agree on much of what they
// remember, such as being at the start of a line.
#ifndef PDGREP_MATCH_STREAM_JOINT_DFA_H
#define PDGREP_MATCH_STREAM_JOINT_DFA_H

#include "match/stream/stream.h"

#define JOINT_ERROR_STATE 0U

struct joint_dfa {
    struct prepared_dfa *prepared;
    struct u32_list terms;  // of the plan
    struct u32_list tuples; // by state, and then in the order of `terms`
};

struct joint_dfas {
    VECTOR_OF(struct joint_dfa);
};

// The joint DFAs that pay, or NULL while the input is too small for any. There is a stream for each
// term of the plan, at the start of a text like the sample. The first answer that is not NULL
// stays.
const struct joint_dfas *joint_dfas_of(struct plan *plan, const struct stream *streams,
                                       struct bytes sample);

static inline const uint32_t *joint_dfa_tuple(const struct joint_dfa *joint, uint32_t state) {
    return joint->tuples.items + (size_t)state * joint->terms.count;
}

#endif
