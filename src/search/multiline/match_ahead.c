#include "search/multiline/match_ahead.h"

#include "search/lines/line_writer.h"
#include "syntax/tree_facts.h"

#include <stdlib.h>

#define READ_SIZE (256 * KIB)

bool can_look_for_match_ahead(const struct file_search *file) {
    return source_is_divisible(file->source) && !file->plan->pattern->rules;
}

// The run begins early enough for any lookbehind. A match from there only makes the answer a yes.
static uint64_t begin_run(struct matcher *matcher, const struct span_stream *spans) {
    const struct pattern *pattern = matcher->plan->pattern;
    const struct bytes kept = buffer_bytes(&spans->kept);
    size_t start = utf8_boundary_before(kept, (size_t)(spans->at - spans->kept_offset));
    for (uint32_t left = tree_reach(&pattern->tree, pattern->span_root).behind;
         left > 0 && start > 0; left--) {
        alphabet_read_back(pattern->alphabet, kept, &start);
    }
    if (start == 0) {
        stream_begin(&matcher->stream, NULL, spans->bom_size);
    } else {
        stream_begin_inside(&matcher->stream, kept, start);
    }
    return spans->kept_offset + start;
}

// The search reads a NUL in its own way, so one leaves the answer in doubt. So does a failed read.
uint64_t look_for_match_ahead(const struct file_search *file, struct matcher *matcher,
                              const struct span_stream *spans) {
    struct stream *stream = &matcher->stream;
    struct buffer text = {0};
    uint64_t offset = begin_run(matcher, spans);
    bool may_match = false;
    for (bool is_last = false; !is_last && !may_match; offset += text.count) {
        text.count = 0;
        is_last = source_peek(file->source, offset, READ_SIZE, &text);
        if (file->plan->scans->census(buffer_bytes(&text)).has_nul ||
            (text.count < READ_SIZE && !is_last)) {
            offset = file->source->size;
            may_match = true;
        } else {
            stream_feed(stream, NULL, buffer_bytes(&text), NULL);
            may_match = is_last ? stream_accepts(stream) : stream_has_matched(stream);
        }
    }
    free(text.items);
    return may_match ? offset : NOWHERE;
}
