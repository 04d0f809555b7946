// The format of a git index, in versions 2, 3 and 4. Only its paths are wanted.
//
// A split index has the changes to a shared index, which is a second file in the same format. A
// sparse index may have a whole directory in place of its files, as a path with a final slash.
//
// Sizes, order and padding are checked. The checksum is not, which git leaves to `git fsck` too.
#ifndef PDGREP_INPUT_GITIGNORE_GIT_INDEX_H
#define PDGREP_INPUT_GITIGNORE_GIT_INDEX_H

#include "base/bytes.h"

struct git_index {
    // In the order of strcmp, each with a NUL after it. In a split index, an empty one stands for a
    // path that the shared index has.
    struct buffer paths;
    size_t count;
    bool is_sparse;
    // Of a split index, these point into the file. Otherwise they are empty.
    struct bytes shared_hash;
    struct bytes deletions; // a compressed bitmap of the shared index's paths
};

// Returns NULL, or what is wrong with the file. The index must be freed in either case.
const char *git_index_parse(struct git_index *index, struct bytes file, size_t hash_size);
void git_index_free(struct git_index *index);

// Sets the flags of the paths that a split index deletes from its shared index, which has `count`.
// Returns NULL, or what is wrong with the split index.
const char *git_index_mark_deleted(const struct git_index *split, bool *is_deleted, size_t count);

#endif
