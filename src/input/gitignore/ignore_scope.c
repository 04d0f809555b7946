#include "input/gitignore/ignore_scope.h"

#include "input/gitignore/path_spelling.h"
#include "input/gitignore/repository.h"

#include <stdlib.h>

// A tree path is `prefix`, and then the walked path from `start` on.
struct translation {
    struct bytes prefix;
    size_t start;
};

struct ignore_scope {
    atomic_size_t holders;
    struct ignore_scope *outer;    // held; NULL at the top
    struct repository *repository; // owned by the scope at the top
    struct ignore_list *list;      // or NULL
    size_t list_start;             // the size of the tree path of the list's directory
    bool is_ignored;
    struct translation translation;
    char *own_prefix; // or NULL, if that of the translation is an outer scope's
};

struct ignore_scope *ignore_scope_new(struct repository *repository, size_t top_size) {
    struct ignore_scope *scope = NEW(struct ignore_scope);
    atomic_init(&scope->holders, 1);
    scope->repository = repository;
    scope->translation = (struct translation){bytes_of(""), top_size};
    return scope;
}

struct ignore_scope *ignore_scope_hold(struct ignore_scope *scope) {
    if (scope) {
        atomic_fetch_add(&scope->holders, 1);
    }
    return scope;
}

void ignore_scope_release(struct ignore_scope *scope) {
    while (scope && atomic_fetch_sub(&scope->holders, 1) == 1) {
        struct ignore_scope *outer = scope->outer;
        if (!outer) {
            repository_free(scope->repository);
        }
        ignore_list_free(scope->list);
        free(scope->own_prefix);
        free(scope);
        scope = outer;
    }
}

static struct ignore_scope *new_inside(struct ignore_scope *outer) {
    struct ignore_scope *scope = ignore_scope_new(outer->repository, 0);
    scope->outer = outer;
    scope->is_ignored = outer->is_ignored;
    scope->translation = outer->translation;
    return scope;
}

struct ignore_scope *ignore_scope_with_list(struct ignore_scope *outer, struct ignore_list *list,
                                            size_t path_size) {
    if (!list) {
        return outer;
    }
    struct ignore_scope *scope = new_inside(outer);
    scope->list = list;
    scope->list_start = scope->translation.prefix.size + path_size - scope->translation.start;
    return scope;
}

struct ignore_scope *ignore_scope_with_ignored(struct ignore_scope *outer, bool is_ignored) {
    if (outer->is_ignored == is_ignored) {
        return outer;
    }
    struct ignore_scope *scope = new_inside(outer);
    scope->is_ignored = is_ignored;
    return scope;
}

struct ignore_scope *ignore_scope_with_operand(struct ignore_scope *outer, struct bytes tree_path,
                                               size_t path_size) {
    struct ignore_scope *scope = new_inside(outer);
    scope->own_prefix = copy_string((const char *)tree_path.data, tree_path.size);
    scope->translation = (struct translation){bytes_of(scope->own_prefix), path_size};
    return scope;
}

struct repository *ignore_scope_repository(const struct ignore_scope *scope) {
    return scope->repository;
}

// The deepest list with a match decides. Then come info/exclude and the global file.
static bool patterns_ignore(const struct ignore_scope *scope, struct bytes tree_path,
                            bool is_directory) {
    const struct repository *repository = scope->repository;
    struct ignore_subject subject = {.name = bytes_from(tree_path, directory_of(tree_path).size),
                                     .is_directory = is_directory};
    const struct ignore_pattern *found = NULL;
    for (; scope && !found; scope = scope->outer) {
        subject.path = bytes_from(tree_path, scope->list_start);
        found = ignore_list_find(scope->list, &subject);
    }
    subject.path = tree_path;
    if (!found) {
        found = ignore_list_find(repository->local_list, &subject);
    }
    if (!found) {
        found = ignore_list_find(repository->global_list, &subject);
    }
    return found && !found->is_negated;
}

static enum standing judge_tree_path(const struct ignore_scope *scope, struct bytes tree_path,
                                     bool is_directory) {
    if (!scope->is_ignored && !patterns_ignore(scope, tree_path, is_directory)) {
        return STANDING_KEPT;
    }
    switch (repository_tracking(scope->repository, tree_path)) {
    case TRACKED_ITSELF:
        return is_directory ? STANDING_TRACKED : STANDING_KEPT;
    case TRACKED_BELOW:
        return STANDING_HAS_TRACKED;
    case TRACKED_UNKNOWN:
        return STANDING_UNKNOWN;
    default:
        return STANDING_IGNORED;
    }
}

static enum standing judge(const struct ignore_scope *scope, struct bytes path, bool is_directory) {
    const struct translation *translation = &scope->translation;
    const struct bytes end = bytes_from(path, translation->start);
    if (translation->prefix.size == 0) {
        return judge_tree_path(scope, end, is_directory);
    }
    char *tree_path = path_in(translation->prefix, end);
    const enum standing standing = judge_tree_path(scope, bytes_of(tree_path), is_directory);
    free(tree_path);
    return standing;
}

enum standing ignore_scope_judge_file(const struct ignore_scope *scope, const char *path) {
    const enum standing standing = scope ? judge(scope, bytes_of(path), false) : STANDING_KEPT;
    // The file has taken the place of a tracked directory, and is not tracked itself.
    return standing == STANDING_HAS_TRACKED ? STANDING_IGNORED : standing;
}

enum standing ignore_scope_judge_directory(const struct ignore_scope *scope, struct bytes path,
                                           bool is_link) {
    return scope ? judge(scope, path, !is_link) : STANDING_KEPT;
}

const struct git_problem *ignore_scope_take_problem(const struct ignore_scope *scope) {
    return repository_take_index_problem(scope->repository);
}
