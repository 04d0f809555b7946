// Stands in for cmocka in a cross build, where Debian has no copy for the target without a second
// package architecture. The first failure ends the run.
#ifndef PDGREP_TESTS_UNIT_CROSS_CMOCKA_H
#define PDGREP_TESTS_UNIT_CROSS_CMOCKA_H

#include <fnmatch.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct CMUnitTest {
    const char *name;
    void (*run)(void **state);
};

#define cmocka_unit_test(function) \
    { #function, function }
#define cmocka_set_test_filter(glob) setenv("TEST_FILTER", glob, 1)
#define _cmocka_run_group_tests(name, tests, count, setup, teardown) run_group(tests, count)

#define print_error(...) fprintf(stderr, __VA_ARGS__)
#define _fail(file, line) (print_error("%s:%d: failed\n", file, line), exit(1))
#define fail_msg(...) (print_error(__VA_ARGS__), _fail(__FILE__, __LINE__))
#define skip() return
#define assert_true(condition) ((condition) ? (void)0 : _fail(__FILE__, __LINE__))
#define assert_false(condition) assert_true(!(condition))
#define assert_null(pointer) assert_true((pointer) == NULL)
#define assert_non_null(pointer) assert_true((pointer) != NULL)
#define assert_ptr_equal(a, b) assert_true((a) == (b))
#define assert_ptr_not_equal(a, b) assert_true((a) != (b))
#define assert_int_not_equal(a, b) assert_true((size_t)(a) != (size_t)(b))
#define assert_int_equal(a, b) assert_true((size_t)(a) == (size_t)(b))
#define assert_in_range(value, least, most) \
    assert_true((size_t)(value) - (least) <= (size_t)(most) - (least))
#define assert_string_equal(a, b) assert_true(strcmp(a, b) == 0)
#define assert_memory_equal(a, b, size) assert_true(memcmp(a, b, size) == 0)

static inline int run_group(const struct CMUnitTest *tests, size_t count) {
    const char *filter = getenv("TEST_FILTER");
    for (size_t i = 0; i < count; i++) {
        if (!filter || fnmatch(filter, tests[i].name, 0) == 0) {
            tests[i].run(NULL);
            printf("passed: %s\n", tests[i].name);
        }
    }
    return 0;
}

#endif
