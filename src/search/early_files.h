// The output and the outcomes of files that are searched before their turn. They wait in memory, up
// to a limit. An entry that would pass the limit is dropped, to be searched again in its turn.
#ifndef PDGREP_SEARCH_EARLY_FILES_H
#define PDGREP_SEARCH_EARLY_FILES_H

#include "output/early_output.h"
#include "search/file.h"
#include "search/total_outcome.h"

struct early_file {
    struct span output;
    struct outcome outcome;
};

// Zeroed, it is empty.
struct early_files {
    struct file_receiver receiver;
    const struct search_options *options;
    struct early_output output;
    size_t memory_of_outcomes;
    size_t passed_on; // the files before this one have had their turn
    VECTOR_OF(struct early_file);
};

void early_files_free(struct early_files *files);
// Drops all files. The limit is for the output, and as much again for the outcomes.
void early_files_reset(struct early_files *files, size_t limit);

// Searches the entry and keeps its files, or else returns false.
bool early_files_search(struct early_files *files, const struct file_setup *setup,
                        struct scratch *scratch, const struct walk_entry *entry);
// Gives their turn to the files that have not had it, up to the one with the index `end`.
enum flow early_files_pass_on(struct early_files *files, size_t end, struct total_outcome *total);

#endif
