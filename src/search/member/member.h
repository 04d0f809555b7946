// The membership test: is the whole file in the pattern's language, and if not, where does it fail?
#ifndef PDGREP_SEARCH_MEMBER_MEMBER_H
#define PDGREP_SEARCH_MEMBER_MEMBER_H

#include "search/file_search.h"

// How many lines a text has, for the position of a failure.
struct text_extent {
    uint64_t newlines;
    uint64_t last_line; // the size of what follows the last newline
};

struct text_extent text_extent_of(const struct scans *scans, struct bytes text);
// Extends a text's extent by that of the text after it.
void text_extent_add(struct text_extent *extent, struct text_extent next);

// What a worker has found out about the chunk in a slot.
struct mapped_chunk {
    struct state_map map;
    struct text_extent extent; // only if failures are located
    bool has_rule_match;       // see rule_search.h
};

// One for each slot of the loop.
struct mapped_chunk *mapped_chunks_new(const struct chunk_loop *loop);
void mapped_chunks_free(struct mapped_chunk *chunks, const struct chunk_loop *loop);

// How far a test has come. With the state of the stream, it is all that is needed to go on.
struct member_state {
    struct text_extent passed; // the text before the next byte, or before the fatal one
    bool is_dead;              // no continuation could make the text a member
    bool blames_crlf;          // it died at a CRLF, where a bare newline would have done
    // The previous chunk ended in a CR, and a newline in its place would not have been fatal.
    bool cr_hides_newline;
    bool has_rule_match; // the text is a member, whatever the stream says
};

// Whether the verdict on a text that is no member will say where it fails.
bool member_locates(const struct file_search *file);

// The prepared DFA for so many more bytes like the sample, or NULL for the lazy DFA.
const struct prepared_dfa *member_dfa(const struct file_search *file, uint64_t bytes,
                                      struct bytes sample);

// Tests the whole file, by the three functions below.
void search_member(struct file_search *file, struct stream *stream);

// Sets the stream to the start of the file. Returns FLOW_STOP if the file is to be skipped.
enum flow member_begin(struct file_search *file, struct stream *stream);
// Moves the stream and the state through what the file's source gives. Returns FLOW_GO_ON if the
// next byte would still matter.
enum flow member_feed(struct file_search *file, struct stream *stream, struct member_state *state);
// Gives the verdict, unless the file could not be read.
void member_finish(struct file_search *file, const struct member_state *state, bool is_member);

#endif
