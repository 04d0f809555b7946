// How the settings reach the other ranks: as all that rank 0 has made its own from. That is its
// locale, its environment and its invocation, which holds the command line and the files that
// options name. Each rank then prepares the same command. So no option needs any code here, and the
// other ranks' own command lines and environments do not count.
#ifndef PDGREP_MPI_SHARED_INVOCATION_H
#define PDGREP_MPI_SHARED_INVOCATION_H

#include "cli/command.h"

// A rank's copy of rank 0's invocation. Its strings lie in the message.
struct shared_invocation {
    struct invocation invocation;
    char **environment;
    struct buffer message;
};

// For rank 0: prepares its command, and returns the message for the other ranks. The message is
// empty if they have nothing to do.
struct buffer prepare_and_share(struct command *command, struct invocation *invocation);

// For another rank: takes over the message, adopts its locale, and prepares the same command. Exits
// if this rank cannot. The structure must not move, and must outlast the command.
void prepare_as_shared(struct command *command, struct shared_invocation *shared,
                       struct buffer message);
void shared_invocation_free(struct shared_invocation *shared);

#endif
