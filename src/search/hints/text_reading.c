#include "search/hints/text_reading.h"

#include "input/encoding_name.h"
#include "input/normalize.h"
#include "input/signature.h"
#include "input/transcode.h"

#include <stdlib.h>

// The least text, in bytes, that counts as 8-bit or as UTF-16. Shorter pieces of other text turn up
// by chance in UTF-16 that is Chinese or Japanese.
#define SHORTEST_8_BIT_LINE 4
#define SHORTEST_UTF16_RUN 8

// iconv may have to load a converter, which takes about as long as trying this many bytes.
#define CONVERTER_COST (32 * KIB)

// One step of --normalize.
struct screen_reading {
    enum normalize_step step;
    enum hint_cause cause;
    const char *advice;
};

static const struct screen_reading screen_readings[] = {
    {NORMALIZE_ESCAPES, HINT_ESCAPES, "it has terminal escape sequences; --normalize drops them"},
    {NORMALIZE_BARE_CRS, HINT_BARE_CRS,
     "it has lines that end in a bare CR; --normalize ends them there"},
    {NORMALIZE_FORM_C, HINT_DECOMPOSED,
     "it has decomposed accents; --normalize joins them to their letters"},
};

static bool expects_utf8(void) {
    return strcmp(transcoding_target(), "UTF-8") == 0;
}

static bool is_wide(const char *encoding) {
    return encoding && utf16_other_order(encoding);
}

static bool follows_bom(const struct hinted_file *file) {
    return file->source->encoding && file->source->encoding != file->source_options->encoding;
}

static bool any_check_decodes(const struct plan *plan) {
    bool decodes = plan->pattern->decodes;
    for (size_t check = 1; check < plan_check_count(plan); check++) {
        decodes |= plan->query->terms[check].plan->pattern->decodes;
    }
    return decodes;
}

// No other encoding of the text can help a pattern that is not in the locale's.
static bool minds_encoding(const struct hinted_file *file) {
    const struct hint_options *hints = file->options;
    if (follows_bom(file)) {
        return false;
    }
    if (hints->pattern_is_ascii) {
        return any_check_decodes(file->plan);
    }
    return hints->pattern_is_utf8 == expects_utf8();
}

// Whether the pattern is not UTF-8 in a locale that is, as when a -f file was saved in a code page.
static bool has_foreign_pattern(const struct hinted_file *file) {
    return !file->options->pattern_is_utf8 && expects_utf8();
}

static unsigned encoding_oddities(const struct hinted_file *file) {
    const struct hint_options *hints = file->options;
    const char *encoding = file->source->encoding;
    if (is_wide(encoding) || hints->pattern_is_decomposed || has_foreign_pattern(file)) {
        return ODD_NON_ASCII;
    }
    if (!minds_encoding(file)) {
        return 0;
    }
    // Only UTF-8 that has not been converted shows by itself that something is wrong with it.
    const bool shows_faults = expects_utf8() && (!encoding || hints->pattern_is_ascii);
    return shows_faults ? ODD_UTF8 : ODD_NON_ASCII;
}

unsigned text_oddities(const struct hinted_file *file) {
    const struct selection_options *selection = file->selection;
    if (!file->options->are_wanted || selection->reads_fasta) {
        return 0;
    }
    return ODD_CONTROLS | (file->options->minds_crlf ? ODD_ANY_CR : 0U) | encoding_oddities(file);
}

static bool normalizing_changes_answer(const struct trial *trial, struct bytes sample,
                                       unsigned steps) {
    struct buffer reread = {0};
    const bool is_normalized = normalize_text(sample, steps, &reread, NULL);
    const bool changes =
        is_normalized && trial_changes_answer(trial, sample, buffer_bytes(&reread));
    free(reread.items);
    return changes;
}

// A pattern that names an escape or a CR is looking for those. One that is not in form C would
// change along with the text.
static unsigned steps_to_try(const struct hinted_file *file) {
    const struct pattern *pattern = file->plan->pattern;
    unsigned steps = normalize_steps_of_locale();
    if (pattern->names_escape) {
        steps &= ~(unsigned)NORMALIZE_ESCAPES;
    }
    if (pattern->names_cr) {
        steps &= ~(unsigned)NORMALIZE_BARE_CRS;
    }
    if (file->options->pattern_is_decomposed) {
        steps &= ~(unsigned)NORMALIZE_FORM_C;
    }
    return steps;
}

