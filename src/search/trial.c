#include "search/trial.h"

#include <stdlib.h>

// What the pattern makes of a text. In membership, the text counts as one line.
struct result {
    size_t lines;
    struct u32_list matching; // the index of each line that matches
    bool failed;              // a library hit a limit
};

// The start of a file counts as a member for as long as the rest could make it one.
static struct result test_membership(const struct trial *trial, struct matcher *matcher,
                                     struct bytes text) {
    struct stream *stream = &matcher->stream;
    const enum goal goal = stream->pattern->options.goal;
    const struct bytes mark = bytes_of(UTF8_BYTE_ORDER_MARK);
    stream_begin(stream, NULL, goal != GOAL_EXACT && bytes_start_with(text, mark) ? mark.size : 0);
    stream_feed(stream, NULL, text, NULL);
    struct result result = {.lines = 1};
    const bool is_open = trial->is_partial && goal != GOAL_CONTAINS;
    if (is_open ? !stream_is_dead(stream) : stream_accepts(stream)) {
        u32_push(&result.matching, 0);
    }
    return result;
}

// ^ holds after a byte-order mark, and a mark is hardly ever what a pattern looks for.
static struct result find_lines(struct matcher *matcher, struct bytes text) {
    const uint8_t terminator = (uint8_t)matcher->plan->pattern->options.terminator;
    const struct bytes mark = bytes_of(UTF8_BYTE_ORDER_MARK);
    struct buffer lines = {0};
    buffer_add(&lines, bytes_from(text, bytes_start_with(text, mark) ? mark.size : 0));
    if (lines.count > 0 && lines.items[lines.count - 1] != terminator) {
        buffer_add_byte(&lines, terminator);
    }
    text = buffer_bytes(&lines);
    struct result result = {0};
    struct u32_list ends = {0};
    if (text.size > 0) {
        matcher_find_lines(matcher, (struct block){text, false}, &ends);
    }
    result.failed = matcher_take_error(matcher) != NULL;
    for (size_t end = 0; (end = bytes_find(text, end, terminator)) < text.size; end++) {
        if (result.matching.count < ends.count && ends.items[result.matching.count] == end) {
            u32_push(&result.matching, (uint32_t)result.lines);
        }
        result.lines++;
    }
    free(ends.items);
    free(lines.items);
    return result;
}

static struct result result_of(const struct trial *trial, struct matcher *matcher,
                               struct bytes text) {
    return trial->job->options->job == JOB_MEMBER ? test_membership(trial, matcher, text)
                                                  : find_lines(matcher, text);
}

static size_t count_selected(const struct search_options *options, const struct result *result) {
    return options->inverts ? result->lines - result->matching.count : result->matching.count;
}

static bool match_other_lines(const struct result *a, const struct result *b) {
    const size_t size = a->matching.count * sizeof *a->matching.items;
    return a->lines == b->lines && size > 0 &&
           memcmp(a->matching.items, b->matching.items, size) != 0;
}

static bool answers_differ(const struct job *job, const struct result *now,
                           const struct result *other) {
    const struct search_options *options = job->options;
    if (now->failed || other->failed) {
        return false;
    }
    if (options->job == JOB_MEMBER || options->listing == LIST_COUNTS) {
        return count_selected(options, now) != count_selected(options, other);
    }
    if (options->listing == LIST_RESULTS) {
        return count_selected(options, now) != count_selected(options, other) ||
               match_other_lines(now, other);
    }
    // One selected line settles the file. Losing it proves nothing: the rest has not been searched.
    return !job->outcome->selected && count_selected(options, other) > 0;
}

// Frees both results.
static bool compare(const struct job *job, struct result now, struct result other,
                    bool needs_more) {
    const bool differ = answers_differ(job, &now, &other) &&
                        (!needs_more || other.matching.count > now.matching.count);
    free(now.matching.items);
    free(other.matching.items);
    return differ;
}

static bool compare_texts(const struct trial *trial, struct bytes text, struct bytes reread,
                          bool needs_more) {
    if (bytes_equal(text, reread)) {
        return false;
    }
    const struct result now = result_of(trial, trial->matcher, text);
    return compare(trial->job, now, result_of(trial, trial->matcher, reread), needs_more);
}

bool trial_changes_answer(const struct trial *trial, struct bytes text, struct bytes reread) {
    return compare_texts(trial, text, reread, false);
}

bool trial_finds_more(const struct trial *trial, struct bytes text, struct bytes reread) {
    return compare_texts(trial, text, reread, true);
}

bool trial_plans_differ(const struct trial *trial, struct bytes text, const struct plan *other) {
    struct matcher matcher;
    matcher_init(&matcher, other, trial->matcher->workers);
    const struct result now = result_of(trial, trial->matcher, text);
    const bool differ = compare(trial->job, now, result_of(trial, &matcher, text), false);
    matcher_free(&matcher);
    return differ;
}
