#include "cli/usage.h"

#include "base/complain.h"
#include "cli/fatal.h"

void die_of_usage(enum exit_status status) {
    const char *program = program_name();
    stderr_printf(USAGE_LINE "Try '%s --help' for more information.\n", program, program);
    leave((int)status);
}
