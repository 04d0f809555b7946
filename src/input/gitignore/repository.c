#include "input/gitignore/repository.h"

#include "base/once.h"
#include "input/gitignore/path_spelling.h"

#include <stdlib.h>

struct ignore_list *repository_read_list(const struct repository *repository, struct git_file file,
                                         struct git_problems *problems) {
    struct buffer text = {0};
    if (!git_file_read(file, &text, problems)) {
        return NULL;
    }
    struct ignore_list *list =
        ignore_list_parse(buffer_bytes(&text), repository->config.ignores_case);
    free(text.items);
    return list;
}

static struct ignore_list *read_list_in(const struct repository *repository,
                                        enum git_file_kind kind, struct bytes directory,
                                        const char *name, struct git_problems *problems) {
    char *path = path_in(directory, bytes_of(name));
    struct ignore_list *list =
        repository_read_list(repository, (struct git_file){.kind = kind, .path = path}, problems);
    free(path);
    return list;
}

struct repository *repository_open(struct bytes top, struct git_problems *problems) {
    struct git_directory git;
    if (!git_directory_find(&git, top, problems)) {
        return NULL;
    }
    struct repository *repository = NEW(struct repository);
    repository->git = git;
    repository->config = git_config_read(&git, problems);
    repository->local_list =
        read_list_in(repository, GIT_FILE_METADATA, bytes_of(git.common), "info/exclude", problems);
    const char *global_file = repository->config.global_ignore_file;
    if (global_file && *global_file) {
        repository->global_list =
            read_list_in(repository, GIT_FILE_PERSONAL, top, global_file, problems);
    }
    repository->tracked_paths = once_new();
    atomic_init(&repository->is_index_problem_taken, false);
    return repository;
}

void repository_free(struct repository *repository) {
    git_directory_free(&repository->git);
    git_config_free(&repository->config);
    ignore_list_free(repository->local_list);
    ignore_list_free(repository->global_list);
    once_free(repository->tracked_paths);
    free(repository);
}

static void *read_tracked_paths(const void *argument) {
    const struct repository *repository = argument;
    return tracked_paths_read(&repository->git, &repository->config);
}

static void free_tracked_paths(void *tracked) {
    tracked_paths_free(tracked);
}

static const struct tracked_paths *tracked_paths_of(const struct repository *repository) {
    return once_get(repository->tracked_paths, read_tracked_paths, repository, free_tracked_paths);
}

enum tracking repository_tracking(const struct repository *repository, struct bytes path) {
    return tracked_paths_find(tracked_paths_of(repository), path);
}

const struct git_problem *repository_take_index_problem(struct repository *repository) {
    if (atomic_exchange(&repository->is_index_problem_taken, true)) {
        return NULL;
    }
    return tracked_paths_of(repository)->problems.items;
}
