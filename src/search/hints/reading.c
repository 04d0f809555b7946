#include "search/hints/reading.h"

#include "search/binary.h"
#include "search/hints/binary_reading.h"
#include "search/hints/text_reading.h"

#include <stdlib.h>

#define SAMPLE_SIZE MIB
// Looking at a byte, to see whether it is odd, costs about this many times less than trying it.
#define LOOKS_PER_TRY 16

void readings_begin(struct hinted_file *file) {
    const struct plan *plan = file->plan;

    const bool may_try = !file->log || hint_log_has_budget(file->log);
    odd_lines_init(&file->odd_lines, plan->scans, may_try ? text_oddities(file) : 0,
                   plan->pattern->line_terminator, SAMPLE_SIZE);
}

void readings_keep_up(struct hinted_file *file, struct matcher *matcher) {
    const struct listing_options *listing = &file->selection->listing;
    const bool may_never_end = listing->kind == LIST_RESULTS && listing->max_count == NO_LIMIT &&
                               !S_ISREG(file->source->status.st_mode);
    if (file->odd_lines.text.count == 0 || !file->is_watched || !may_never_end || !file->log) {
        return;
    }
    text_readings_try(&(struct trial){.file = file, .matcher = matcher},
                      buffer_bytes(&file->odd_lines.text));
    odd_lines_forget(&file->odd_lines);
    hint_log_give(file->log, &file->outcome->hints, &file->outcome->messages);
}

// Drops the last bytes of a piece of a file, if their meaning depends on what follows them.
static struct bytes without_open_end(struct bytes text) {
    text.size -= utf8_unfinished(text);
    if (text.size > 0 && text.data[text.size - 1] == '\r') {
        text.size--;
    }
    return text;
}

// Membership needs its text in one piece, so its sample is the start of the file. It takes no
// census as it goes, and only a file that fails is worth reading a second time.
static void try_start_of_file(struct hinted_file *file, struct matcher *matcher) {
    const struct source *source = file->source;
    const bool is_member = file->outcome->selected != file->selection->inverts;
    struct buffer start = {0};
    struct bytes text = bytes_slice(source->head, 0, MIN(source->head.size, SOURCE_HEAD_SIZE));
    struct trial trial = {.file = file,
                          .matcher = matcher,
                          .is_partial = !source->head_is_all || text.size < source->head.size};
    if (!is_member && trial.is_partial) {
        trial.is_partial = !source_peek(source, 0, SAMPLE_SIZE, &start);
        text = buffer_bytes(&start);
        file->outcome->hints.bytes_tried += text.size / LOOKS_PER_TRY;
    }
    const size_t nul = bytes_find(text, 0, '\0');
    if (nul < text.size) {
        odd_lines_note_nul(&file->odd_lines, nul, true);
    } else if (odd_lines_would_take(&file->odd_lines, text)) {
        text_readings_try(&trial, trial.is_partial ? without_open_end(text) : text);
    }
    free(start.items);
}

static void try_text(struct hinted_file *file, struct matcher *matcher) {
    const struct odd_lines *odd = &file->odd_lines;
    if (file->selection->kind == SEARCH_MEMBER) {
        try_start_of_file(file, matcher);
        return;
    }
    if (odd->non_ascii_end > 0) {
        file->outcome->hints.bytes_tried +=
            MIN(file->outcome->bytes, odd->non_ascii_reach) / LOOKS_PER_TRY;
    }
    if (odd->text.count > 0) {
        text_readings_try(&(struct trial){.file = file, .matcher = matcher},
                          buffer_bytes(&odd->text));
    }
}

// A file that could not be read has no answer to change. But FASTA that is compressed or in UTF-16
// is an error, which a hint explains; and FASTA that can be read has no text but its letters.
static bool may_need_hint(const struct hinted_file *file) {
    return file->selection->reads_fasta ? file->outcome->failed : !file->outcome->failed;
}

void readings_try(struct hinted_file *file, struct matcher *matcher) {
    if (!file->options->are_wanted || !may_need_hint(file)) {
        return;
    }
    const struct trial trial = {.file = file, .matcher = matcher};
    if (compressed_reading_try(&trial)) {
        return;
    }
    const bool nul_is_text = searches_lines(file->selection) &&
                             !nul_makes_binary(file->selection, file->odd_lines.terminator);
    if (!nul_is_text && file->source->head_has_nul) {
        odd_lines_note_nul(&file->odd_lines, bytes_find(file->source->head, 0, '\0'), true);
    } else if (file->odd_lines.oddities != 0) {
        try_text(file, matcher);
    }
    if (file->odd_lines.has_met_nul && hint_is_wanted(file, HINT_UTF16)) {
        utf16_reading_try(&trial, file->odd_lines.first_nul);
    }
}
