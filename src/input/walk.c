#include "input/walk.h"

#include "base/invariant.h"
#include "base/system.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

void walk_init(struct walk *walk, const struct walk_options *options, size_t most_open_levels) {
    ASSERT(most_open_levels > 0);
    *walk = (struct walk){.options = options, .most_open_levels = most_open_levels};
}

static void close_level(struct level *level) {
    directory_release(level->directory);
    level->directory = NULL;
}

static void free_level(struct level *level) {
    close_level(level);
    children_free(&level->children);
    ignore_scope_release(level->scope);
}

void walk_free(struct walk *walk) {
    for (size_t i = 0; i < walk->levels.count; i++) {
        free_level(&walk->levels.items[i]);
    }
    free(walk->levels.items);
    free(walk->path.items);
    scope_finder_free(&walk->scope_finder);
}

// Opens a name in the directory for reading. With no directory, the name is relative to the working
// directory.
static int open_in(const struct directory *directory, const char *name, int flags) {
    return open_for_reading(directory ? directory->fd : AT_FDCWD, name, flags);
}

// Returns NULL, with errno set, on failure.
static struct directory *open_directory(const struct directory *parent, const char *name,
                                        bool follows_links, struct stat *status) {
    const int fd = open_in(parent, name, O_DIRECTORY | (follows_links ? 0 : O_NOFOLLOW));
    if (fd < 0) {
        return NULL;
    }
    if (fstat(fd, status) != 0) {
        const int error = errno;
        close(fd);
        errno = error;
        return NULL;
    }
    return directory_new(fd);
}

int walk_entry_open(const struct walk_entry *entry) {
    return open_in(entry->directory, entry->name, entry->follows_links ? 0 : O_NOFOLLOW);
}

bool walk_entry_stat(const struct walk_entry *entry, struct stat *status) {
    const int parent = entry->directory ? entry->directory->fd : AT_FDCWD;
    const int flags = entry->follows_links ? 0 : AT_SYMLINK_NOFOLLOW;
    return fstatat(parent, entry->name, status, flags) == 0;
}

void walk_entry_free(struct walk_entry *entry) {
    directory_release(entry->directory);
    ignore_scope_release(entry->scope);
    free(entry->reason);
    free(entry->path);
}

// Completes an entry for walk->path, and returns true.
static bool yield(struct walk *walk, struct walk_entry *entry, enum walk_entry_kind kind,
                  int error) {
    entry->kind = kind;
    entry->error = error;
    entry->path = copy_string(buffer_string(&walk->path), walk->path.count);
    entry->is_below_operand = entry->directory != NULL;
    if (entry->directory) {
        // The walk's own copy of the name may be freed before the entry is.
        entry->name = entry->path + walk->path.count - strlen(entry->name);
        directory_hold(entry->directory);
        ignore_scope_hold(entry->scope);
    }
    return true;
}

static bool is_level(const struct level *level, const struct stat *status) {
    return level->device == status->st_dev && level->inode == status->st_ino;
}

// Opens a closed level again, as `name` in `from`. Returns zero or an errno.
static int reopen_level(struct level *level, const struct directory *from, const char *name,
                        bool follows_links) {
    ASSERT(!level->directory);
    struct stat status;
    level->directory = open_directory(from, name, follows_links, &status);
    if (!level->directory) {
        return errno;
    }
    if (!is_level(level, &status)) {
        close_level(level);
        return ENOENT;
    }
    return 0;
}

// Reopens the deepest level, when all are closed. Returns zero or an errno.
static int reopen_from_operand(struct walk *walk) {
    struct level *above = NULL;
    int error = 0;
    for (size_t i = 0; i < walk->levels.count && !error; i++) {
        struct level *level = &walk->levels.items[i];
        error =
            reopen_level(level, above ? above->directory : NULL, level->name, level->follows_links);
        if (above) {
            close_level(above);
        }
        above = level;
    }
    return error;
}

static void push_level(struct walk *walk, struct level level) {
    VECTOR_PUSH(&walk->levels, level);
    if (walk->levels.count > walk->most_open_levels) {
        close_level(&walk->levels.items[walk->levels.count - walk->most_open_levels - 1]);
    }
}

