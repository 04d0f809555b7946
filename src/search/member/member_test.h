// The test of one file against one pattern, a chunk at a time: is the file a member, and if not,
// where does it first fail?
#ifndef PDGREP_SEARCH_MEMBER_MEMBER_TEST_H
#define PDGREP_SEARCH_MEMBER_MEMBER_TEST_H

#include "search/file_search.h"
#include "search/member/extent.h"
#include "search/rule_search.h"

// How far a test has come. With the state of the stream, it is all that is needed to go on.
struct member_state {
    struct text_extent passed; // the text before the next byte, or before the fatal one
    bool is_dead;              // no continuation could make the text a member
    bool blames_crlf;          // it died at a CRLF, where a bare newline would have done
    // The previous chunk ended in a CR, and a newline in its place would not have been fatal.
    bool cr_hides_newline;
    bool has_rule_match; // the text is a member, whatever the stream says
};

struct member_test {
    const struct file_search *file;
    size_t term;                         // of the file's plan: see `struct query`
    const struct prepared_dfa *prepared; // or NULL, for the lazy DFA
    bool *has_rule_match;   // by slot, if the pattern has a rule set: see rule_search.h
    atomic_bool is_decided; // no further byte matters

    // For whichever worker is committing.
    struct stream *stream;
    struct member_state state;
    struct stream_place before_chunk;
    struct rule_search rules; // if the pattern has a rule set
};

// Whether the verdict on a text that is no member will say where it fails.
bool member_locates(const struct file_search *file);

// A term's prepared DFA for so many more bytes like the sample, or NULL for the lazy DFA.
const struct prepared_dfa *member_dfa(const struct file_search *file, size_t term, uint64_t bytes,
                                      struct bytes sample);
// Sets a term's stream to the start of the file.
void member_begin_stream(const struct file_search *file, size_t term, struct stream *stream);
// The size of the byte-order mark that a pattern need not match, or zero.
size_t member_bom_size(const struct file_search *file);

// The test goes on from where the stream and the state stand.
void member_test_init(struct member_test *test, const struct file_search *file, size_t term,
                      struct stream *stream, struct member_state state);
void member_test_free(struct member_test *test);

// The part of a chunk whose map the commit can use.
struct span member_test_mapped_part(struct bytes chunk);

// A chunk, with what the workers have found out about it.
struct mapped_chunk {
    struct bytes text;
    const struct state_map *map;
    struct text_extent extent; // only if failures are located
};

// These are stages of chunk_loop.h, and take the worker's matcher of the first term.
void member_test_work(struct member_test *test, size_t slot, struct bytes chunk,
                      struct matcher *matcher);
void member_test_commit(struct member_test *test, size_t slot, const struct mapped_chunk *chunk,
                        struct matcher *matcher);
// To be called after the last chunk of the file, if the test has had it.
void member_test_end(struct member_test *test);

// Whether the file would be a member if it ended here.
bool member_test_accepts(const struct member_test *test);

#endif
