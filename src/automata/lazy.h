// A DFA over symbols that builds each state when the text first reaches it.
//
// It costs nothing to start, works for any pattern, and takes time linear in the text. Its memory
// is bounded: when the cache is full it is emptied. While nearly every symbol leads to a new state,
// lazy_run switches to the bit-parallel NFA. A lazy DFA belongs to one thread.
#ifndef PDGREP_AUTOMATA_LAZY_H
#define PDGREP_AUTOMATA_LAZY_H

#include "automata/bit_nfa.h"
#include "automata/wide_loops.h"
#include "base/interner.h"

// A state is the offset of its row in the table. The first two rows are the settled states, which
// no symbol leaves, so one comparison finds both.
typedef uint32_t lazy_state;

// The measured work, in nanoseconds, of hashing and storing one transition.
#define WORK_PER_TRANSITION 50

#define LAZY_DEAD ((lazy_state)0)
// With `marks`: added to a transition if a match ends before its symbol.
#define LAZY_MARK ((lazy_state)1 << 30)
#define LAZY_UNKNOWN UINT32_MAX

struct lazy {
    const struct alphabet *alphabet;
    struct stepper stepper;
    struct stepper *terms; // NULL unless the NFA has terms
    uint32_t width;        // of a row
    // Runs go on past a match. That is so under the goals that find ends or starts, and may be
    // asked for before the first step under GOAL_CONTAINS. lazy_run is then of no use.
    bool marks;
    struct interner subsets;
    struct u32_list table;
    lazy_state starts[SIDE_COUNT];
    size_t memory_limit;
    size_t work_limit; // see lazy_run; SIZE_MAX unless the owner sets it
    uint64_t times_emptied;
    uint64_t transitions_built;
    uint64_t bytes_by_bits; // that the bit-parallel NFA has taken
    int64_t credit;         // bytes matched, less a price for each state built
    struct bit_nfa *bits;
    bool bits_tried;
    struct wide_loops loops;
};

struct lazy *lazy_new(const struct nfa *nfa, size_t memory_limit);
void lazy_free(struct lazy *lazy);

// The settled state that accepts.
static inline lazy_state lazy_matched(const struct lazy *lazy) {
    return lazy->width;
}

static inline bool lazy_is_settled(const struct lazy *lazy, lazy_state state) {
    return state <= lazy_matched(lazy);
}

// The state for a run that starts after a symbol of this side. Never empties the cache.
lazy_state lazy_start(struct lazy *lazy, enum side before);
// The state after a symbol. Never empties the cache, which may thus grow past its limit.
lazy_state lazy_step(struct lazy *lazy, lazy_state state, uint32_t symbol);
// The subset that a state stands for, valid until a state is added. A copy of it stays good when
// the cache is emptied.
struct u32_view lazy_subset(const struct lazy *lazy, lazy_state state);
// The state for a subset. Never empties the cache.
lazy_state lazy_state_of(struct lazy *lazy, struct u32_view subset);

// Describes a transition that leads back to its own state, for the functions that take `loops`.
struct loop lazy_loop(struct lazy *lazy, lazy_state transition);

// A measure of what it has spent so far beyond following known transitions, in about nanoseconds.
double lazy_extra_cost(const struct lazy *lazy);
// The bytes that the cache takes.
size_t lazy_memory(const struct lazy *lazy);
// Whether the cache is past its memory limit.
bool lazy_is_full(const struct lazy *lazy);

// Empties the cache if it is full. Returns the state's value afterwards.
lazy_state lazy_make_room(struct lazy *lazy, lazy_state state);

// The state after a symbol. May empty the cache: only the state returned is valid afterwards.
lazy_state lazy_build_step(struct lazy *lazy, lazy_state state, uint32_t symbol);
// Runs to the end of the text, or to a settled state. May empty the cache: only the state returned
// is valid afterwards. Gives LAZY_UNKNOWN if it needs a new state, and the stepper's work is past
// the limit.
lazy_state lazy_run(struct lazy *lazy, lazy_state state, struct bytes text);

// A guess at the state after a text, from an unsettled subset that similar text has led to. It is
// never settled: a run that settles starts again from the subset. May empty the cache.
lazy_state lazy_guess(struct lazy *lazy, struct u32_view model, struct bytes text);

// lazy_build_step for inner loops: a known transition takes no call. May empty the cache.
static inline lazy_state lazy_advance(struct lazy *lazy, lazy_state state, uint32_t symbol) {
    const lazy_state next = lazy->table.items[state + symbol];
    return UNLIKELY(next == LAZY_UNKNOWN) ? lazy_build_step(lazy, state, symbol) : next;
}

#endif
