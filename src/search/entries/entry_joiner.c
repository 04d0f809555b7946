#include "search/entries/entry_joiner.h"

#include <stdlib.h>

// What the terms that have matched so far say of the open entry.
static enum entry_decision decision_of(const struct entry_joiner *joiner, bool has_ended) {
    bool has_failed = false;
    bool may_change = false;
    for (size_t i = 0; i < joiner->query->count; i++) {
        const bool fails = joiner->matched[i] == joiner->query->terms[i].is_negated;
        const bool is_final = joiner->matched[i] || has_ended;
        has_failed |= fails && is_final;
        may_change |= !is_final;
    }
    if (may_change && !has_failed) {
        return ENTRY_UNDECIDED;
    }
    return has_failed == joiner->listing->options->inverts ? ENTRY_SELECTED : ENTRY_UNSELECTED;
}

static bool needs_text(const struct entry_joiner *joiner, enum entry_decision decision) {
    const struct selection_options *options = joiner->listing->options;
    const bool prints = lists_results(options) && !joiner->is_binary;
    if (decision == ENTRY_UNSELECTED) {
        return prints && (options->context.before > 0 || options->context.after > 0);
    }
    return prints || options->listing.kind == LIST_RULE_COUNTS;
}

static void hold(struct entry_joiner *joiner, const struct scanned_block *lines, bool with_text) {
    struct scanned_block *held = &joiner->held;
    if (held->size == 0) {
        held->block = lines->block;
    }
    held->block.is_ascii &= lines->block.is_ascii;
    held->size += lines->size;
    held->line_count += lines->line_count;
    if (with_text) {
        buffer_add(&joiner->held_text, lines->block.text);
    } else {
        joiner->held_text.count = 0;
    }
}

// Passes on some lines of the open entry. If it is not selected, they must be all of it.
static enum flow pass(struct entry_joiner *joiner, struct matcher *matcher,
                      struct scanned_block lines, bool is_selected) {
    lines.lacks_line_ends = true;
    lines.selection = (struct selection){.is_given = true,
                                         .continues_entry = joiner->has_been_passed,
                                         .count = is_selected && !joiner->has_been_passed ? 1 : 0};
    joiner->has_been_passed = is_selected;
    const enum flow flow = joiner->next->add(joiner->next, matcher, &lines);
    joiner->has_enough = flow == FLOW_STOP && listing_is_at_max_count(joiner->listing);
    return joiner->has_enough ? FLOW_GO_ON : flow;
}

static enum flow pass_held(struct entry_joiner *joiner, struct matcher *matcher, bool is_selected) {
    struct scanned_block held = joiner->held;
    held.block.text = buffer_bytes(&joiner->held_text);
    joiner->held = (struct scanned_block){0};
    joiner->held_text.count = 0;
    return held.size > 0 ? pass(joiner, matcher, held, is_selected) : FLOW_GO_ON;
}

// After -m has had enough, an entry can only be context, which must come whole.
static enum flow add_piece(struct entry_joiner *joiner, struct matcher *matcher,
                           const struct entry_piece *piece) {
    if (piece->lines.size == 0) {
        return FLOW_GO_ON;
    }
    for (size_t i = 0; i < joiner->query->count; i++) {
        joiner->matched[i] |= piece->matched.items[i];
    }
    const enum entry_decision decision = decision_of(joiner, false);
    const bool is_wanted = joiner->has_been_passed || listing_wanted(joiner->listing) > 0;
    if (decision != ENTRY_SELECTED || !is_wanted) {
        hold(joiner, &piece->lines, needs_text(joiner, decision));
        return FLOW_GO_ON;
    }
    const enum flow flow = pass_held(joiner, matcher, true);
    return flow == FLOW_GO_ON ? pass(joiner, matcher, piece->lines, true) : flow;
}

enum flow entry_joiner_end_entry(struct entry_joiner *joiner, struct matcher *matcher) {
    const enum flow flow = pass_held(joiner, matcher, decision_of(joiner, true) == ENTRY_SELECTED);
    joiner->has_been_passed = false;
    memset(joiner->matched, 0, joiner->query->count * sizeof *joiner->matched);
    return flow == FLOW_GO_ON && joiner->has_enough ? FLOW_STOP : flow;
}

static enum flow add_block(struct block_consumer *consumer, struct matcher *matcher,
                           const struct scanned_block *scanned) {
    struct entry_joiner *joiner = (struct entry_joiner *)consumer;
    const struct entry_parts *parts = scanned->entry_parts;
    enum flow flow = add_piece(joiner, matcher, &parts->front);
    if (flow == FLOW_GO_ON && parts->has_start) {
        flow = entry_joiner_end_entry(joiner, matcher);
    }
    if (flow == FLOW_GO_ON && parts->inner.size > 0) {
        flow = joiner->next->add(joiner->next, matcher, &parts->inner);
    }
    return flow == FLOW_GO_ON ? add_piece(joiner, matcher, &parts->back) : flow;
}

static enum flow turn_binary(struct block_consumer *consumer) {
    struct entry_joiner *joiner = (struct entry_joiner *)consumer;
    joiner->is_binary = true;
    return joiner->next->turn_binary(joiner->next);
}

void entry_joiner_init(struct entry_joiner *joiner, const struct query *query,
                       struct block_consumer *next, const struct listing *listing) {
    *joiner = (struct entry_joiner){.consumer = *next,
                                    .next = next,
                                    .listing = listing,
                                    .query = query,
                                    .matched = allocate_zeroed(query->count, sizeof(bool))};
    joiner->consumer.add = add_block;
    joiner->consumer.turn_binary = turn_binary;
}

void entry_joiner_free(struct entry_joiner *joiner) {
    free(joiner->matched);
    free(joiner->held_text.items);
}
