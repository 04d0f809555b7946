#include "search/listing.h"

#include "base/invariant.h"

static void want_one_more_at_most(struct listing *listing) {
    listing->limit = MIN(listing->limit, listing->selected + 1);
}

void listing_init(struct listing *listing, const struct selection_options *options) {
    *listing = (struct listing){
        .options = options,
        .criterion =
            options->kind == SEARCH_MEMBER ? IF_EVERY_ITEM_IS_SELECTED : IF_ANY_ITEM_IS_SELECTED,
        .limit = tests_whole_files(options) ? NO_LIMIT : options->listing.max_count};
    if (listing->criterion == IF_ANY_ITEM_IS_SELECTED && one_item_is_enough(options, false)) {
        want_one_more_at_most(listing);
    }
}

enum flow listing_flow(const struct listing *listing) {
    const bool has_failed_quietly =
        listing->unselected > 0 && listing->options->listing.kind == LIST_NOTHING;
    return listing_wanted(listing) == 0 || has_failed_quietly ? FLOW_STOP : FLOW_GO_ON;
}

bool listing_selects_file(const struct listing *listing) {
    if (listing->criterion == IF_ANY_ITEM_IS_SELECTED) {
        return listing->selected > 0;
    }
    return listing->unselected == 0;
}

void listing_add_selected(struct listing *listing, uint64_t count) {
    ASSERT(count <= listing_wanted(listing));
    listing->selected += count;
}

void listing_turn_binary(struct listing *listing) {
    if (one_item_is_enough(listing->options, true)) {
        want_one_more_at_most(listing);
    }
}

// Whether -l or -L names what is selected, or what is not.
static bool names(const struct listing *listing, bool is_selected) {
    const enum listing_kind naming_kind = is_selected ? LIST_SELECTED_FILES : LIST_OTHER_FILES;
    return listing->options->listing.kind == naming_kind;
}

static void give_verdict(const struct listing *listing, const struct results *results,
                         struct verdict_result verdict) {
    verdict.is_selected = verdict.is_member != listing->options->inverts;
    // -m counts the failures of a file, and with -m0 not even the first is wanted.
    if (verdict.is_member || listing->options->listing.max_count > 0) {
        results_add_verdict(results, &verdict);
    }
}

void listing_add_verdict(struct listing *listing, const struct results *results,
                         const struct verdict_result *verdict) {
    const bool is_selected = verdict->is_member != listing->options->inverts;
    if (is_selected) {
        listing_add_selected(listing, 1);
    } else {
        listing->unselected++;
    }
    if (lists_results(listing->options)) {
        give_verdict(listing, results, *verdict);
    } else if (names(listing, is_selected) && verdict->record_id) {
        results_add_listed_record(results, *verdict->record_id);
    } else if (names(listing, is_selected)) {
        results_add_listed_file(results);
    }
}

void listing_add_further_failure(const struct listing *listing, const struct results *results,
                                 const struct verdict_result *failure) {
    if (lists_results(listing->options)) {
        give_verdict(listing, results, *failure);
    }
}

void listing_finish(const struct listing *listing, const struct results *results) {
    if (listing->options->listing.kind == LIST_COUNTS) {
        results_add_count(results, listing->selected);
    } else if (listing->criterion == IF_ANY_ITEM_IS_SELECTED &&
               names(listing, listing_selects_file(listing))) {
        results_add_listed_file(results);
    }
}
