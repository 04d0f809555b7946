#include "base/invariant.h"

#include <stdio.h>
#include <stdlib.h>

void invariant_fail(const char *condition, const char *file, int line) {
    fprintf(stderr, "%s:%d: invariant broken: %s\n", file, line, condition);
    abort();
}
