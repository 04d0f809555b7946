#include "mpi/shared_invocation.h"

#include "base/message.h"
#include "cli/fatal.h"

#include <locale.h>
#include <unistd.h>

#ifndef __GLIBC__
extern char **environ;
#endif

static const int categories[] = {LC_CTYPE, LC_COLLATE};

// The list ends with NULL.
static void add_strings(struct buffer *message, char *const *strings) {
    size_t count = 0;
    while (strings[count]) {
        count++;
    }
    MESSAGE_ADD(message, count);
    for (size_t i = 0; i < count; i++) {
        message_add_string(message, strings[i]);
    }
}

// Returns a list that ends with NULL, for the caller to free.
static char **take_strings(struct bytes *rest, size_t *count) {
    size_t total = 0;
    MESSAGE_TAKE(rest, total);
    char **strings = allocate_zeroed(total + 1, sizeof *strings);
    for (size_t i = 0; i < total; i++) {
        strings[i] = (char *)message_take_string(rest);
    }
    *count = total;
    return strings;
}

struct buffer prepare_and_share(struct command *command, struct invocation *invocation) {
    struct buffer message = {0};
    message_add_string(&message, PACKAGE_VERSION FEATURES);
    for (size_t i = 0; i < COUNT_OF(categories); i++) {
        message_add_string(&message, setlocale(categories[i], NULL));
    }
    add_strings(&message, environ);
    add_strings(&message, invocation->argv); // before parsing reorders it
    MESSAGE_ADD(&message, invocation->destination);
    command_prepare(command, invocation);
    buffer_add(&message, buffer_bytes(&invocation->files));
    message.count = command->pattern ? message.count : 0;
    return message;
}

static void adopt_build_and_locale(struct bytes *rest) {
    const char *build = message_take_string(rest);
    if (strcmp(build, PACKAGE_VERSION FEATURES) != 0) {
        die("rank 0 runs the build '%s', and another rank '" PACKAGE_VERSION FEATURES "'", build);
    }
    for (size_t i = 0; i < COUNT_OF(categories); i++) {
        const char *locale = message_take_string(rest);
        if (!setlocale(categories[i], locale)) {
            die("rank 0 uses the locale %s, which another rank lacks", locale);
        }
    }
}

void prepare_as_shared(struct command *command, struct shared_invocation *shared,
                       struct buffer message) {
    struct bytes rest = buffer_bytes(&message);
    adopt_build_and_locale(&rest);
    size_t count = 0;
    *shared = (struct shared_invocation){.invocation = {.is_mpi = true, .is_repeated = true},
                                         .environment = take_strings(&rest, &count),
                                         .message = message};
    struct invocation *invocation = &shared->invocation;
    invocation->argv = take_strings(&rest, &count);
    invocation->argc = (int)count;
    MESSAGE_TAKE(&rest, invocation->destination);
    buffer_add(&invocation->files, rest);
    fatal_init(invocation->argv[0]);

    // MPI needs this rank's own environment again afterwards.
    char **own_environment = environ;
    environ = shared->environment;
    command_prepare(command, invocation);
    environ = own_environment;
}

void shared_invocation_free(struct shared_invocation *shared) {
    fatal_init(PACKAGE_NAME "-mpi"); // rank 0's name for the program lies in the message
    free(shared->invocation.argv);
    free(shared->invocation.files.items);
    free(shared->environment);
    free(shared->message.items);
}
