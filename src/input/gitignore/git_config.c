#include "input/gitignore/git_config.h"

#include "input/gitignore/ascii_case.h"
#include "input/gitignore/config_include.h"
#include "input/gitignore/config_syntax.h"
#include "input/gitignore/git_file.h"
#include "input/gitignore/path_spelling.h"

#include <stdio.h>
#include <stdlib.h>

#define SHA1_SIZE 20
#define SHA256_SIZE 32
// Git's own limit, which ends a circle of includes.
#define DEEPEST_INCLUDE 10

struct config_reader {
    const struct git_directory *git;
    struct git_problems *problems;
    struct git_config config;
    bool has_worktree_file; // extensions.worktreeConfig
};

// A file that variables come from.
struct origin {
    struct git_file file;
    size_t depth;        // of includes
    bool has_extensions; // only the repository's own file does
};

static bool read_origin(struct config_reader *reader, const struct origin *origin);

static bool set_global_ignore_file(struct git_config *config, const char *value) {
    char *path = value ? config_expand_path(value) : NULL;
    if (!path) {
        return false;
    }
    free(config->global_ignore_file);
    config->global_ignore_file = path;
    return true;
}

// Returns false if the variable is one that matters here, and its value is not valid.
static bool set_core(struct git_config *config, struct config_variable variable) {
    if (equals_in_any_case(variable.name, "core.excludesfile")) {
        return set_global_ignore_file(config, variable.value);
    }
    if (equals_in_any_case(variable.name, "core.ignorecase")) {
        return config_parse_boolean(variable.value, &config->ignores_case);
    }
    return true;
}

// Returns false if the extension is one that matters here, and its value is not valid.
static bool set_extension(struct config_reader *reader, struct config_variable variable) {
    if (strcmp(variable.name, "extensions.worktreeconfig") == 0) {
        return config_parse_boolean(variable.value, &reader->has_worktree_file);
    }
    if (strcmp(variable.name, "extensions.objectformat") != 0) {
        return true;
    }
    if (variable.value && strcmp(variable.value, "sha256") == 0) {
        reader->config.hash_size = SHA256_SIZE;
        return true;
    }
    return variable.value && strcmp(variable.value, "sha1") == 0;
}

static bool include(struct config_reader *reader, const struct origin *origin, const char *value) {
    char *name = value ? config_expand_path(value) : NULL;
    if (!name) {
        return false;
    }
    char *path = path_in(directory_of(bytes_of(origin->file.path)), bytes_of(name));
    const struct origin included = {.file = {.kind = GIT_FILE_METADATA, .path = path},
                                    .depth = origin->depth + 1};
    const bool is_valid = read_origin(reader, &included);
    free(path);
    free(name);
    return is_valid;
}

// Returns false if the variable's value is not valid, or names a file that is not.
static bool apply(struct config_reader *reader, const struct origin *origin,
                  struct config_variable variable) {
    if (config_includes(variable.name, origin->file.path, reader->git)) {
        return include(reader, origin, variable.value);
    }
    if (origin->has_extensions &&
        bytes_start_with(bytes_of(variable.name), bytes_of("extensions."))) {
        return set_extension(reader, variable);
    }
    return set_core(&reader->config, variable);
}

static bool parse_origin(struct config_reader *reader, const struct origin *origin,
                         struct bytes text) {
    const size_t earlier_problems = reader->problems->count;
    struct config_parser parser;
    config_parser_init(&parser, text);
    enum flow flow = FLOW_GO_ON;
    while (flow == FLOW_GO_ON) {
        struct config_variable variable;
        flow = config_parser_next(&parser, &variable);
        if (flow == FLOW_GO_ON) {
            flow = apply(reader, origin, variable) ? FLOW_GO_ON : FLOW_FAIL;
        }
    }
    // If an included file was at fault, that one has been named.
    if (flow == FLOW_FAIL && reader->problems->count == earlier_problems) {
        char reason[64];
        snprintf(reason, sizeof reason, "line %zu is not valid", config_parser_line(&parser));
        git_problems_add(reader->problems, origin->file.path, reason);
    }
    config_parser_free(&parser);
    return flow != FLOW_FAIL;
}

