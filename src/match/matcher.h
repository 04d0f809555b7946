// Everything that one thread needs to match, and what the search layer calls to do so.
// Each finder is made when it is first used.
#ifndef PDGREP_MATCH_MATCHER_H
#define PDGREP_MATCH_MATCHER_H

#include "match/lines/line_finder.h"
#include "match/motif/motif_finder.h"
#include "match/query/query_scratch.h"
#include "match/rules/union_finder.h"
#include "match/spans/capture_finder.h"
#include "match/spans/piece_finder.h"
#include "match/stream/joint_dfa.h"
#include "match/why/definition_finder.h"
#include "match/why/extended_trial.h"

struct matcher {
    const struct plan *plan;
    size_t workers; // that share the memory
    struct line_finder *finder;
    struct rule_finder *rules;   // in place of `finder`, if the pattern has a rule set
    struct union_finder *united; // beside `rules`, if the pattern `may_unite`
    uint64_t backtracked_bytes;  // in the lines that `finder` has let through
    bool has_tried_filter;       // see lines/reference_filter.h
    struct span_finder *spans;
    struct piece_finder *pieces;
    struct capture_finder *captures;
    struct speculator *speculator;
    struct speculator *lazy_speculator;
    struct speculator **joint_speculators; // by joint DFA of the plan; each may be NULL
    size_t joint_count;
    struct backtracker_scratch *backtracker;
    struct motif_finder *motifs;
    struct definition_finder *definitions;
    struct extended_trial *extended_trial;
    // If the plan has a query. The functions here still match the main patterns alone.
    struct matcher *terms; // by term, but for the first
    struct matcher *shown; // or NULL
    struct query_scratch *query;

    struct u32_list rules_of_line; // for its owner to collect them in
    struct stream stream;          // for short texts, each matched by one thread
};

void matcher_init(struct matcher *matcher, const struct plan *plan, size_t workers);
void matcher_free(struct matcher *matcher);

// The matcher of a term, or of the start of entries. That of the first is the matcher itself.
static inline struct matcher *matcher_of_term(struct matcher *matcher, size_t term) {
    return term == 0 ? matcher : &matcher->terms[term];
}

// The plan must have entries.
static inline struct matcher *matcher_of_entry_start(struct matcher *matcher) {
    return matcher_of_term(matcher, matcher->plan->query->count);
}

// The matcher that finds the matches which are shown.
static inline struct matcher *matcher_of_shown(struct matcher *matcher) {
    return matcher->shown ? matcher->shown : matcher;
}

// Announces this thread's share of an input.
void matcher_expect(struct matcher *matcher, uint64_t bytes);
// Replaces the list by the offsets of the terminators of the block's matching lines. Returns how
// much of the block that covers: all of it, unless there is an error to take.
size_t matcher_find_lines(struct matcher *matcher, struct block block, struct u32_list *ends);
// As matcher_find_lines, for a pattern that was compiled with a `naming`. Also replaces `matches`
// by the rules that it asks for.
size_t matcher_name_lines(struct matcher *matcher, struct block block, struct u32_list *ends,
                          struct rule_matches *matches);

// The same as matcher_find_lines, but asks no backtracker. For a pattern that needs one, some of
// the lines may not match.
void matcher_find_by_automata(struct matcher *matcher, struct block block, struct u32_list *ends);
// Whether one line, with its terminator, matches.
bool matcher_test_line(struct matcher *matcher, struct bytes line);
// Whether a line matches, given that the pattern's NFA accepts it. The line has its terminator.
bool matcher_confirm_line(struct matcher *matcher, struct bytes line);

// The rules that the pattern's `naming` asks for, of one line with its terminator. Unless the
// plan has entries, the line must match. The view is valid until the matcher is next used.
struct u32_view matcher_name_line(struct matcher *matcher, struct bytes line);

// Whether a rule of the pattern's set matches in a span of a text.
bool matcher_test_rules(struct matcher *matcher, struct bytes text, struct span span);

// The matcher's own span finder. The pattern must have been compiled `with_spans`.
struct span_finder *matcher_spans(struct matcher *matcher);
// Only a matter of speed: until matcher_release_spans, the lines whose spans are sought are those
// in `lines`, and each gets its finder from matcher_spans_for_line.
void matcher_prepare_spans(struct matcher *matcher, struct block block, const struct spans *lines);
void matcher_release_spans(struct matcher *matcher);
struct span_finder *matcher_spans_for_line(struct matcher *matcher, size_t line_size);

// The matcher's own piece finder.
struct piece_finder *matcher_pieces(struct matcher *matcher);

// The matcher's own capture finder, or NULL if the plan has no capture patterns. Every call must
// want the same.
struct capture_finder *matcher_captures(struct matcher *matcher, enum wanted_captures wanted);

// The matcher's own motif finder. The plan must have motifs.
struct motif_finder *matcher_motifs(struct matcher *matcher);
// The matcher's own speculator for a prepared DFA, or for the lazy DFA if that is NULL. Every call
// that gives a prepared DFA must give the same one.
struct speculator *matcher_speculator(struct matcher *matcher, const struct prepared_dfa *prepared);
// The matcher's own speculator for one of the plan's joint DFAs.
struct speculator *matcher_joint_speculator(struct matcher *matcher,
                                            const struct joint_dfas *joints, size_t index);

// The matcher's own definition finder, and its trial of -E. The plan must have outlines.
struct definition_finder *matcher_definitions(struct matcher *matcher);
struct extended_trial *matcher_extended_trial(struct matcher *matcher);

// Why a line could not be searched, or NULL. No line matches until the error has been taken.
const char *matcher_take_error(struct matcher *matcher);
// The transitions so far of the automata that find lines, and of the prepared DFA for streams.
uint64_t matcher_transitions(const struct matcher *matcher);

#endif
