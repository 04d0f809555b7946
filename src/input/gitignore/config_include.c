#include "input/gitignore/config_include.h"

#include "input/gitignore/path_glob.h"
#include "input/gitignore/path_spelling.h"

#include <pwd.h>
#include <stdlib.h>

#define ROOM_FOR_ACCOUNT (16 * KIB)

// An empty name stands for the current user. Returns NULL if the home is unknown.
static char *home_of(struct bytes user) {
    if (user.size == 0) {
        const char *home = getenv("HOME");
        return home ? copy_string(home, strlen(home)) : NULL;
    }
    char *name = copy_string((const char *)user.data, user.size);
    char *room = allocate(ROOM_FOR_ACCOUNT, 1);
    struct passwd account;
    struct passwd *found = NULL;
    getpwnam_r(name, &account, room, ROOM_FOR_ACCOUNT, &found);
    char *home = found ? copy_string(found->pw_dir, strlen(found->pw_dir)) : NULL;
    free(room);
    free(name);
    return home;
}

char *config_expand_path(const char *path) {
    if (path[0] != '~') {
        return copy_string(path, strlen(path));
    }
    const size_t end = strcspn(path, "/");
    char *home = home_of(bytes_slice(bytes_of(path), 1, end));
    if (!home) {
        return NULL;
    }
    struct buffer expanded = {0};
    buffer_printf(&expanded, "%s%s", home, path + end);
    free(home);
    return (char *)expanded.items;
}

// A glob that ends with a slash matches all that is below it.
static bool condition_matches(struct buffer *text, const char *subject, bool ignores_case) {
    if (text->count > 0 && text->items[text->count - 1] == '/') {
        buffer_add(text, bytes_of("**"));
    }
    if (!subject) {
        return false;
    }
    struct path_glob glob;
    if (!path_glob_compile(&glob, buffer_bytes(text), ignores_case)) {
        return false;
    }
    const bool matches = path_glob_matches(&glob, bytes_of(subject));
    path_glob_free(&glob);
    return matches;
}

static void add_escaped(struct buffer *glob, struct bytes literal) {
    for (size_t i = 0; i < literal.size; i++) {
        if (strchr("*?[\\", literal.data[i])) {
            buffer_add_byte(glob, '\\');
        }
        buffer_add_byte(glob, literal.data[i]);
    }
}

// The real path of what `~`, `~user` or `.` stands for in a condition, or NULL.
static char *real_start(struct bytes start, const char *config_path) {
    if (start.data[0] == '~') {
        char *home = home_of(bytes_from(start, 1));
        char *real = home ? resolve_path(home) : NULL;
        free(home);
        return real;
    }
    char *file = resolve_path(config_path);
    if (file) {
        *strrchr(file, '/') = '\0';
    }
    return file;
}

static bool is_in_git_directory(struct bytes condition, const char *config_path,
                                const struct git_directory *git, bool ignores_case) {
    struct buffer glob = {0};
    if (bytes_start_with(condition, bytes_of("~")) || bytes_start_with(condition, bytes_of("./"))) {
        const size_t end = bytes_find(condition, 0, '/');
        char *start = real_start(bytes_slice(condition, 0, end), config_path);
        if (!start) {
            return false;
        }
        add_escaped(&glob, bytes_of(strcmp(start, "/") == 0 ? "" : start));
        free(start);
        condition = bytes_from(condition, end);
    } else if (!bytes_start_with(condition, bytes_of("/"))) {
        buffer_add(&glob, bytes_of("**/"));
    }
    buffer_add(&glob, condition);
    char *own = resolve_path(git->own);
    const bool matches = condition_matches(&glob, own, ignores_case);
    free(own);
    free(glob.items);
    return matches;
}

static bool is_on_branch(struct bytes condition, const struct git_directory *git) {
    struct buffer glob = {0};
    buffer_add(&glob, condition);
    const bool matches = condition_matches(&glob, git->branch, false);
    free(glob.items);
    return matches;
}

bool config_includes(const char *name, const char *config_path, const struct git_directory *git) {
    const char *last_dot = strrchr(name, '.');
    if (!last_dot || strcmp(last_dot, ".path") != 0) {
        return false;
    }
    const struct bytes section = bytes_slice(bytes_of(name), 0, (size_t)(last_dot - name));
    const size_t colon = bytes_find(section, 0, ':');
    if (colon == section.size) {
        return bytes_equal(section, bytes_of("include"));
    }
    const struct bytes kind = bytes_slice(section, 0, colon);
    const struct bytes condition = bytes_from(section, colon + 1);
    if (bytes_equal(kind, bytes_of("includeif.onbranch"))) {
        return is_on_branch(condition, git);
    }
    const bool ignores_case = bytes_equal(kind, bytes_of("includeif.gitdir/i"));
    if (ignores_case || bytes_equal(kind, bytes_of("includeif.gitdir"))) {
        return is_in_git_directory(condition, config_path, git, ignores_case);
    }
    return false;
}
