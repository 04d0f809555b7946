#include "search/archive_search.h"

#include <stdlib.h>

// An archive can be made that holds itself, so there must be a limit. A support bundle of a
// cluster, with a bundle from each node and an archive of old logs in that, has three levels.
#define DEEPEST_NESTING 8

// One of the archives that are open, from the outermost down.
struct open_archive {
    const struct entry_search *search;
    struct source *source;
    struct bytes name;
    int depth; // one for the outermost
};

static enum flow search_files(const struct open_archive *archive);

void pass_over_non_archive(struct outcome *outcome, const char *path, const char *problem) {
    outcome->is_skipped = true;
    if (problem && is_named_like_archive(path)) {
        outcome_fail(outcome, problem);
    }
}

static struct buffer name_in(const struct open_archive *archive, const char *path) {
    struct buffer name = {0};
    const bool is_nested = archive->depth > 1;
    buffer_add(&name, bytes_slice(archive->name, 0, archive->name.size - is_nested));
    buffer_printf(&name, "%c%s}", is_nested ? ':' : '{', path);
    return name;
}

static enum flow unpack(const struct entry_search *search, struct source *source, int depth,
                        struct outcome *outcome) {
    if (depth > DEEPEST_NESTING) {
        outcome->failed = true;
        outcome_warn(outcome, "it is not unpacked: archives may be nested only %d deep",
                     DEEPEST_NESTING);
        return FLOW_GO_ON;
    }
    const struct open_archive archive = {search, source, outcome->file_name, depth};
    const enum flow flow = search_files(&archive);
    outcome->is_skipped = true;
    if (flow == FLOW_GO_ON) {
        note_what_decoders_met(source, outcome);
    }
    return flow;
}

static enum flow read_and_search(const struct open_archive *archive, struct unpacker *unpacker,
                                 const struct archived_file *file, bool only_if_archive,
                                 struct outcome *outcome) {
    const struct entry_search *search = archive->search;
    const struct source_options options = source_options_in(search, file->name);
    struct source source;
    source_open_archived(&source, unpacker_read_file(unpacker), file->size, archive->source,
                         &options, &search->scratch->head);
    enum flow flow = FLOW_GO_ON;
    if (source.archive != ARCHIVE_NONE) {
        flow = unpack(search, &source, archive->depth + 1, outcome);
    } else if (only_if_archive) {
        pass_over_non_archive(outcome, file->name, source.head_error);
    } else {
        const bool shows_name = search->setup->options->output.naming != NAMES_NEVER;
        search_source(search, &source, shows_name, outcome);
    }
    source_close(&source);
    return flow;
}

static enum flow search_file(const struct open_archive *archive, struct unpacker *unpacker,
                             const struct archived_file *file) {
    const struct walk_options *walk = &archive->search->setup->options->walk;
    const enum glob_answer answer = globs_judge_archived(&walk->file_globs, file->name);
    if (answer == GLOBS_EXCLUDE || globs_exclude_directory_of(&walk->directory_globs, file->name)) {
        return FLOW_GO_ON;
    }
    const bool only_if_archive = answer == GLOBS_DO_NOT_INCLUDE;
    const struct buffer name = name_in(archive, file->name);
    struct outcome outcome = outcome_for(archive->search, buffer_bytes(&name));
    enum flow flow = FLOW_GO_ON;
    if (!file->problem) {
        flow = read_and_search(archive, unpacker, file, only_if_archive, &outcome);
    } else if (only_if_archive) {
        pass_over_non_archive(&outcome, file->name, file->problem);
    } else {
        outcome_fail(&outcome, file->problem);
    }
    flow = end_file_unless_stopped(archive->search, &outcome, flow);
    free(name.items);
    return flow;
}

static enum flow report_fault(const struct open_archive *archive, const char *fault) {
    struct outcome outcome = outcome_for(archive->search, archive->name);
    outcome_fail(&outcome, fault);
    return end_file_unless_stopped(archive->search, &outcome, FLOW_GO_ON);
}

static enum flow search_files(const struct open_archive *archive) {
    const atomic_bool *is_cancelled = archive->search->setup->is_cancelled;
    struct unpacker *unpacker = source_unpack(archive->source);
    enum flow flow = FLOW_GO_ON;
    while (flow == FLOW_GO_ON) {
        struct archived_file file;
        const enum unpacked found = unpacker_next(unpacker, &file);
        if (found == UNPACKED_END) {
            break;
        }
        flow = found == UNPACKED_FILE ? search_file(archive, unpacker, &file)
                                      : report_fault(archive, file.problem);
        if (flow == FLOW_GO_ON && is_cancelled && atomic_load(is_cancelled)) {
            flow = FLOW_STOP;
        }
    }
    unpacker_free(unpacker);
    return flow;
}

enum flow search_archive(const struct entry_search *search, struct source *archive,
                         struct outcome *outcome) {
    return unpack(search, archive, 1, outcome);
}
