// The membership test over ranks.
//
// Each rank worker makes the state map of its range, composes it with those of the ranks below it,
// and sends that up. The maps settle the verdict. They cannot say where a file fails, so for that
// the coordinator hands the state of the test to each rank in turn. Only the rank in whose range
// the failure lies reads its range again.
#ifndef PDGREP_SEARCH_RANKS_REMOTE_MEMBER_H
#define PDGREP_SEARCH_RANKS_REMOTE_MEMBER_H

#include "search/file_search.h"
#include "search/ranks/transport.h"

// For a rank worker: maps the file's source, sends the map up, and answers ORDER_LOCATE until
// ORDER_FINISH has come.
void remote_member_serve(struct file_search *file, struct stream *stream,
                         struct transport *transport, const struct prepared_dfa *prepared);

struct remote_member_result {
    bool took_maps; // of the other ranks, which it does only if its own range leaves the verdict
                    // open
    // The file is no member, and no verdict has been given: the options want more of its failures
    // than ranks can find. The coordinator must read it again, alone.
    bool needs_failure_search;
};

// For the coordinator: tests the whole file, of which the source is the first range.
struct remote_member_result remote_member_search(struct file_search *file, struct stream *stream,
                                                 struct transport *transport);

#endif