// Leaves the deepest level. If ".." does not lead to its closed parent, the parent stays closed
// until it has a child to visit.
static void pop_level(struct walk *walk) {
    struct level *level = &walk->levels.items[--walk->levels.count];
    struct level *parent = walk->levels.count > 0 ? level - 1 : NULL;
    if (parent && !parent->directory && level->directory) {
        reopen_level(parent, level->directory, "..", false);
    }
    free_level(level);
}

static bool is_ancestor(const struct walk *walk, const struct stat *status) {
    for (size_t i = 0; i < walk->levels.count; i++) {
        if (is_level(&walk->levels.items[i], status)) {
            return true;
        }
    }
    return false;
}

// Leaves exactly one slash at the end of a path that is not empty.
static void end_with_slash(struct buffer *path) {
    while (path->count > 2 && memcmp(path->items + path->count - 2, "//", 2) == 0) {
        path->count--;
    }
    if (path->count > 0 && path->items[path->count - 1] != '/') {
        buffer_add_byte(path, '/');
    }
}

// Gives the deepest level its scope. The level has been pushed, so a descriptor is free for that.
static void find_scope(struct walk *walk, enum standing standing) {
    struct level *level = &walk->levels.items[walk->levels.count - 1];
    const bool is_operand = walk->levels.count == 1;
    const struct entered_directory entered = {.directory = level->directory,
                                              .children = &level->children,
                                              .path = buffer_bytes(&walk->path),
                                              .is_operand = is_operand,
                                              .outer = is_operand ? NULL : level[-1].scope,
                                              .standing = standing};
    level->scope = scope_finder_enter(&walk->scope_finder, &entered);
}

// Makes the entry's directory the deepest level, unless git ignores it. Returns whether it has made
// an entry, which it does only for an error or a loop.
static bool descend(struct walk *walk, struct walk_entry *entry, bool is_link) {
    const enum standing standing =
        ignore_scope_judge_directory(entry->scope, buffer_bytes(&walk->path), is_link);
    if (standing == STANDING_IGNORED) {
        return false;
    }
    entry->scope = NULL; // an entry for this directory must not be judged again, as a file
    struct stat status;
    struct directory *directory =
        open_directory(entry->directory, entry->name, entry->follows_links, &status);
    if (!directory) {
        return yield(walk, entry, WALK_ERROR, errno);
    }
    if (is_ancestor(walk, &status)) {
        directory_release(directory);
        return yield(walk, entry, WALK_LOOP, 0);
    }
    struct level level = {.directory = directory,
                          .name = entry->name,
                          .follows_links = entry->follows_links,
                          .device = status.st_dev,
                          .inode = status.st_ino};
    const int error = directory_read(directory, &level.children);
    if (error) {
        // This entry is never opened, so it need not keep the parent open.
        *entry = (struct walk_entry){0};
        yield(walk, entry, WALK_ERROR, error);
    }
    end_with_slash(&walk->path);
    level.path_size = walk->path.count;
    push_level(walk, level);
    if (walk->options->honours_gitignore) {
        find_scope(walk, standing);
    }
    return error != 0;
}

static bool reads_device(const struct walk_options *options, const struct walk_entry *entry) {
    return options->devices == DEVICES_READ ||
           (options->devices == DEVICES_READ_OPERANDS && entry->follows_links);
}

// Whether the entry, of the type that its directory gave, is a symbolic link that git might ignore.
static bool is_link_in_scope(const struct walk_entry *entry, enum file_type listed_type) {
    if (!entry->scope || !entry->follows_links) {
        return false;
    }
    if (listed_type != FILE_UNKNOWN) {
        return listed_type == FILE_LINK;
    }
    struct stat status;
    return fstatat(entry->directory->fd, entry->name, &status, AT_SYMLINK_NOFOLLOW) == 0 &&
           S_ISLNK(status.st_mode);
}