// If all steps together change the answer, each is blamed that is enough for that, or needed for
// it.
static void try_normalized(const struct trial *trial, struct bytes sample) {
    const struct hinted_file *file = trial->file;
    const unsigned steps = steps_to_try(file);
    if (!normalizing_changes_answer(trial, sample, steps)) {
        return;
    }
    for (size_t i = 0; i < COUNT_OF(screen_readings); i++) {
        const struct screen_reading *reading = &screen_readings[i];
        if (!(steps & reading->step) || !hint_is_wanted(file, reading->cause)) {
            continue;
        }
        const bool is_enough = normalizing_changes_answer(trial, sample, reading->step);
        const unsigned other_steps = steps & ~reading->step;
        if (is_enough || !normalizing_changes_answer(trial, sample, other_steps)) {
            propose_hint(file, reading->cause, HINT_WITHIN_BUDGET, "%s", reading->advice);
        }
    }
}

// Decomposing the text does what composing the pattern would, and needs no second pattern.
static void try_decomposed(const struct trial *trial, struct bytes sample) {
    struct buffer reread = {0};
    const bool is_decomposed = decompose_text(sample, &reread, NULL);
    if (is_decomposed && trial_finds_more(trial, sample, buffer_bytes(&reread))) {
        propose_hint(
            trial->file, HINT_DECOMPOSED, HINT_WITHIN_BUDGET,
            "its accents are joined to their letters, and the pattern's are not; --normalize joins both");
    }
    free(reread.items);
}

// Copies the lines that are valid UTF-8, or those that are not. Membership needs the whole text, or
// none of it.
static struct buffer lines_by_validity(const struct trial *trial, struct bytes text,
                                       bool are_valid) {
    const bool is_lines = trial->file->selection->kind == SEARCH_MATCHES;
    struct buffer lines = {0};
    for (size_t start = 0, end = 0; start < text.size; start = end) {
        end = text.size;
        if (is_lines) {
            end = MIN(bytes_find(text, start, trial->file->odd_lines.terminator) + 1, text.size);
        }
        if (utf8_is_valid(bytes_slice(text, start, end)) == are_valid) {
            buffer_add(&lines, bytes_slice(text, start, end));
        }
    }
    return lines;
}

// `bytes` are as they stand in the file. If the file is converted, they are tried as they were
// read.
static bool encoding_changes_answer(const struct trial *trial, struct bytes bytes,
                                    const char *encoding) {
    const char *given = trial->file->source->encoding;
    struct buffer text = {0};
    struct buffer reread = {0};
    trial->file->outcome->hints.bytes_tried += CONVERTER_COST + bytes.size;
    transcode_text(bytes, encoding, transcoding_target(), &reread);
    bool changes = false;
    if (given) {
        transcode_text(bytes, given, transcoding_target(), &text);
        changes = trial_finds_more(trial, buffer_bytes(&text), buffer_bytes(&reread));
    } else {
        changes =
            reread.count > 0 && trial_decoding_changes_answer(trial, bytes, buffer_bytes(&reread));
    }
    free(text.items);
    free(reread.items);
    return changes;
}

// The first encoding in which the bytes change the answer, or NULL.
static const char *find_encoding(const struct trial *trial, struct bytes bytes) {
    const char *found = NULL;
    if (trial->file->source->encoding || !expects_utf8()) {
        const struct buffer valid = lines_by_validity(trial, bytes, true);
        if (valid.count > 0 && encoding_changes_answer(trial, buffer_bytes(&valid), "UTF-8")) {
            found = "UTF-8";
        }
        free(valid.items);
    }
    const struct buffer invalid = lines_by_validity(trial, bytes, false);
    uint64_t pages = invalid.count > 0 && expects_utf8() ? trial->file->options->code_pages : 0;
    while (pages && !found) {
        const char *page = code_page_name(bits_pop(&pages));
        if (encoding_changes_answer(trial, buffer_bytes(&invalid), page)) {
            found = page;
        }
    }
    free(invalid.items);
    return found;
}

// Whether a line is UTF-8, or nearly all ASCII. Half of the bytes of Chinese in UTF-16 are ASCII
// too.
static bool is_8_bit_text(struct bytes line) {
    size_t ascii = 0;
    for (size_t at = 0; at < line.size; at++) {
        ascii += line.data[at] < 0x80;
    }
    return line.size >= SHORTEST_8_BIT_LINE && (5 * ascii >= 4 * line.size || utf8_is_valid(line));
}

// The lines of 8-bit text among the bytes of UTF-16. They end at a NUL, and at the bytes 0xFD and
// 0xFF of the U+FFFD that stands for an odd last byte.
static struct buffer find_8_bit_lines(struct bytes bytes) {
    struct buffer lines = {0};
    for (size_t start = 0, end = 0; end < bytes.size; end++) {
        const uint8_t byte = bytes.data[end];
        if (byte == '\n' || byte == '\0' || byte == 0xFD || byte == 0xFF) {
            if (is_8_bit_text(bytes_slice(bytes, start, end))) {
                buffer_add(&lines, bytes_slice(bytes, start, end));
                buffer_add_byte(&lines, '\n');
            }
            start = end + 1;
        }
    }
    return lines;
}

