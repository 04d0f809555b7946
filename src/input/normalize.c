#include "input/normalize.h"

#include "input/terminal.h"
#include "input/transcode.h"
#include "input/unicode_form.h"

#include <stdlib.h>

// Takes a text through the steps, piece by piece.
struct normalizer {
    struct terminal_filter terminal;
    bool composes;
    struct form_filter form;
    struct buffer between; // what `terminal` has given, and `form` has not taken
};

struct normalizing_reader {
    struct reader base;
    struct normalizer normalizer;
    struct buffer normalized;
    struct bytes ready; // the part of `normalized` that has not been read
    struct input_buffer input;
};

unsigned normalize_steps_of_locale(void) {
    const bool is_utf8 = strcmp(transcoding_target(), "UTF-8") == 0;
    return NORMALIZE_ESCAPES | NORMALIZE_BARE_CRS | (is_utf8 ? NORMALIZE_FORM_C : 0);
}

static struct normalizer normalizer_for(unsigned steps) {
    return (struct normalizer){.terminal = {.drops_escapes = steps & NORMALIZE_ESCAPES,
                                            .replaces_bare_crs = steps & NORMALIZE_BARE_CRS},
                               .composes = steps & NORMALIZE_FORM_C,
                               .form = {.form = FORM_C}};
}

static void normalizer_add(struct normalizer *normalizer, struct bytes piece, bool is_last,
                           struct buffer *into) {
    struct buffer *filtered = normalizer->composes ? &normalizer->between : into;
    terminal_filter_add(&normalizer->terminal, piece, filtered);
    if (is_last) {
        terminal_filter_finish(&normalizer->terminal, filtered);
    }
    if (normalizer->composes && filtered->count > 0) {
        const size_t taken =
            form_filter_add(&normalizer->form, buffer_bytes(filtered), is_last, into);
        buffer_drop_front(filtered, taken);
    }
}

static void normalizer_free(struct normalizer *normalizer) {
    form_filter_free(&normalizer->form);
    free(normalizer->between.items);
}

static void pass_on_error(const struct form_filter *filter, struct buffer *error) {
    if (error) {
        buffer_add(error, buffer_bytes(&filter->error));
    }
}

bool normalize_text(struct bytes text, unsigned steps, struct buffer *into, struct buffer *error) {
    struct normalizer normalizer = normalizer_for(steps);
    normalizer_add(&normalizer, text, true, into);
    const bool succeeded = normalizer.form.error.count == 0;
    pass_on_error(&normalizer.form, error);
    normalizer_free(&normalizer);
    return succeeded;
}

bool decompose_text(struct bytes text, struct buffer *into, struct buffer *error) {
    struct form_filter filter = {.form = FORM_D};
    form_filter_add(&filter, text, true, into);
    const bool succeeded = filter.error.count == 0;
    pass_on_error(&filter, error);
    form_filter_free(&filter);
    return succeeded;
}

static void normalize_more(struct normalizing_reader *reader) {
    struct input_buffer *input = &reader->input;
    if (!input_buffer_refill(input, reader->base.below)) {
        reader->base.error = reader->base.below->error;
    }
    reader->normalized.count = 0;
    normalizer_add(&reader->normalizer, input->left, input->has_ended, &reader->normalized);
    input->left.size = 0;
    reader->ready = buffer_bytes(&reader->normalized);
}

static size_t read_normalized(struct reader *base, uint8_t *into, size_t capacity) {
    struct normalizing_reader *reader = (struct normalizing_reader *)base;
    struct buffer *form_error = &reader->normalizer.form.error;
    while (reader->ready.size == 0) {
        if (form_error->count > 0) {
            base->error = buffer_string(form_error);
            return 0;
        }
        if (reader->input.has_ended) {
            return 0;
        }
        normalize_more(reader);
    }
    return reader_take_ready(&reader->ready, into, capacity);
}

static void free_normalizing_reader(struct reader *base) {
    struct normalizing_reader *reader = (struct normalizing_reader *)base;
    normalizer_free(&reader->normalizer);
    free(reader->normalized.items);
    free(reader);
}

struct reader *normalizing_reader(struct reader *below, unsigned steps) {
    struct normalizing_reader *reader = NEW(struct normalizing_reader);
    reader->base =
        (struct reader){.read = read_normalized, .free = free_normalizing_reader, .below = below};
    reader->normalizer = normalizer_for(steps);
    return &reader->base;
}
