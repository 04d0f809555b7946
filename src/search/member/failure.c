#include "search/member/failure.h"

#include "input/signature.h"

#include <stdlib.h>

void failure_free(struct failure *failure) {
    free(failure->excerpt.items);
    free(failure->expected.codes.items);
    free(failure->definitions.items);
}

void failures_free(struct failures *failures) {
    for (size_t i = 0; i < failures->count; i++) {
        failure_free(&failures->items[i]);
    }
    free(failures->items);
}

static size_t room_in_excerpt(const struct failure *failure) {
    return failure->found + EXPLANATION_REACH - failure->excerpt.count;
}

void failure_read_on(struct failure *failure, struct bytes text) {
    if (failure->has_line_end) {
        return;
    }
    const size_t newline = bytes_find(text, 0, '\n');
    failure->has_line_end = newline < text.size;
    const size_t size = MIN(newline + 1, text.size);
    buffer_add(&failure->excerpt, bytes_slice(text, 0, MIN(size, room_in_excerpt(failure))));
}

bool failure_has_excerpt(const struct failure *failure) {
    return failure->has_line_end || room_in_excerpt(failure) == 0;
}

bool failure_blames_crlf(const struct failure *failure) {
    const struct bytes after = bytes_from(buffer_bytes(&failure->excerpt), failure->found);
    return failure->cr_hides_newline &&
           (bytes_start_with(after, bytes_of("\n")) || bytes_start_with(after, bytes_of("\r\n")));
}

static bool is_in_bom(const struct failure *failure) {
    const struct signature *bom = byte_order_mark(buffer_bytes(&failure->excerpt));
    return bom && failure->position.line == 1 && failure->found < bom->start.size;
}

struct explanation failure_explanation(const struct failure *failure, enum encoding encoding) {
    const struct bytes excerpt = buffer_bytes(&failure->excerpt);
    const struct bytes after = bytes_from(excerpt, failure->found);
    enum likely_cause cause = failure->cause;
    if (failure_blames_crlf(failure)) {
        cause = CAUSE_CRLF;
    } else if (is_in_bom(failure)) {
        cause = CAUSE_BOM;
    }
    return (struct explanation){.kind = FAILS_AT_PLACE,
                                .encoding = encoding,
                                .before = bytes_slice(excerpt, 0, failure->found),
                                .after = after,
                                .expected = &failure->expected,
                                .definitions = failure->definitions.items,
                                .definition_count = failure->definitions.count,
                                .cause = cause};
}

struct explanation explanation_of_term(const struct plan *plan, size_t term) {
    if (term < plan_check_count(plan)) {
        return (struct explanation){.kind = LACKS_MATCH};
    }
    return (struct explanation){.kind = plan_negates_term(plan, term) ? HAS_EXCLUDED_MATCH
                                                                      : LACKS_REQUIRED_MATCH};
}
