// Without --keep-going, each check has one failure at most, and they are given at the end in the
// order of the checks. With it, they are given as their lines end: by line, and then by check.
#include "search/member/failure_search.h"

#include "search/member/failure_finder.h"
#include "search/member/member_test.h"
#include "search/member/term_maps.h"
#include "search/member/verdicts.h"

#include <stdlib.h>

// A chunk that has failures is read in slices of this size, which bounds how many of them wait.
#define SLICE_SIZE (16 * KIB)

struct failure_search {
    const struct file_search *file;
    const struct failure_options *options;
    size_t checks;
    struct failure_finder *finders; // by check
    struct chunk_parts *parts;      // by slot
    struct term_maps maps;

    // For whichever worker is committing.
    bool *has_passed;         // by check: the chunk in hand
    struct failures failures; // that have yet to be given
    struct verdicts verdicts;
};

bool needs_failure_search(const struct file_search *file) {
    const struct failure_options *options = &file->options->failures;
    return member_locates(file) &&
           (options->explains || options->keeps_going || options->counts_utf16);
}

static struct mapped_parts to_map(const struct chunk_parts *parts) {
    return parts->is_cut ? (struct mapped_parts){{parts->body, parts->tail}}
                         : (struct mapped_parts){0};
}

static void work(void *self, size_t slot, struct chunk *chunk, struct matcher *matcher) {
    const struct failure_search *search = self;
    search->parts[slot] = cut_chunk(search->file, chunk->text);
    term_maps_work(&search->maps, slot, chunk->text, to_map(&search->parts[slot]), matcher);
}

static int compare_numbers(uint64_t a, uint64_t b) {
    return (a > b) - (a < b);
}

static int compare_checks(const void *left, const void *right) {
    const struct failure *a = left;
    const struct failure *b = right;
    return compare_numbers(a->check, b->check);
}

static int compare_lines(const void *left, const void *right) {
    const struct failure *a = left;
    const struct failure *b = right;
    if (a->position.line != b->position.line) {
        return compare_numbers(a->position.line, b->position.line);
    }
    return a->check != b->check ? compare_checks(a, b)
                                : compare_numbers(a->position.column, b->position.column);
}

static void give_failure(struct failure_search *search, const struct failure *failure) {
    const struct explanation why =
        failure_explanation(failure, search->file->plan->pattern->options.syntax.encoding);
    const bool explains = search->options->explains;
    const struct verdict_result verdict = {
        .check = failure->check, .position = failure->position, .why = explains ? &why : NULL};
    verdicts_add_failure(&search->verdicts, verdict, !explains && failure_blames_crlf(failure));
}

// Gives the failures whose lines have ended, or at the end of the search all of them.
static void give_failures(struct failure_search *search, bool is_end) {
    struct failures *failures = &search->failures;
    if (failures->count > 1) {
        qsort(failures->items, failures->count, sizeof *failures->items,
              search->options->keeps_going ? compare_lines : compare_checks);
    }
    size_t kept = 0;
    for (size_t i = 0; i < failures->count; i++) {
        if (is_end || failures->items[i].has_line_end) {
            give_failure(search, &failures->items[i]);
            failure_free(&failures->items[i]);
        } else {
            failures->items[kept++] = failures->items[i];
        }
    }
    failures->count = kept;
}

static bool wants_more(const struct failure_search *search) {
    if (verdicts_are_enough(&search->verdicts)) {
        return false;
    }
    bool wants = false;
    for (size_t check = 0; check < search->checks; check++) {
        wants |= !search->finders[check].is_done;
    }
    for (size_t i = 0; i < search->failures.count; i++) {
        wants |= !failure_has_excerpt(&search->failures.items[i]);
    }
    return wants;
}

static void read_slice(struct failure_search *search, struct matcher *matcher, struct bytes chunk,
                       struct span slice) {
    for (size_t i = 0; i < search->failures.count; i++) {
        failure_read_on(&search->failures.items[i], bytes_slice(chunk, slice.start, slice.end));
    }
    for (size_t check = 0; check < search->checks; check++) {
        if (!search->has_passed[check]) {
            failure_finder_read(&search->finders[check], matcher, chunk, slice);
        }
    }
    if (search->options->keeps_going) {
        give_failures(search, false);
    }
}

static enum flow commit(void *self, size_t slot, const struct chunk *chunk,
                        struct matcher *matcher) {
    struct failure_search *search = self;
    const struct bytes text = chunk->text;
    term_maps_commit(&search->maps, slot, text, to_map(&search->parts[slot]), matcher);
    bool all_have_passed = true;
    for (size_t check = 0; check < search->checks; check++) {
        search->has_passed[check] =
            failure_finder_pass(&search->finders[check], matcher, text, &search->parts[slot],
                                term_maps_of(&search->maps, slot, check));
        all_have_passed &= search->has_passed[check];
        if (search->finders[check].is_done) {
            term_maps_drop(&search->maps, check);
        }
    }
    const size_t step = all_have_passed ? text.size : SLICE_SIZE;
    for (size_t at = 0; at < text.size && wants_more(search); at += step) {
        read_slice(search, matcher, text, (struct span){at, MIN(at + step, text.size)});
    }
    return wants_more(search) ? FLOW_GO_ON : FLOW_STOP;
}

static void run(struct failure_search *search) {
    const struct file_search *file = search->file;
    const enum flow flow = chunk_loop_run(
        &file->loop, &(struct chunk_stages){.self = search, .work = work, .commit = commit});
    for (size_t check = 0; check < search->checks && flow == FLOW_GO_ON; check++) {
        failure_finder_end(&search->finders[check], workers_own_matcher(file->loop.workers));
    }
    if (!file->outcome->failed) {
        give_failures(search, true);
    }
    verdicts_finish(&search->verdicts);
}

void search_failures(const struct file_search *file, struct stream *streams) {
    const size_t checks = plan_check_count(file->plan);
    const size_t slots = chunk_loop_slots(&file->loop);
    struct failure_search search = {.file = file,
                                    .options = &file->options->failures,
                                    .checks = checks,
                                    .finders = allocate(checks, sizeof *search.finders),
                                    .parts = allocate(slots, sizeof *search.parts),
                                    .has_passed = allocate(checks, sizeof *search.has_passed)};
    verdicts_init(&search.verdicts, file);
    for (uint32_t check = 0; check < checks; check++) {
        failure_finder_init(&search.finders[check], file, check, &streams[check], &search.failures);
    }
    term_maps_init(&search.maps, file, streams);
    run(&search);

    for (size_t check = 0; check < checks; check++) {
        failure_finder_free(&search.finders[check]);
    }
    term_maps_free(&search.maps);
    failures_free(&search.failures);
    free(search.finders);
    free(search.parts);
    free(search.has_passed);
}
