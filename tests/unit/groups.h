// The unit tests, as one group for each file.
#ifndef PDGREP_TESTS_GROUPS_H
#define PDGREP_TESTS_GROUPS_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

struct test_group {
    const char *name;
    const struct CMUnitTest *tests;
    size_t count;
};

struct test_group automata_tests(void);
struct test_group base_tests(void);
struct test_group engine_tests(void);
struct test_group exhaustive_tests(void);
struct test_group grok_tests(void);
struct test_group guess_tests(void);
struct test_group input_tests(void);
struct test_group kernel_tests(void);
struct test_group line_tests(void);
struct test_group motif_tests(void);
struct test_group perl_tests(void);
struct test_group piece_tests(void);
struct test_group plan_tests(void);
struct test_group reference_tests(void);
struct test_group rule_tests(void);
struct test_group search_tests(void);
struct test_group stream_tests(void);

#endif
