#include "search/hints/trial.h"

#include "input/normalize.h"
#include "match/query/query_finder.h"
#include "search/listing.h"

#include <stdlib.h>

// What the pattern makes of a text. In membership, each term counts as one line.
struct trial_answer {
    size_t lines;
    struct u32_list matching; // the index of each line that matches
    struct buffer printed;    // under -o, the matches
    bool failed;              // a backtracker ran into a limit
};

static bool has_rule_match(struct matcher *matcher, struct bytes text) {
    return matcher->plan->pattern->rules &&
           matcher_test_rules(matcher, text, (struct span){0, text.size});
}

// The start of a file counts as a member for as long as the rest could make it one.
static bool may_be_member(const struct trial *trial, struct matcher *matcher, struct bytes text) {
    struct stream *stream = &matcher->stream;
    const enum goal goal = stream->pattern->options.goal;
    const size_t bom_size = goal == GOAL_EXACT ? 0 : utf8_bom_size(text);
    stream_begin(stream, NULL, bom_size);
    stream_feed(stream, NULL, text, NULL);
    const bool is_open = trial->is_partial && goal != GOAL_CONTAINS;
    const bool matches = is_open ? !stream_is_dead(stream) : stream_accepts(stream);
    return matches || has_rule_match(matcher, text) ||
           (bom_size > 0 && has_rule_match(matcher, bytes_from(text, bom_size)));
}

static struct trial_answer test_membership(const struct trial *trial, struct matcher *matcher,
                                           struct bytes text) {
    struct trial_answer answer = {.lines = plan_term_count(matcher->plan)};
    for (uint32_t term = 0; term < answer.lines; term++) {
        if (may_be_member(trial, matcher_of_term(matcher, term), text) !=
            plan_negates_term(matcher->plan, term)) {
            u32_push(&answer.matching, term);
        }
    }
    return answer;
}

// glibc's regex has no limits, and a trial must not stall a search that has had its answer. So a
// pattern that needs glibc is tried by its automata alone, which accept too much.
static bool needs_libc(const struct pattern *pattern) {
    return pattern->options.syntax.dialect != DIALECT_PERL && pattern->backtracker_name;
}

// Whether a trial asks the whole query. If not, it goes by the lines that the main patterns match.
static bool tries_query(const struct plan *plan) {
    for (size_t term = 0; plan->query && term < plan->query->count; term++) {
        if (needs_libc(plan->query->terms[term].plan->pattern)) {
            return false;
        }
    }
    return plan->query && !plan_has_entries(plan);
}

// Whether the answer is the matches themselves, and a trial can find those.
static bool shows_only_matches(const struct hinted_file *file, const struct pattern *pattern) {
    return file->selection->line_needs.only_matches && !file->selection->inverts &&
           pattern->options.with_spans && !needs_libc(pattern);
}

static void add_matches(struct matcher *matcher, struct bytes line, struct buffer *printed) {
    struct span_finder *spans = matcher_spans(matcher);
    span_finder_begin(spans, line, 0);
    for (struct span match; span_finder_next(spans, &match);) {
        buffer_add(printed, bytes_slice(line, match.start, match.end));
        buffer_add_byte(printed, '\n');
    }
}

// The text is whole lines.
static struct trial_answer match_lines(const struct hinted_file *file, struct matcher *matcher,
                                       struct bytes text) {
    const struct pattern *pattern = matcher->plan->pattern;
    const uint8_t terminator = pattern->line_terminator;
    struct u32_list ends = {0};
    if (tries_query(matcher->plan)) {
        query_find_lines(matcher, (struct block){text, false}, &ends, NULL);
    } else if (needs_libc(pattern)) {
        matcher_find_by_automata(matcher, (struct block){text, false}, &ends);
    } else {
        matcher_find_lines(matcher, (struct block){text, false}, &ends);
    }
    struct trial_answer answer = {.failed = matcher_take_error(matcher) != NULL};
    const bool prints_matches = shows_only_matches(file, pattern);
    for (size_t start = 0, end = 0; start < text.size && !answer.failed; start = end + 1) {
        end = bytes_find(text, start, terminator);
        if (answer.matching.count < ends.count && ends.items[answer.matching.count] == end) {
            u32_push(&answer.matching, (uint32_t)answer.lines);
            if (prints_matches) {
                add_matches(matcher, bytes_slice(text, start, end + 1), &answer.printed);
                answer.failed = matcher_take_error(matcher) != NULL;
            }
        }
        answer.lines++;
    }
    free(ends.items);
    return answer;
}

