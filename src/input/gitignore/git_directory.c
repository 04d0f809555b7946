#include "input/gitignore/git_directory.h"

#include "input/gitignore/git_file.h"
#include "input/gitignore/path_spelling.h"

#include <stdlib.h>

// The hexadecimal digits of a SHA-1 hash. Other hashes have more.
#define FEWEST_HASH_DIGITS 40

// The text of a file after its label, without the line ends after it, for the caller to free.
// Returns NULL if the file is missing, or does not start with the label.
static char *read_after(const char *label, struct bytes directory, const char *name,
                        struct git_problems *problems) {
    char *path = path_in(directory, bytes_of(name));
    struct buffer contents = {0};
    git_file_read((struct git_file){.kind = GIT_FILE_METADATA, .path = path}, &contents, problems);
    struct bytes text = buffer_bytes(&contents);
    while (text.size > 0 && strchr("\r\n", text.data[text.size - 1])) {
        text.size--;
    }
    char *rest = NULL;
    if (text.size > strlen(label) && bytes_start_with(text, bytes_of(label))) {
        text = bytes_from(text, strlen(label));
        rest = copy_string((const char *)text.data, text.size);
    }
    free(contents.items);
    free(path);
    return rest;
}

static enum file_type type_in(struct bytes directory, const char *name) {
    char *path = path_in(directory, bytes_of(name));
    struct stat status;
    const int error = git_file_status(path, &status);
    free(path);
    return error ? FILE_UNKNOWN : file_type_of(status.st_mode);
}

// Returns NULL if `.git` neither is a directory nor names one.
static char *find_own(struct bytes top, struct git_problems *problems) {
    const enum file_type type = type_in(top, ".git");
    if (type == FILE_DIRECTORY) {
        return path_in(top, bytes_of(".git"));
    }
    char *name = type == FILE_REGULAR ? read_after("gitdir: ", top, ".git", problems) : NULL;
    char *own = name ? path_in(top, bytes_of(name)) : NULL;
    free(name);
    return own;
}

static char *find_common(struct bytes own, struct git_problems *problems) {
    char *name = read_after("", own, "commondir", problems);
    char *common =
        name ? path_in(own, bytes_of(name)) : copy_string((const char *)own.data, own.size);
    free(name);
    return common;
}

// Sets the branch, if there is one. Returns whether HEAD is a reference or a hash.
static bool parse_head(struct git_directory *git, const char *head) {
    const struct bytes label = BYTES_LITERAL("ref:");
    if (!bytes_start_with(bytes_of(head), label)) {
        return strspn(head, "0123456789abcdefABCDEF") >= FEWEST_HASH_DIGITS;
    }
    const struct bytes reference = bytes_trim(bytes_of(head + label.size));
    const struct bytes branches = BYTES_LITERAL("refs/heads/");
    if (bytes_start_with(reference, branches)) {
        const struct bytes branch = bytes_from(reference, branches.size);
        git->branch = copy_string((const char *)branch.data, branch.size);
    }
    return bytes_start_with(reference, bytes_of("refs/"));
}

static bool is_repository(struct git_directory *git, struct git_problems *problems) {
    char *head = read_after("", bytes_of(git->own), "HEAD", problems);
    if (!head) {
        return false;
    }
    const bool is_valid = parse_head(git, head);
    free(head);
    if (!is_valid) {
        return false;
    }
    git->common = find_common(bytes_of(git->own), problems);
    return type_in(bytes_of(git->common), "objects") == FILE_DIRECTORY &&
           type_in(bytes_of(git->common), "refs") == FILE_DIRECTORY;
}

bool git_directory_find(struct git_directory *git, struct bytes top,
                        struct git_problems *problems) {
    *git = (struct git_directory){.own = find_own(top, problems)};
    if (!git->own) {
        return false;
    }
    if (is_repository(git, problems)) {
        return true;
    }
    git_directory_free(git);
    return false;
}

void git_directory_free(struct git_directory *git) {
    free(git->own);
    free(git->common);
    free(git->branch);
    *git = (struct git_directory){0};
}
