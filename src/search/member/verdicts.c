#include "search/member/verdicts.h"

void verdicts_init(struct verdicts *verdicts, const struct file_search *file) {
    *verdicts = (struct verdicts){.file = file};
    listing_init(&verdicts->listing, file->options);
}

bool verdicts_are_enough(const struct verdicts *verdicts) {
    return verdicts->failures > 0 &&
           verdicts->failures >= verdicts->file->options->listing.max_count;
}

void verdicts_add_failure(struct verdicts *verdicts, struct verdict_result failure,
                          bool blames_crlf) {
    if (verdicts_are_enough(verdicts)) {
        return;
    }
    if (verdicts->failures++ == 0) {
        listing_add_verdict(&verdicts->listing, &verdicts->file->results, &failure);
    } else {
        listing_add_further_failure(&verdicts->listing, &verdicts->file->results, &failure);
    }
    // Where one failure ends the search, the size of chunks decides which others are met.
    const struct file_search *file = verdicts->file;
    if (lists_results(file->options) || plan_check_count(file->plan) == 1) {
        verdicts->blames_crlf |= blames_crlf;
    }
}

void verdicts_finish(struct verdicts *verdicts) {
    const struct file_search *file = verdicts->file;
    if (file->outcome->failed) {
        return;
    }
    if (verdicts->failures == 0) {
        listing_add_verdict(&verdicts->listing, &file->results,
                            &(struct verdict_result){.is_member = true});
    }
    file->outcome->selected = listing_selects_file(&verdicts->listing);
    if (verdicts->blames_crlf) {
        outcome_warn(file->outcome, "it has CRLF line endings, and the pattern allows only \\n; "
                                    "\\r?\\n allows both");
    }
}
