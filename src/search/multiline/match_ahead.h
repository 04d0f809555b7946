// Finds out whether the rest of a file has any match, without keeping its text.
//
// After a BEGIN that no END follows, the start of (?s)BEGIN.*?END is open to the end of the file,
// and all of that would be kept. So once much is, the file is read ahead, as for --member=contains.
#ifndef PDGREP_SEARCH_MULTILINE_MATCH_AHEAD_H
#define PDGREP_SEARCH_MULTILINE_MATCH_AHEAD_H

#include "match/spans/span_stream.h"
#include "search/file_search.h"

// Whether the file can be read ahead, and the pattern be matched as a stream.
bool can_look_for_match_ahead(const struct file_search *file);

// The offset in the file by which a match from where the stream stands has ended, or may have. It
// is NOWHERE if there is surely no such match.
uint64_t look_for_match_ahead(const struct file_search *file, struct matcher *matcher,
                              const struct span_stream *spans);

#endif
