#include "search/member/explain_failure.h"

#include "match/why/next_characters.h"
#include "syntax/tree_facts.h"

static struct preceding_text text_before(const struct recent_text *recent, enum goal goal) {
    struct preceding_text before = {recent_text_bytes(recent), recent->known == recent->size};
    if (before.is_all && goal == GOAL_WHOLE) {
        before.text = bytes_from(before.text, utf8_bom_size(before.text));
    }
    return before;
}

// Why a line ending that was not the file's last was taken to be. The text ends with it.
static enum likely_cause cause_of_extra_line_ending(const struct pattern *pattern,
                                                    struct bytes text) {
    const bool is_crlf = bytes_end_with(text, bytes_of("\r\n"));
    text.size -= MIN(text.size, is_crlf ? 2 : 1);
    if (text.size == 0 || bytes_end_with(text, bytes_of("\n"))) {
        return CAUSE_EMPTY_LINE;
    }
    const bool takes_only_lf =
        !pattern->names_cr && tree_may_take(&pattern->tree, pattern->root, '\n');
    return is_crlf && takes_only_lf ? CAUSE_CRLF : CAUSE_UNKNOWN;
}

void explain_failure(struct failure *failure, struct stream *stream, struct matcher *matcher,
                     const struct recent_text *recent, struct bytes found) {
    const struct pattern *pattern = stream->pattern;
    const struct preceding_text before = text_before(recent, pattern->options.goal);
    struct speculator *speculator = matcher_speculator(matcher, stream->prepared);
    find_next_characters(stream, speculator, &failure->expected);
    if (matcher->plan->outlines.have_definitions) {
        definition_finder_run(matcher_definitions(matcher), before, &failure->expected,
                              &failure->definitions);
    }
    if (extended_trial_gets_further(matcher_extended_trial(matcher), before, found)) {
        failure->cause = CAUSE_BASIC_SYNTAX;
    } else if (is_after_extra_line_ending(stream, &failure->expected)) {
        failure->cause = cause_of_extra_line_ending(pattern, before.text);
    }
}
