#include "input/unicode_form.h"

#include "base/bits.h"
#include "base/invariant.h"
#include "base/utf8.h"
#include "input/library.h"

#include <stdlib.h>

// No character below a form's first unstable one changes in that form, or joins the one before it.
#define FIRST_UNSTABLE_IN_FORM_C 0x300U
#define FIRST_UNSTABLE_IN_FORM_D 0xC0U

// The bytes that are tested for ASCII at once: a pair of the smallest vector registers.
#define ASCII_STRIDE 32

// What a character is to its segment.
enum role {
    ROLE_ALONE,         // a control character or an invalid byte, which nothing joins
    ROLE_STABLE_BASE,   // it starts a segment, and stays as it is unless something joins it
    ROLE_UNSTABLE_BASE, // it starts a segment, and may change by itself
    ROLE_JOINER,        // it belongs to the segment before it
};

struct segment {
    size_t size;
    bool may_change;
    bool is_open; // more text could add to it
};

#ifdef HAVE_UTF8PROC
#include <utf8proc.h>

// The most characters that one decomposes into.
#define LONGEST_DECOMPOSITION 4

struct utf8proc {
    FUNCTION(utf8proc_get_property);
    FUNCTION(utf8proc_decompose);
    FUNCTION(utf8proc_normalize_utf32);
};

static bool load_functions(struct utf8proc *table) {
    void *library = library_open(UTF8PROC_SONAME);
    if (!library) {
        return false;
    }
    const struct library_function functions[] = {
        FUNCTION_OF(table, utf8proc_get_property),
        FUNCTION_OF(table, utf8proc_decompose),
        FUNCTION_OF(table, utf8proc_normalize_utf32),
    };
    return library_load(library, functions, COUNT_OF(functions));
}

static void load_library(struct form_filter *filter) {
    struct utf8proc *table = NEW(struct utf8proc);
    if (load_functions(table)) {
        filter->library = table;
        return;
    }
    buffer_printf(&filter->error, "cannot load libutf8proc, which Unicode normalization needs: %s",
                  library_error());
    free(table);
}

// Besides combining characters, only these letters compose with the character before them.
static bool is_joining_letter(uint32_t code) {
    const bool is_hangul_vowel = code >= 0x1161 && code <= 0x1175;
    const bool is_hangul_final = code >= 0x11A8 && code <= 0x11C2;
    const bool is_kirat_rai_vowel = code == 0x16D67 || code == 0x16D68;
    return is_hangul_vowel || is_hangul_final || is_kirat_rai_vowel;
}

static enum role look_up_role(const struct form_filter *filter, uint32_t code) {
    const utf8proc_property_t *property = filter->library->utf8proc_get_property((int32_t)code);
    const bool is_combining =
        property->category == UTF8PROC_CATEGORY_MN || property->category == UTF8PROC_CATEGORY_MC;
    if (is_combining || is_joining_letter(code)) {
        return ROLE_JOINER;
    }
    // The table leaves out Hangul syllables, which change only in form D.
    const bool decomposes = property->decomp_seqindex != UINT16_MAX && property->decomp_type == 0;
    return decomposes || filter->form == FORM_D ? ROLE_UNSTABLE_BASE : ROLE_STABLE_BASE;
}

static void add_in_form(const struct form_filter *filter, struct bytes segment,
                        struct buffer *into) {
    const utf8proc_option_t options =
        UTF8PROC_STABLE | (filter->form == FORM_C ? UTF8PROC_COMPOSE : UTF8PROC_DECOMPOSE);
    int32_t codes[LONGEST_SEGMENT * LONGEST_DECOMPOSITION];
    utf8proc_ssize_t count = filter->library->utf8proc_decompose(
        segment.data, (utf8proc_ssize_t)segment.size, codes, COUNT_OF(codes), options);
    ASSERT(count > 0 && (size_t)count <= COUNT_OF(codes));
    count = filter->library->utf8proc_normalize_utf32(codes, count, options);
    for (utf8proc_ssize_t i = 0; i < count; i++) {
        VECTOR_RESERVE(into, UTF8_MAX_LENGTH);
        into->count += utf8_encode((uint32_t)codes[i], into->items + into->count);
    }
}
#else
static void load_library(struct form_filter *filter) {
    buffer_printf(&filter->error,
                  "Unicode normalization needs libutf8proc, and this build was made without it");
}