// Under --multiline, the text counts as one line.
static struct trial_answer match_across_lines(struct matcher *matcher, struct buffer *text) {
    struct trial_answer answer = {.lines = 1};
    buffer_add_byte(text, END_MARKER);
    add_matches(matcher, buffer_bytes(text), &answer.printed);
    answer.failed = matcher_take_error(matcher) != NULL;
    if (answer.printed.count > 0) {
        u32_push(&answer.matching, 0);
    }
    return answer;
}

static struct trial_answer search_text(const struct trial *trial, struct matcher *matcher,
                                       struct bytes text) {
    // ^ holds after a byte-order mark, and that is hardly ever what a pattern looks for.
    text = bytes_from(text, utf8_bom_size(text));
    if (text.size == 0) {
        return (struct trial_answer){0};
    }
    const uint8_t terminator = matcher->plan->pattern->line_terminator;
    struct buffer lines = {0};
    buffer_add(&lines, text);
    if (text.data[text.size - 1] != terminator) {
        buffer_add_byte(&lines, terminator);
    }
    const struct trial_answer answer =
        pattern_is_multiline(matcher->plan->pattern)
            ? match_across_lines(matcher, &lines)
            : match_lines(trial->file, matcher, buffer_bytes(&lines));
    free(lines.items);
    return answer;
}

static struct trial_answer answer_of(const struct trial *trial, struct matcher *matcher,
                                     struct bytes text) {
    return trial->file->selection->kind == SEARCH_MEMBER ? test_membership(trial, matcher, text)
                                                         : search_text(trial, matcher, text);
}

static size_t count_selected(const struct selection_options *selection,
                             const struct trial_answer *answer) {
    return selection->inverts ? answer->lines - answer->matching.count : answer->matching.count;
}

static bool matching_lines_differ(const struct trial_answer *a, const struct trial_answer *b) {
    const size_t size = a->matching.count * sizeof *a->matching.items;
    return a->lines == b->lines && size > 0 &&
           memcmp(a->matching.items, b->matching.items, size) != 0;
}

static bool answers_differ(const struct hinted_file *file, const struct trial_answer *now,
                           const struct trial_answer *other) {
    const struct selection_options *selection = file->selection;
    if (now->failed || other->failed) {
        return false;
    }
    if (selection->kind == SEARCH_MEMBER || lists_counts(selection)) {
        return count_selected(selection, now) != count_selected(selection, other);
    }
    if (shows_only_matches(file, file->plan->pattern)) {
        return !bytes_equal(buffer_bytes(&now->printed), buffer_bytes(&other->printed));
    }
    if (selection->listing.kind == LIST_RESULTS) {
        return count_selected(selection, now) != count_selected(selection, other) ||
               matching_lines_differ(now, other);
    }
    // One selected line settles the file. Losing it proves nothing, since the search stopped there.
    return !file->outcome->selected && count_selected(selection, other) > 0;
}

static void answer_free(struct trial_answer *answer) {
    free(answer->matching.items);
    free(answer->printed.items);
}

// Whether the answers differ, and with `needs_more` the other has more matching lines. Frees both.
static bool compare(const struct hinted_file *file, struct trial_answer now,
                    struct trial_answer other, bool needs_more) {
    const bool differ = answers_differ(file, &now, &other) &&
                        (!needs_more || other.matching.count > now.matching.count);
    answer_free(&now);
    answer_free(&other);
    return differ;
}

static bool compare_texts(const struct trial *trial, struct bytes text, struct bytes reread,
                          bool needs_more) {
    if (bytes_equal(text, reread)) {
        return false;
    }
    const struct trial_answer now = answer_of(trial, trial->matcher, text);
    return compare(trial->file, now, answer_of(trial, trial->matcher, reread), needs_more);
}

bool trial_changes_answer(const struct trial *trial, struct bytes text, struct bytes reread) {
    return compare_texts(trial, text, reread, false);
}

bool trial_decoding_changes_answer(const struct trial *trial, struct bytes text,
                                   struct bytes decoded) {
    if (trial_changes_answer(trial, text, decoded)) {
        return true;
    }
    struct buffer normalized = {0};
    const bool is_normalized =
        normalize_text(decoded, normalize_steps_of_locale(), &normalized, NULL);
    const bool finds_more =
        is_normalized && trial_finds_more(trial, decoded, buffer_bytes(&normalized));
    free(normalized.items);
    return finds_more;
}

bool trial_finds_more(const struct trial *trial, struct bytes text, struct bytes reread) {
    return compare_texts(trial, text, reread, true);
}

bool trial_plans_differ(const struct trial *trial, struct bytes text, const struct plan *other) {
    struct matcher matcher;
    matcher_init(&matcher, other, trial->matcher->workers);
    const struct trial_answer now = answer_of(trial, trial->matcher, text);
    const bool differ = compare(trial->file, now, answer_of(trial, &matcher, text), false);
    matcher_free(&matcher);
    return differ;
}
