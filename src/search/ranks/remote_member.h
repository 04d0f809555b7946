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

// For the coordinator: tests the whole file, of which the source is the first range. Returns
// whether it has received the maps of the other ranks, which it does only if that range leaves the
// verdict open.
bool remote_member_search(struct file_search *file, struct stream *stream,
                          struct transport *transport);

#endif