static bool has_utf16_in_order(struct bytes bytes, const char *order) {
    for (size_t at = 0; at + SHORTEST_UTF16_RUN <= bytes.size; at += SHORTEST_UTF16_RUN / 2) {
        const char *guess = guess_utf16(bytes_slice(bytes, at, at + SHORTEST_UTF16_RUN));
        if (guess && strcmp(guess, order) == 0) {
            return true;
        }
    }
    return false;
}

static void try_beside_utf16(const struct trial *trial, struct bytes sample, struct bytes bytes) {
    const struct hinted_file *file = trial->file;
    const char *other = utf16_other_order(file->source->encoding);
    // A byte-order mark overrules --encoding, unless -U is given.
    const bool has_bom = follows_bom(file);
    const struct buffer narrow = find_8_bit_lines(bytes);
    if (has_utf16_in_order(bytes, other) && encoding_changes_answer(trial, bytes, other)) {
        propose_hint(file, HINT_UTF16, HINT_WITHIN_BUDGET,
                     "it has UTF-16 in the other byte order; try %s--encoding=%s",
                     has_bom ? "-U " : "", other);
    } else if (trial_finds_more(trial, sample, buffer_bytes(&narrow))) {
        propose_hint(file, HINT_UTF16, HINT_WITHIN_BUDGET,
                     "a part of it is 8-bit text, not UTF-16; try %s",
                     has_bom ? "-U" : "it without --encoding");
    }
    free(narrow.items);
}

static void try_beside_8_bits(const struct trial *trial, struct bytes bytes) {
    const char *given = trial->file->source->encoding;
    const char *found = find_encoding(trial, bytes);
    if (found) {
        propose_hint(trial->file, HINT_ENCODING, HINT_WITHIN_BUDGET,
                     "its text is not %s; name its encoding, as in --encoding=%s",
                     given ? given : transcoding_target(), found);
    }
}

// Converting the text to a code page does what converting the pattern from it would.
static void try_foreign_pattern(const struct trial *trial, struct bytes sample) {
    const struct buffer valid = lines_by_validity(trial, sample, true);
    struct buffer reread = {0};
    trial->file->outcome->hints.bytes_tried += CONVERTER_COST;
    transcode_text(buffer_bytes(&valid), "UTF-8", "CP1252", &reread);
    if (trial_finds_more(trial, buffer_bytes(&valid), buffer_bytes(&reread))) {
        propose_hint(
            trial->file, HINT_ENCODING, HINT_WITHIN_BUDGET,
            "its text is UTF-8, and the pattern is not; --encoding is only for the text, so convert the pattern with iconv");
    }
    free(valid.items);
    free(reread.items);
}

// Another encoding is tried on the bytes of the file, so any conversion is first undone.
static void try_other_encodings(const struct trial *trial, struct bytes sample) {
    const struct hinted_file *file = trial->file;
    const char *given = file->source->encoding;
    struct buffer restored = {0};
    if (is_wide(given) && hint_is_wanted(file, HINT_UTF16)) {
        transcode_text(sample, transcoding_target(), given, &restored);
        try_beside_utf16(trial, sample, buffer_bytes(&restored));
    } else if (!is_wide(given) && hint_is_wanted(file, HINT_ENCODING) && minds_encoding(file)) {
        if (given) {
            transcode_text(sample, transcoding_target(), given, &restored);
        }
        try_beside_8_bits(trial, given ? buffer_bytes(&restored) : sample);
    }
    free(restored.items);
}

void text_readings_try(const struct trial *trial, struct bytes sample) {
    const struct hinted_file *file = trial->file;
    const struct hint_options *hints = file->options;
    file->outcome->hints.bytes_tried += sample.size;
    try_other_encodings(trial, sample);
    if (has_foreign_pattern(file) && hint_is_wanted(file, HINT_ENCODING)) {
        try_foreign_pattern(trial, sample);
    }
    if (!file->source_options->normalizes) {
        try_normalized(trial, sample);
    }
    if (hints->pattern_is_decomposed && hint_is_wanted(file, HINT_DECOMPOSED)) {
        try_decomposed(trial, sample);
    }
    if (hints->without_crlf && hint_is_wanted(file, HINT_CRLF) &&
        trial_plans_differ(trial, sample, hints->without_crlf)) {
        propose_hint(
            file, HINT_CRLF, HINT_WITHIN_BUDGET,
            "it has CRLF line endings, and $ also matches before the CR; -U turns that off");
    }
}
