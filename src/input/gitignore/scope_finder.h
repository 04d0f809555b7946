// Finds the scope of each directory that the walk enters, from its `.git` and its `.gitignore`.
//
// A repository inside another starts afresh. An operand takes the ignore lists of the directories
// above it, up to the top of its worktree, but is not itself ignored, whatever they say.
#ifndef PDGREP_INPUT_GITIGNORE_SCOPE_FINDER_H
#define PDGREP_INPUT_GITIGNORE_SCOPE_FINDER_H

#include "input/directory.h"
#include "input/gitignore/ignore_scope.h"

// A zeroed finder is ready for use.
struct scope_finder {
    struct git_problems problems; // for the walk to take
    // The last worktree that was found above an operand, which the next operand is likely to share.
    char *last_top;
    struct ignore_scope *last_top_scope; // held
};

struct entered_directory {
    const struct directory *directory;
    const struct children *children;
    struct bytes path; // walked; with a final slash, unless it is empty
    bool is_operand;
    struct ignore_scope *outer; // the scope that it is in; NULL for an operand
    enum standing standing;     // in that scope
};

// Returns the scope with a hold for the caller. Needs descriptors as git_file.h says.
struct ignore_scope *scope_finder_enter(struct scope_finder *finder,
                                        const struct entered_directory *entered);
void scope_finder_free(struct scope_finder *finder);

// Whether a name is `.git`, in a directory with this scope.
bool is_dot_git(const struct ignore_scope *scope, const char *name);

#endif
