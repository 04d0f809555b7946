// Answers a query in one pass over a block.
//
// The leading term is matched against all of it, and what that lets through become the candidates:
// lines, or under --entries whole entries. Each further term sees only a copy of the candidates
// that are left, while they are still in the cache. query_plan.h decides the order.
//
// The matcher of each function here is that of a plan with a query.
#ifndef PDGREP_MATCH_QUERY_QUERY_FINDER_H
#define PDGREP_MATCH_QUERY_QUERY_FINDER_H

#include "match/matcher.h"

// Makes the candidates that hold some lines of a block. Each kind starts with this structure.
struct candidate_maker {
    // Replaces the list by those that have any of these lines; or by all, if `line_ends` is NULL.
    void (*make)(struct candidate_maker *maker, struct block block,
                 const struct u32_list *line_ends, struct spans *candidates);
};

// Replaces `found` by the candidates that satisfy the query. If `matches` is not NULL, it gets the
// rules of the main patterns that their lines match. Returns how much of the block that covers:
// all of it, unless there is an error to take. Under --entries, `found` then means nothing.
size_t query_find(struct matcher *matcher, struct block block, struct candidate_maker *maker,
                  struct spans *found, struct rule_matches *matches);

// query_find for lines, which gives their ends as matcher_find_lines does.
size_t query_find_lines(struct matcher *matcher, struct block block, struct u32_list *ends,
                        struct rule_matches *matches);

// Tells whether the term with an index matches one line.
typedef bool term_test(void *line, size_t term);

// Whether one line satisfies the query. Backtrackers see it only if they would in query_find.
bool query_test(const struct query *query, term_test *matches, void *line);

#endif
