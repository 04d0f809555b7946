// Tries the pattern on a sample of a file, and on the same sample read another way, to see whether
// the job's answer would change. Nothing is printed.
#ifndef PDGREP_SEARCH_HINTS_TRIAL_H
#define PDGREP_SEARCH_HINTS_TRIAL_H

#include "match/matcher.h"
#include "search/hints/hinted_file.h"

struct trial {
    const struct hinted_file *file;
    struct matcher *matcher; // of the calling thread
    bool is_partial;         // in membership, the texts are only the start of the file
};

// Whether the job would answer otherwise for `reread` than for `text`.
bool trial_changes_answer(const struct trial *trial, struct bytes text, struct bytes reread);
// The same, for a decoded text, which may need --normalize as well before the answer changes.
bool trial_decoding_changes_answer(const struct trial *trial, struct bytes text,
                                   struct bytes decoded);
// Like the first, but only if `reread` has more matches. The two need not have the same lines.
bool trial_finds_more(const struct trial *trial, struct bytes text, struct bytes reread);
// Whether the job would answer otherwise for the text with another plan's pattern.
bool trial_plans_differ(const struct trial *trial, struct bytes text, const struct plan *other);

#endif
