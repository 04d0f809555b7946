#include "search/file.h"

#include "input/signature.h"
#include "search/archive_search.h"
#include "search/listing.h"

#include <errno.h>
#include <unistd.h>

// An entry on its way to being searched.
struct visit {
    struct entry_search search;
    const struct walk_entry *entry;
    bool is_early;
    struct outcome outcome;
    enum flow flow; // what the receiver has said to the files of an archive

    int fd;
    struct stat status;
};

// Lines that are added to the file as it is read would be found again, without end.
static bool is_also_the_output(const struct visit *visit) {
    const struct file_setup *setup = visit->search.setup;
    const struct selection_options *selection = &setup->options->selection;
    const bool reads_on = selection->kind == SEARCH_MATCHES || selection->failures.keeps_going;
    const bool prints_many_lines =
        reads_on && lists_results(selection) && selection->listing.max_count > 1;
    return prints_many_lines && is_output_file(setup, &visit->status);
}

static bool shows_name(const struct search_options *options, const struct walk_entry *entry) {
    if (options->output.naming != NAMES_IF_SEVERAL) {
        return options->output.naming == NAMES_ALWAYS;
    }
    return tests_whole_files(&options->selection) || options->walk.operand_count > 1 ||
           entry->is_below_operand;
}

// Compressed files and archives are best searched side by side at any size, unless threads can
// share the decompression of one.
static bool suits_one_thread(const struct visit *visit) {
    if (!S_ISREG(visit->status.st_mode) || visit->status.st_size == 0) {
        return false;
    }
    const size_t chunk_size = workers_chunk_size(&visit->search.scratch->workers);
    if (is_small_file((uint64_t)visit->status.st_size, chunk_size)) {
        return true;
    }
    if (!looks_packed(visit->fd, &visit->search.setup->options->source)) {
        return false;
    }
    const struct source_options in_turn = {.chunk_size = chunk_size,
                                           .threads = visit->search.scratch->decoding_threads};
    return !source_would_decode_in_parallel(visit->fd, (uint64_t)visit->status.st_size, &in_turn);
}

static void search_descriptor(struct visit *visit) {
    const struct entry_search *search = &visit->search;
    const struct walk_entry *entry = visit->entry;
    const struct source_options options =
        source_options_in(search, entry->kind == WALK_STDIN ? NULL : entry->path);
    struct source source;
    source_open(&source, visit->fd, &visit->status, &options, &search->scratch->head);
    if (source.archive != ARCHIVE_NONE) {
        visit->flow = search_archive(search, &source, &visit->outcome);
    } else if (entry->only_if_archive) {
        pass_over_non_archive(&visit->outcome, entry->path, source.head_error);
    } else {
        search_source(search, &source, shows_name(search->setup->options, entry), &visit->outcome);
    }
    source_close(&source);
}

// Sets the visit's descriptor, which may be -1, and its status. Returns zero or an errno.
static int open_entry(struct visit *visit) {
    const struct walk_entry *entry = visit->entry;
    if (entry->kind == WALK_ERROR) {
        visit->fd = -1;
        return entry->error;
    }
    visit->fd = entry->kind == WALK_STDIN ? STDIN_FILENO : walk_entry_open(entry);
    if (visit->fd < 0) {
        return errno;
    }
    return fstat(visit->fd, &visit->status) == 0 ? 0 : errno;
}

// Returns false if the entry is left for its turn.
static bool open_and_search(struct visit *visit) {
    const int error = open_entry(visit);
    bool is_left = false;
    if (error == EMFILE && visit->is_early) {
        is_left = true; // other threads may be holding the descriptors that this one needs
    } else if (error && visit->entry->only_if_archive) {
        pass_over_non_archive(&visit->outcome, visit->entry->path, strerror(error));
    } else if (error) {
        outcome_fail(&visit->outcome, strerror(error));
    } else if (is_also_the_output(visit) && visit->entry->only_if_archive) {
        pass_over_non_archive(&visit->outcome, visit->entry->path, NULL);
    } else if (is_also_the_output(visit)) {
        outcome_fail(&visit->outcome, "input file is also the output");
    } else {
        is_left = visit->is_early && !suits_one_thread(visit);
        if (!is_left) {
            search_descriptor(visit);
        }
    }
    if (visit->fd >= 0 && visit->entry->kind != WALK_STDIN) {
        close(visit->fd);
    }
    return !is_left;
}

// Passes over a file that git does not keep. Returns false if the entry is left for its turn, so
// that a problem with the git index is told at the same place with any number of threads.
static bool pass_over(struct visit *visit, enum standing standing) {
    visit->outcome.is_skipped = true;
    if (standing == STANDING_IGNORED) {
        return true;
    }
    if (visit->is_early) {
        return false;
    }
    const struct git_problem *problem = ignore_scope_take_problem(visit->entry->scope);
    if (problem) {
        visit->outcome.file_name = bytes_of(problem->path);
        outcome_fail(&visit->outcome, problem->reason);
    }
    return true;
}

// Returns false if the entry is left for its turn.
static bool visit_entry(struct visit *visit) {
    const struct search_options *options = visit->search.setup->options;
    const struct delegate *delegate = visit->search.setup->delegate;
    const struct walk_entry *entry = visit->entry;
    const char *name = entry->kind == WALK_STDIN ? options->output.stdin_label : entry->path;
    struct outcome *outcome = &visit->outcome;
    *outcome = outcome_for(&visit->search, bytes_of(name));
    if (entry->kind == WALK_LOOP) {
        outcome->is_skipped = true;
        outcome_warn(outcome, "warning: recursive directory loop");
        return true;
    }
    if (entry->kind == WALK_GIT_PROBLEM) {
        outcome_fail(outcome, entry->reason);
        return true;
    }
    const enum standing standing = ignore_scope_judge_file(entry->scope, entry->path);
    if (standing != STANDING_KEPT) {
        return pass_over(visit, standing);
    }
    const char *refusal = delegate ? delegate->refusal(delegate, entry) : NULL;
    if (refusal) {
        outcome_fail(outcome, refusal);
        return true;
    }
    return open_and_search(visit);
}

enum flow search_entry(const struct file_setup *setup, struct scratch *scratch,
                       const struct walk_entry *entry, struct file_receiver *receiver) {
    struct visit visit = {.search = {setup, scratch, receiver}, .entry = entry};
    visit_entry(&visit);
    return end_file_unless_stopped(&visit.search, &visit.outcome, visit.flow);
}

bool search_entry_early(const struct file_setup *setup, struct scratch *scratch,
                        const struct walk_entry *entry, struct file_receiver *receiver) {
    // Opening or reading such an entry may wait, or take input that an earlier one should get.
    if (entry->kind == WALK_STDIN || entry->kind == WALK_SPECIAL) {
        return false;
    }
    struct visit visit = {.search = {setup, scratch, receiver}, .entry = entry, .is_early = true};
    const bool is_searched = visit_entry(&visit);
    if (is_searched) {
        end_file_unless_stopped(&visit.search, &visit.outcome, visit.flow);
    }
    return is_searched;
}
