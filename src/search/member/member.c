// Each chunk is read once, and goes through the tests of all terms while it is in the cache.
#include "search/member/member.h"

#include "search/member/failure.h"
#include "search/member/failure_search.h"
#include "search/member/term_maps.h"
#include "search/member/verdicts.h"

#include <stdlib.h>

struct member_search {
    const struct file_search *file;
    struct member_test *tests; // by term
    size_t count;
    struct term_maps maps;
    struct text_extent *extents; // by slot; zero unless failures are located
};

static struct mapped_parts parts_of(struct bytes chunk) {
    const struct span part = member_test_mapped_part(chunk);
    return (struct mapped_parts){{part, {part.end, part.end}}};
}

static void work(void *self, size_t slot, struct chunk *chunk, struct matcher *matcher) {
    const struct member_search *search = self;
    term_maps_work(&search->maps, slot, chunk->text, parts_of(chunk->text), matcher);
    for (size_t term = 0; term < search->count; term++) {
        member_test_work(&search->tests[term], slot, chunk->text, matcher);
    }
    if (member_locates(search->file)) {
        search->extents[slot] = text_extent_of(search->file->plan->scans, chunk->text);
    }
}

static bool holds(const struct member_test *test) {
    return member_test_accepts(test) != plan_negates_term(test->file->plan, test->term);
}

// Whether a decided test makes the others pointless: only the verdict on the file is wanted, or
// --and-not has failed every check.
static bool ends_search(const struct member_test *test) {
    const struct file_search *file = test->file;
    return (asks_yes_or_no(file->options) || plan_negates_term(file->plan, test->term)) &&
           !holds(test);
}

static enum flow commit(void *self, size_t slot, const struct chunk *chunk,
                        struct matcher *matcher) {
    const struct member_search *search = self;
    term_maps_commit(&search->maps, slot, chunk->text, parts_of(chunk->text), matcher);
    enum flow flow = FLOW_STOP;
    for (size_t term = 0; term < search->count; term++) {
        struct member_test *test = &search->tests[term];
        const struct mapped_chunk mapped = {chunk->text, term_maps_of(&search->maps, slot, term),
                                            search->extents[slot]};
        member_test_commit(test, slot, &mapped, matcher);
        if (!atomic_load(&test->is_decided)) {
            flow = FLOW_GO_ON;
        } else if (ends_search(test)) {
            return FLOW_STOP;
        } else {
            term_maps_drop(&search->maps, term);
        }
    }
    return flow;
}

// Returns FLOW_GO_ON if the tests have had all that the source gives, and want more.
static enum flow run_tests(const struct file_search *file, struct member_test *tests,
                           size_t count) {
    struct member_search search = {
        .file = file,
        .tests = tests,
        .count = count,
        .extents = allocate_zeroed(chunk_loop_slots(&file->loop), sizeof *search.extents)};
    term_maps_init(&search.maps, file, tests[0].stream);
    const enum flow flow = chunk_loop_run(
        &file->loop, &(struct chunk_stages){.self = &search, .work = work, .commit = commit});
    term_maps_free(&search.maps);
    free(search.extents);
    return flow;
}

// `unmet` is the term that does not hold: the check itself, or one that every check needs.
static void add_failure(struct verdicts *verdicts, size_t check, size_t unmet,
                        const struct member_state *state) {
    const struct explanation why = explanation_of_term(verdicts->file->plan, unmet);
    struct verdict_result failure = {
        .check = (uint32_t)check, .why = verdicts->file->options->failures.explains ? &why : NULL};
    if (member_locates(verdicts->file)) {
        failure.position = (struct position){.line = state->passed.newlines + 1,
                                             .column = state->passed.last_line + 1};
    }
    verdicts_add_failure(verdicts, failure, state->blames_crlf);
}

// The last term from an index on that does not hold, or `count`. The last of all is --and-not,
// which may have ended the search before the others had their answer.
static size_t find_unmet_term(const struct member_test *tests, size_t first, size_t count) {
    for (size_t term = count; term-- > first;) {
        if (!holds(&tests[term])) {
            return term;
        }
    }
    return count;
}

static void give_verdicts(const struct file_search *file, const struct member_test *tests) {
    const size_t checks = plan_check_count(file->plan);
    const size_t terms = plan_term_count(file->plan);
    const size_t unmet = find_unmet_term(tests, checks, terms);
    struct verdicts verdicts;
    verdicts_init(&verdicts, file);
    for (size_t check = 0; check < checks; check++) {
        if (unmet < terms || !holds(&tests[check])) {
            add_failure(&verdicts, check, unmet < terms ? unmet : check, &tests[check].state);
        }
    }
    verdicts_finish(&verdicts);
}

static void test_every_term(const struct file_search *file, struct stream *streams) {
    const size_t count = plan_term_count(file->plan);
    struct member_test *tests = allocate(count, sizeof *tests);
    for (size_t term = 0; term < count; term++) {
        member_test_init(&tests[term], file, term, &streams[term], (struct member_state){0});
    }
    const enum flow flow = run_tests(file, tests, count);
    for (size_t term = 0; term < count && flow == FLOW_GO_ON; term++) {
        member_test_end(&tests[term]);
    }
    if (!file->outcome->failed) {
        give_verdicts(file, tests);
    }
    for (size_t term = 0; term < count; term++) {
        member_test_free(&tests[term]);
    }
    free(tests);
}

enum flow member_begin(struct file_search *file, struct stream *streams) {
    if (file->options->binary == BINARY_SKIP && file->source->head_has_nul) {
        file->outcome->is_skipped = true;
        return FLOW_STOP;
    }
    for (size_t term = 0; term < plan_term_count(file->plan); term++) {
        member_begin_stream(file, term, &streams[term]);
    }
    return FLOW_GO_ON;
}

void search_member(struct file_search *file, struct stream *streams) {
    if (member_begin(file, streams) != FLOW_GO_ON) {
        return;
    }
    if (needs_failure_search(file)) {
        search_failures(file, streams);
    } else {
        test_every_term(file, streams);
    }
}

enum flow member_feed(struct file_search *file, struct stream *stream, struct member_state *state) {
    struct member_test test;
    member_test_init(&test, file, 0, stream, *state);
    const enum flow flow = run_tests(file, &test, 1);
    *state = test.state;
    member_test_free(&test);
    return flow;
}

void member_finish(struct file_search *file, const struct member_state *state, bool is_member) {
    struct verdicts verdicts;
    verdicts_init(&verdicts, file);
    if (!is_member && !file->outcome->failed) {
        add_failure(&verdicts, 0, 0, state);
    }
    verdicts_finish(&verdicts);
}