// Deals with one file as the options say. Returns whether it has made an entry.
static bool visit(struct walk *walk, struct walk_entry *entry, enum file_type listed_type) {
    const struct walk_options *options = walk->options;
    const bool is_operand = !entry->directory;
    enum file_type type = listed_type;
    int error = 0;
    if (type == FILE_UNKNOWN || (type == FILE_LINK && entry->follows_links)) {
        struct stat status;
        if (walk_entry_stat(entry, &status)) {
            type = file_type_of(status.st_mode);
        } else {
            error = errno;
        }
    }
    const struct globs *globs =
        type == FILE_DIRECTORY ? &options->directory_globs : &options->file_globs;
    const enum glob_answer answer =
        error && is_operand ? GLOBS_KEEP : globs_judge(globs, entry->name);
    entry->only_if_archive =
        answer == GLOBS_DO_NOT_INCLUDE && options->seeks_archives && type == FILE_REGULAR;
    if (answer != GLOBS_KEEP && !entry->only_if_archive) {
        return false;
    }
    if (error) {
        return yield(walk, entry, WALK_ERROR, error);
    }
    switch (type) {
    case FILE_REGULAR:
        return yield(walk, entry, WALK_REGULAR, 0);
    case FILE_DIRECTORY:
        if (options->directories == DIRECTORIES_RECURSE) {
            return descend(walk, entry, is_link_in_scope(entry, listed_type));
        }
        if (options->directories == DIRECTORIES_READ) {
            return yield(walk, entry, WALK_SPECIAL, 0);
        }
        return false;
    case FILE_DEVICE:
        if (reads_device(options, entry)) {
            return yield(walk, entry, WALK_SPECIAL, 0);
        }
        return false;
    default:
        return false;
    }
}

// Visits the next operand. Returns whether it has made an entry.
static bool visit_operand(struct walk *walk, struct walk_entry *entry) {
    const struct walk_options *options = walk->options;
    const bool implicit = options->operand_count == 0;
    const char *name = implicit ? "-" : options->operands[walk->next_operand];
    walk->next_operand++;
    walk->path.count = 0;
    *entry = (struct walk_entry){.name = name, .follows_links = true};
    if (implicit && options->directories == DIRECTORIES_RECURSE) {
        entry->name = ".";
        return descend(walk, entry, false);
    }
    buffer_add(&walk->path, bytes_of(name));
    if (strcmp(name, "-") == 0) {
        return yield(walk, entry, WALK_STDIN, 0);
    }
    return visit(walk, entry, FILE_UNKNOWN);
}

// Gives up on the rest of a level that cannot be reopened. Makes an entry for the error, and
// returns true.
static bool abandon(struct walk *walk, struct level *level, struct walk_entry *entry, int error) {
    level->next_child = level->children.count;
    walk->path.count = level->path_size;
    if (walk->path.count == 0) {
        buffer_add_byte(&walk->path, '.');
    } else if (walk->path.count > 1) {
        walk->path.count--; // the final slash
    }
    *entry = (struct walk_entry){0};
    return yield(walk, entry, WALK_ERROR, error);
}

// Makes an entry for the oldest of the problems that finding a scope has met, and returns true.
static bool yield_git_problem(struct walk *walk, struct walk_entry *entry) {
    const struct git_problem problem = git_problems_take(&walk->scope_finder.problems);
    *entry = (struct walk_entry){
        .kind = WALK_GIT_PROBLEM, .reason = problem.reason, .path = problem.path};
    return true;
}

// Visits the next name in the deepest level, or leaves the level if it has none left. Returns
// whether it has made an entry.
static bool visit_child(struct walk *walk, struct walk_entry *entry) {
    if (walk->scope_finder.problems.count > 0) {
        return yield_git_problem(walk, entry);
    }
    struct level *level = &walk->levels.items[walk->levels.count - 1];
    if (level->next_child == level->children.count) {
        pop_level(walk);
        return false;
    }
    if (!level->directory) {
        const int error = reopen_from_operand(walk);
        if (error) {
            return abandon(walk, level, entry, error);
        }
    }
    const struct child *child = &level->children.items[level->next_child++];
    *entry = (struct walk_entry){.directory = level->directory,
                                 .name = (const char *)level->children.names.items + child->name,
                                 .follows_links = walk->options->follows_links,
                                 .scope = level->scope};
    if (walk->options->honours_gitignore && is_dot_git(level->scope, entry->name)) {
        return false;
    }
    walk->path.count = level->path_size;
    buffer_add(&walk->path, bytes_of(entry->name));
    return visit(walk, entry, child->type);
}

bool walk_next(struct walk *walk, struct walk_entry *entry) {
    while (walk->levels.count > 0 || walk->next_operand < MAX(walk->options->operand_count, 1)) {
        const bool has_entry =
            walk->levels.count > 0 ? visit_child(walk, entry) : visit_operand(walk, entry);
        if (has_entry) {
            return true;
        }
    }
    return false;
}