// Never called: without the library, role_of looks nothing up.
static enum role look_up_role(const struct form_filter *filter, uint32_t code) {
    (void)filter, (void)code;
    abort();
}

// Never called: without the library, no segment may change.
static void add_in_form(const struct form_filter *filter, struct bytes segment,
                        struct buffer *into) {
    (void)filter, (void)segment, (void)into;
    abort();
}
#endif

// Loads the library if the character needs it. If that fails, the filter's error is set and the
// role means nothing.
static enum role role_of(struct form_filter *filter, uint32_t code) {
    const uint32_t first_unstable =
        filter->form == FORM_C ? FIRST_UNSTABLE_IN_FORM_C : FIRST_UNSTABLE_IN_FORM_D;
    if (code < ' ' || code >= UTF8_INVALID) {
        return ROLE_ALONE;
    }
    if (code < first_unstable) {
        return ROLE_STABLE_BASE;
    }
    if (!filter->library && filter->error.count == 0) {
        load_library(filter);
    }
    return filter->library ? look_up_role(filter, code) : ROLE_ALONE;
}

// The first segment of a text that is not empty.
static struct segment first_segment(struct form_filter *filter, struct bytes text) {
    const struct character first = utf8_decode(text);
    const enum role role = role_of(filter, first.code);
    if (role == ROLE_ALONE) {
        return (struct segment){.size = first.length};
    }
    struct segment segment = {.size = first.length, .may_change = role != ROLE_STABLE_BASE};
    for (size_t count = 1; count < LONGEST_SEGMENT && segment.size < text.size; count++) {
        const struct character next = utf8_decode(bytes_from(text, segment.size));
        if (role_of(filter, next.code) != ROLE_JOINER) {
            break;
        }
        segment.size += next.length;
        segment.may_change = true;
    }
    segment.is_open = segment.size == text.size;
    return segment;
}

static bool is_ascii_stride(const uint8_t bytes[ASCII_STRIDE]) {
    uint64_t bits = 0;
    for (size_t at = 0; at < ASCII_STRIDE; at += sizeof bits) {
        uint64_t word = 0;
        memcpy(&word, bytes + at, sizeof word);
        bits |= word;
    }
    return (bits & IN_EVERY_BYTE(0x80)) == 0;
}

// Passes over a run of ASCII up to its last character, which is the only one that another can join.
static size_t skip_ascii(struct bytes text, size_t start) {
    if (text.data[start] >= 0x80) {
        return start;
    }
    size_t end = start;
    while (text.size - end >= ASCII_STRIDE && is_ascii_stride(text.data + end)) {
        end += ASCII_STRIDE;
    }
    while (end < text.size && text.data[end] < 0x80) {
        end++;
    }
    return end - 1;
}

size_t form_filter_add(struct form_filter *filter, struct bytes text, bool is_last,
                       struct buffer *into) {
    if (!is_last && text.size > 0) {
        text.size -= utf8_unfinished(text);
    }
    size_t copied = 0;
    size_t at = 0;
    while (at < text.size) {
        at = skip_ascii(text, at);
        const struct segment segment = first_segment(filter, bytes_from(text, at));
        if (filter->error.count > 0 || (segment.is_open && !is_last)) {
            break;
        }
        if (segment.may_change) {
            buffer_add(into, bytes_slice(text, copied, at));
            copied = at + segment.size;
            add_in_form(filter, bytes_slice(text, at, copied), into);
        }
        at += segment.size;
    }
    buffer_add(into, bytes_slice(text, copied, at));
    return at;
}

void form_filter_free(struct form_filter *filter) {
    free(filter->library);
    free(filter->error.items);
}
