// Runs the unit tests. Given a glob, runs only those whose names match it, and fails if none does.
#include "base/bytes.h"
#include "groups.h"

#include <fnmatch.h>
#include <stdio.h>

static size_t count_selected(const struct test_group *group, const char *glob) {
    size_t count = 0;
    for (size_t i = 0; i < group->count; i++) {
        count += fnmatch(glob, group->tests[i].name, 0) == 0;
    }
    return count;
}

int main(int argc, char **argv) {
    const struct test_group groups[] = {
        base_tests(),      automata_tests(), kernel_tests(),     stream_tests(), line_tests(),
        search_tests(),    motif_tests(),    exhaustive_tests(), input_tests(),  plan_tests(),
        grok_tests(),      rule_tests(),     perl_tests(),       guess_tests(),  engine_tests(),
        reference_tests(), piece_tests(),
    };
    const char *glob = argc > 1 ? argv[1] : "*";
    cmocka_set_test_filter(glob);
    bool any_ran = false;
    int failures = 0;
    for (size_t i = 0; i < COUNT_OF(groups); i++) {
        const struct test_group *group = &groups[i];
        if (count_selected(group, glob) > 0) {
            any_ran = true;
            failures +=
                _cmocka_run_group_tests(group->name, group->tests, group->count, NULL, NULL);
        }
    }
    if (!any_ran) {
        fprintf(stderr, "no test matches '%s'\n", glob);
    }
    return any_ran && failures == 0 ? 0 : 1;
}