// Returns false if it has added a problem.
static bool read_origin(struct config_reader *reader, const struct origin *origin) {
    const size_t earlier_problems = reader->problems->count;
    struct buffer text = {0};
    if (!git_file_read(origin->file, &text, reader->problems)) {
        return reader->problems->count == earlier_problems;
    }
    bool is_valid = false;
    if (origin->depth > DEEPEST_INCLUDE) {
        git_problems_add(reader->problems, origin->file.path, "includes are nested too deeply");
    } else {
        is_valid = parse_origin(reader, origin, buffer_bytes(&text));
    }
    free(text.items);
    return is_valid;
}

// The path may be NULL.
static void read_personal(struct config_reader *reader, const char *path) {
    if (path) {
        read_origin(reader, &(struct origin){.file = {.kind = GIT_FILE_PERSONAL, .path = path}});
    }
}

// The path of one of git's files among the user's configuration, or NULL.
static char *xdg_path(const char *name) {
    const char *xdg_home = getenv("XDG_CONFIG_HOME");
    const char *home = getenv("HOME");
    struct buffer path = {0};
    if (xdg_home && *xdg_home) {
        buffer_printf(&path, "%s/git/%s", xdg_home, name);
    } else if (home) {
        buffer_printf(&path, "%s/.config/git/%s", home, name);
    }
    return (char *)path.items;
}

static void read_system(struct config_reader *reader) {
    const char *no_system = getenv("GIT_CONFIG_NOSYSTEM");
    bool is_left_out = false;
    if (no_system) {
        config_parse_boolean(no_system, &is_left_out);
    }
    if (!is_left_out) {
        const char *path = getenv("GIT_CONFIG_SYSTEM");
        read_personal(reader, path ? path : "/etc/gitconfig");
    }
}

static void read_global(struct config_reader *reader) {
    const char *chosen = getenv("GIT_CONFIG_GLOBAL");
    if (chosen) {
        read_personal(reader, chosen);
        return;
    }
    char *const paths[] = {xdg_path("config"), config_expand_path("~/.gitconfig")};
    for (size_t i = 0; i < COUNT_OF(paths); i++) {
        read_personal(reader, paths[i]);
        free(paths[i]);
    }
}

static void read_local(struct config_reader *reader, const char *directory, const char *name,
                       bool has_extensions) {
    char *path = path_in(bytes_of(directory), bytes_of(name));
    read_origin(reader, &(struct origin){.file = {.kind = GIT_FILE_METADATA, .path = path},
                                         .has_extensions = has_extensions});
    free(path);
}

static void read_environment(struct config_reader *reader) {
    const char *count_text = getenv("GIT_CONFIG_COUNT");
    const unsigned long count = count_text ? strtoul(count_text, NULL, 10) : 0;
    const struct origin origin = {.file = {.path = "GIT_CONFIG_COUNT"}};
    for (unsigned long i = 0; i < count; i++) {
        char key[64];
        char value[64];
        snprintf(key, sizeof key, "GIT_CONFIG_KEY_%lu", i);
        snprintf(value, sizeof value, "GIT_CONFIG_VALUE_%lu", i);
        const struct config_variable variable = {getenv(key), getenv(value)};
        bool is_valid = false;
        if (variable.name && variable.value) {
            is_valid = apply(reader, &origin, variable);
        }
        if (!is_valid) {
            git_problems_add(reader->problems, variable.name ? value : key, "unset or not valid");
            return;
        }
    }
}

struct git_config git_config_read(const struct git_directory *git, struct git_problems *problems) {
    struct config_reader reader = {
        .git = git,
        .problems = problems,
        .config = {.global_ignore_file = xdg_path("ignore"), .hash_size = SHA1_SIZE}};
    read_system(&reader);
    read_global(&reader);
    read_local(&reader, git->common, "config", true);
    if (reader.has_worktree_file) {
        read_local(&reader, git->own, "config.worktree", false);
    }
    read_environment(&reader);
    return reader.config;
}

void git_config_free(struct git_config *config) {
    free(config->global_ignore_file);
}
