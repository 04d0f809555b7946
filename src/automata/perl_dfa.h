// Finds the match that Perl prefers, of those that start at one position, in time linear in the
// text that it reads.
//
// It is a lazy DFA whose subsets keep the order in which Perl would try their items. A match drops
// the items after it, so the last match that is seen is the right one. With \K, or a lookahead that
// is still open, a match's ends lie before the place where it is seen. Each item then has its own
// span, which the transitions hand on. A Perl DFA belongs to one thread.
#ifndef PDGREP_AUTOMATA_PERL_DFA_H
#define PDGREP_AUTOMATA_PERL_DFA_H

#include "automata/nfa.h"

struct perl_dfa;

// The NFA must have GOAL_PERL.
struct perl_dfa *perl_dfa_new(const struct nfa *nfa, size_t memory_limit);
void perl_dfa_free(struct perl_dfa *dfa);

// Returns false if no match starts at the offset. The line has its terminator.
bool perl_dfa_match(struct perl_dfa *dfa, struct bytes line, size_t start, struct span *match);

// What came of a search from one start, in a text that goes on.
enum attempt {
    ATTEMPT_FAILS,
    ATTEMPT_MATCHES,
    ATTEMPT_IS_OPEN
};

// Searches from the start of the bounds. It is open if it needs a symbol from their end on.
enum attempt perl_dfa_attempt(struct perl_dfa *dfa, struct bytes text, struct span bounds,
                              struct span *match);

// The offset after the last symbol that the last search read.
size_t perl_dfa_stop(const struct perl_dfa *dfa);
// The NFA states visited so far, in building transitions.
size_t perl_dfa_work(const struct perl_dfa *dfa);

#endif
