#include "base/invariant.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

void invariant_fail(const char *condition, const char *file, int line) {
    fprintf(stderr, "%s:%d: invariant broken: %s\n", file, line, condition);
    errno = 0; // an abort after ENOMEM would be reported as a lack of memory
    abort();
}
