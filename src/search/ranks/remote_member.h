// How a helper's share of a membership test reaches the chief: as the state map of its range.
//
// The maps settle the verdict. They cannot say where a file fails, so for that the chief hands a
// trace to each helper in turn. Only the one in whose range the failure lies reads it again.
#ifndef PDGREP_SEARCH_RANKS_REMOTE_MEMBER_H
#define PDGREP_SEARCH_RANKS_REMOTE_MEMBER_H

#include "search/member/member.h"
#include "search/ranks/transport.h"

// For a helper: maps the job's source, sends the map up, and answers ORDER_LOCATE until
// ORDER_FINISH has come.
void remote_member_serve(struct file_search *file, struct transport *transport,
                         const struct prepared_dfa *prepared);

// For the coordinator: tests the whole file. Returns whether it has received the other ranks' maps.
bool remote_member_search(struct file_search *file, struct transport *transport);

#endif
