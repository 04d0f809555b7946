// The one place where another way of searching plugs in. A delegate gets each open file in place of
// this process's own workers. ranks/coordinator.c is one: it divides the file among ranks.
#ifndef PDGREP_SEARCH_DELEGATE_H
#define PDGREP_SEARCH_DELEGATE_H

#include "search/file_search.h"
#include "search/scratch.h"

// Each kind of delegate starts with this structure. It takes one file at a time.
struct delegate {
    size_t threads; // of its own in this process, each of which may open the file
    // Why the entry must not even be opened, or NULL.
    const char *(*refusal)(const struct delegate *delegate, const struct walk_entry *entry);
    // Searches the file, gives its results, and completes its outcome.
    void (*search)(struct delegate *delegate, struct file_search *file, struct scratch *scratch);
    // Prints --stats, given the workers of the scratch that it has had.
    void (*print_stats)(struct delegate *delegate, const struct workers *workers, double seconds);
};

#endif
