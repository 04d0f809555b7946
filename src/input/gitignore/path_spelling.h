// Puts paths together, and takes them apart.
#ifndef PDGREP_INPUT_GITIGNORE_PATH_SPELLING_H
#define PDGREP_INPUT_GITIGNORE_PATH_SPELLING_H

#include "base/bytes.h"

// The path that `name` stands for in a directory, for the caller to free. The name may be absolute,
// and an empty directory is the working directory.
char *path_in(struct bytes directory, struct bytes name);
// A path up to and with its last slash.
struct bytes directory_of(struct bytes path);

// The result of realpath, for the caller to free. Returns NULL, with errno set, on failure.
char *resolve_path(const char *path);
// The absolute path of a directory, with a final slash and without `.` or `..`, for the caller to
// free. Links are resolved unless the path is too long for realpath. Returns NULL, with errno set,
// on failure.
char *absolute_directory(const char *path);

#endif
