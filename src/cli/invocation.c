#include "cli/invocation.h"

#include "base/complain.h"
#include "base/message.h"
#include "cli/fatal.h"
#include "cli/whole_file.h"

#include <sys/stat.h>
#include <unistd.h>

static enum destination destination_of_stdout(void) {
    struct stat output;
    if (fstat(STDOUT_FILENO, &output) != 0 || !S_ISCHR(output.st_mode)) {
        return TO_ELSEWHERE;
    }
    if (isatty(STDOUT_FILENO)) {
        return TO_TERMINAL;
    }
    struct stat null;
    if (stat("/dev/null", &null) != 0) {
        return TO_ELSEWHERE;
    }
    const bool is_null = null.st_dev == output.st_dev && null.st_ino == output.st_ino;
    return is_null ? TO_NULL_DEVICE : TO_ELSEWHERE;
}

struct invocation invocation_of(int argc, char **argv) {
    return (struct invocation){.argc = argc, .argv = argv, .destination = destination_of_stdout()};
}

struct buffer invocation_read_file(struct invocation *invocation, const char *path,
                                   bool decompresses) {
    if (invocation->is_repeated) {
        struct bytes rest = bytes_from(buffer_bytes(&invocation->files), invocation->files_taken);
        struct buffer contents = {0};
        buffer_add(&contents, message_take_text(&rest));
        invocation->files_taken = invocation->files.count - rest.size;
        return contents;
    }
    const struct buffer contents = read_whole_file(path, decompresses);
    if (invocation->is_mpi) {
        message_add_text(&invocation->files, buffer_bytes(&contents));
    }
    return contents;
}

void invocation_warn(const struct invocation *invocation, const char *format, ...) {
    if (invocation->is_repeated) {
        return;
    }
    va_list arguments;
    va_start(arguments, format);
    vcomplain(program_name(), format, arguments);
    va_end(arguments);
}
