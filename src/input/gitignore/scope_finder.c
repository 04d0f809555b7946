#include "input/gitignore/scope_finder.h"

#include "input/gitignore/ascii_case.h"
#include "input/gitignore/path_spelling.h"
#include "input/gitignore/repository.h"

#include <errno.h>
#include <stdlib.h>

void scope_finder_free(struct scope_finder *finder) {
    git_problems_free(&finder->problems);
    free(finder->last_top);
    ignore_scope_release(finder->last_top_scope);
}

bool is_dot_git(const struct ignore_scope *scope, const char *name) {
    if (!equals_in_any_case(name, ".git")) {
        return false;
    }
    return strcmp(name, ".git") == 0 ||
           (scope && ignore_scope_repository(scope)->config.ignores_case);
}

// Whether it is worth looking for the name. The file system may ignore case.
static bool may_have(const struct children *children, const char *name) {
    for (size_t i = 0; i < children->count; i++) {
        if (equals_in_any_case((const char *)children->names.items + children->items[i].name,
                               name)) {
            return true;
        }
    }
    return false;
}

// `directory` is the one at `path` if that is open, or else NULL.
static struct ignore_scope *add_gitignore(struct scope_finder *finder, struct ignore_scope *scope,
                                          const struct directory *directory, struct bytes path) {
    char *file_path = path_in(path, bytes_of(".gitignore"));
    const struct git_file file = {
        .kind = GIT_FILE_IN_TREE, .path = file_path, .directory = directory};
    struct ignore_list *list =
        repository_read_list(ignore_scope_repository(scope), file, &finder->problems);
    free(file_path);
    return ignore_scope_with_list(scope, list, path.size);
}

// Returns NULL unless the directory is the top of a worktree.
static struct ignore_scope *scope_of_top(struct scope_finder *finder, struct bytes path) {
    struct repository *repository = repository_open(path, &finder->problems);
    return repository ? ignore_scope_new(repository, path.size) : NULL;
}

// Makes the directory the finder's last top, and returns true, if it is the top of a worktree.
static bool remember_top(struct scope_finder *finder, struct bytes path) {
    if (finder->last_top && bytes_equal(path, bytes_of(finder->last_top))) {
        return true;
    }
    struct ignore_scope *scope = scope_of_top(finder, path);
    if (!scope) {
        return false;
    }
    free(finder->last_top);
    ignore_scope_release(finder->last_top_scope);
    finder->last_top = copy_string((const char *)path.data, path.size);
    finder->last_top_scope = add_gitignore(finder, scope, NULL, path);
    return true;
}

static bool is_on_device(struct bytes path, dev_t device) {
    char *string = copy_string((const char *)path.data, path.size);
    struct stat status;
    const int error = git_file_status(string, &status);
    free(string);
    return !error && status.st_dev == device;
}

// Looks above a real path with a final slash for the top of a worktree, and remembers it. Like git,
// stays on one file system. What is in a `.git` belongs to no worktree.
static bool find_top_above(struct scope_finder *finder, struct bytes path, dev_t device) {
    while (path.size > 1) {
        const struct bytes parent = directory_of(bytes_slice(path, 0, path.size - 1));
        if (bytes_equal(bytes_from(path, parent.size), bytes_of(".git/")) ||
            !is_on_device(parent, device)) {
            return false;
        }
        if (remember_top(finder, parent)) {
            return true;
        }
        path = parent;
    }
    return false;
}

// The scope of an operand below the last top, without the operand's own ignore list.
static struct ignore_scope *scope_below_top(struct scope_finder *finder, struct bytes real_path,
                                            size_t walked_size) {
    const size_t top_size = strlen(finder->last_top);
    struct ignore_scope *scope = ignore_scope_hold(finder->last_top_scope);
    for (size_t end = bytes_find(real_path, top_size, '/') + 1; end < real_path.size;
         end = bytes_find(real_path, end, '/') + 1) {
        scope = add_gitignore(finder, scope, NULL, bytes_slice(real_path, 0, end));
    }
    return ignore_scope_with_operand(scope, bytes_from(real_path, top_size), walked_size);
}

// The scope that an operand gets from the directories above it.
static struct ignore_scope *scope_from_above(struct scope_finder *finder,
                                             const struct entered_directory *entered) {
    char *operand = path_in(entered->path, bytes_of("."));
    struct stat status;
    char *real = fstat(entered->directory->fd, &status) == 0 ? absolute_directory(operand) : NULL;
    struct ignore_scope *scope = NULL;
    if (!real) {
        git_problems_add(&finder->problems, operand, strerror(errno));
    } else if (find_top_above(finder, bytes_of(real), status.st_dev)) {
        scope = scope_below_top(finder, bytes_of(real), entered->path.size);
    }
    free(real);
    free(operand);
    return scope;
}

struct ignore_scope *scope_finder_enter(struct scope_finder *finder,
                                        const struct entered_directory *entered) {
    const bool is_kept = entered->standing == STANDING_KEPT;
    const bool may_be_top = is_kept || entered->standing == STANDING_TRACKED;
    struct ignore_scope *scope = NULL;
    if (may_be_top && may_have(entered->children, ".git")) {
        scope = scope_of_top(finder, entered->path);
    }
    if (!scope && entered->is_operand) {
        scope = scope_from_above(finder, entered);
    }
    if (!scope && entered->outer) {
        scope = ignore_scope_with_ignored(ignore_scope_hold(entered->outer), !is_kept);
        if (!is_kept) {
            return scope; // nothing in an ignored directory can be included again
        }
    }
    if (scope && may_have(entered->children, ".gitignore")) {
        scope = add_gitignore(finder, scope, entered->directory, entered->path);
    }
    return scope;
}
