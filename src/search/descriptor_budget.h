// Divides the free descriptors between the threads and the walk, so that no open can fail for lack
// of one.
#ifndef PDGREP_SEARCH_DESCRIPTOR_BUDGET_H
#define PDGREP_SEARCH_DESCRIPTOR_BUDGET_H

#include <stdbool.h>
#include <stddef.h>

struct descriptor_needs {
    size_t threads; // that would search files side by side
    bool recurses;
    size_t directories_per_thread; // that it may keep open, when recursing
    size_t other_threads;          // that may each open a file, whatever the budget
};

struct descriptor_budget {
    size_t threads;     // no more than were needed, and at least one
    size_t open_levels; // of the walk
};

struct descriptor_budget budget_descriptors(struct descriptor_needs needs);

#endif
