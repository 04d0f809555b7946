// Membership: tests a file against every check, in one pass.
#ifndef PDGREP_SEARCH_MEMBER_MEMBER_H
#define PDGREP_SEARCH_MEMBER_MEMBER_H

#include "search/member/member_test.h"

// Tests the whole file. There is a stream for each term of the plan.
void search_member(struct file_search *file, struct stream *streams);

// The three functions below do the same in steps, for ranks. The plan must have only one term.

// Sets the stream to the start of the file. Returns FLOW_STOP if the file is to be skipped.
enum flow member_begin(struct file_search *file, struct stream *streams);
// Moves the stream and the state through what the file's source gives. Returns FLOW_GO_ON if the
// next byte would still matter.
enum flow member_feed(struct file_search *file, struct stream *stream, struct member_state *state);
// Gives the verdict, unless the file could not be read.
void member_finish(struct file_search *file, const struct member_state *state, bool is_member);

#endif
