// The logic of -c, -l, -L, -q and -m, for every kind of search: how many more selected items are
// wanted, and which results they give. An item is a line, a FASTA record, or in membership a file.
#ifndef PDGREP_SEARCH_LISTING_H
#define PDGREP_SEARCH_LISTING_H

#include "search/options.h"

// When a file counts as selected.
enum listing_criterion {
    IF_ANY_ITEM_IS_SELECTED,  // line search and motifs. -l and -L name the file
    IF_EVERY_ITEM_IS_SELECTED // membership. -l and -L name each item
};

struct listing {
    const struct selection_options *options;
    enum listing_criterion criterion;
    uint64_t selected;
    uint64_t unselected; // counted only in membership
    uint64_t limit;      // no more selected items than this are wanted
};

// Whether each selected line, hit or verdict is printed.
static inline bool lists_results(const struct selection_options *options) {
    return options->listing.kind == LIST_RESULTS;
}

static inline bool prints_lines(const struct selection_options *options) {
    return searches_lines(options) && lists_results(options);
}

// Whether -c or --count-rules is in force.
static inline bool lists_counts(const struct selection_options *options) {
    return options->listing.kind == LIST_COUNTS || options->listing.kind == LIST_RULE_COUNTS;
}

// Whether all that is asked of a file is whether it is selected: -l, -L or -q.
static inline bool asks_yes_or_no(const struct selection_options *options) {
    return !lists_results(options) && !lists_counts(options);
}

// Whether -l or -L is in force.
static inline bool lists_names(const struct selection_options *options) {
    return options->listing.kind == LIST_SELECTED_FILES ||
           options->listing.kind == LIST_OTHER_FILES;
}

// Whether one more selected line or record is all that is wanted of a file. That is also so where
// lines would be printed, but the file is binary.
static inline bool one_item_is_enough(const struct selection_options *options, bool is_binary) {
    return asks_yes_or_no(options) || (is_binary && lists_results(options));
}

// Whether a match answers the whole question, before its line has ended. Under -m1 that end must
// still be found, to leave standard input there; under -I a NUL may still take the answer back.
static inline bool one_match_is_enough(const struct selection_options *options, bool is_binary) {
    return one_item_is_enough(options, is_binary) && !options->inverts &&
           options->listing.max_count > 1 && options->binary != BINARY_SKIP;
}

void listing_init(struct listing *listing, const struct selection_options *options);

// How many more selected items are wanted.
static inline uint64_t listing_wanted(const struct listing *listing) {
    return listing->limit - listing->selected;
}

static inline bool listing_is_at_max_count(const struct listing *listing) {
    return listing->selected == listing->options->listing.max_count;
}

// FLOW_STOP once no further item can change what is printed, or the exit status.
enum flow listing_flow(const struct listing *listing);
bool listing_selects_file(const struct listing *listing);

// Counts selected lines or records. There must be no more of them than are wanted.
void listing_add_selected(struct listing *listing, uint64_t count);
// Notes that the file has turned binary: see one_item_is_enough.
void listing_turn_binary(struct listing *listing);
// Counts a file or a record that has been tested for membership, and gives its result, if any.
void listing_add_verdict(struct listing *listing, const struct results *results,
                         const struct verdict_result *verdict);
// Gives the result, if any, for one more failure of the file or record that was counted last.
void listing_add_further_failure(const struct listing *listing, const struct results *results,
                                 const struct verdict_result *failure);

// Gives the result that stands for the whole file, if any: its name or its count.
void listing_finish(const struct listing *listing, const struct results *results);

#endif
