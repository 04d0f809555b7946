// Tries the pattern on a sample of a file, and on the same sample read another way, to see whether
// the search's answer would change. Nothing is printed.
#ifndef PDGREP_SEARCH_HINTS_TRIAL_H
#define PDGREP_SEARCH_HINTS_TRIAL_H

#include "match/matcher.h"
#include "search/hints/hinted_file.h"

struct trial {
    const struct hinted_file *file;
    struct matcher *matcher; // of the calling thread
    bool is_partial;         // in membership, the texts are only the start of the file
};

// Whether the search would answer otherwise for `reread` than for `text`.
bool trial_changes_answer(const struct trial *trial, struct bytes text, struct bytes reread);
// Whether the search would answer otherwise for `decoded` than for `text`, with or without
// --normalize.
bool trial_decoding_changes_answer(const struct trial *trial, struct bytes text,
                                   struct bytes decoded);
// Whether the search would answer otherwise for `reread`, by finding more matches in it. The two
// texts need not have the same lines.
bool trial_finds_more(const struct trial *trial, struct bytes text, struct bytes reread);
// Whether the search would answer otherwise for the text with another plan's pattern.
bool trial_plans_differ(const struct trial *trial, struct bytes text, const struct plan *other);

#endif
