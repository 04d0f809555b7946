// Back-references, and locales that the automata do not know, through glibc's regex.
//
// The GNU interface has grep's own syntax. glibc locks a compiled pattern during a search, so each
// thread compiles a copy.
#include "match/backtrack/backtracker.h"

#include "base/fragile.h"

#include <stdlib.h>

#ifdef HAVE_RE_COMPILE_PATTERN

#include <limits.h>
#include <regex.h>
#include <wchar.h>
#include <wctype.h>

struct libc_regex {
    struct backtracker base;
    struct syntax_options options;
    bool looks_for_crlf;
    // Groups are numbered within a pattern, so those with back-references stand alone. The others
    // are joined into one, by newlines.
    struct {
        VECTOR_OF(struct buffer);
    } texts;
};

struct compiled {
    struct re_pattern_buffer pattern;
    // Only the whole match is needed, but glibc checks back-references fully only if it is asked
    // for every group.
    struct re_registers groups;
};

struct scratch {
    struct backtracker_scratch base;
    struct compiled *compiled; // by text
    struct buffer copy;        // of a line that ends in a CR
};

// glibc cannot be told that $ holds before a CR, but it can be told that $ holds before a newline.
// So a line that ends in a CR is searched twice: as it is, and up to a newline that stands in the
// CR's place. Without negation, the second search can find nothing that is not a true match.
struct subject {
    struct bytes line;
    bool has_newline_after; // the newline is not in the line, and so is in no match
};

static const char *compile(struct re_pattern_buffer *compiled, struct bytes text) {
    *compiled = (struct re_pattern_buffer){.fastmap = allocate(256, 1)};
    fragile_call_enter();
    const char *error = re_compile_pattern((const char *)text.data, text.size, compiled);
    fragile_call_leave();
    return error;
}

static void prepare(struct backtracker *backtracker) {
    (void)backtracker;
}

static void free_backtracker(struct backtracker *backtracker) {
    struct libc_regex *regex = (struct libc_regex *)backtracker;
    for (size_t i = 0; i < regex->texts.count; i++) {
        free(regex->texts.items[i].items);
    }
    free(regex->texts.items);
    free(regex);
}

static struct backtracker_scratch *new_scratch(const struct backtracker *backtracker) {
    const struct libc_regex *regex = (const struct libc_regex *)backtracker;
    struct scratch *scratch = NEW(struct scratch);
    scratch->base.backtracker = backtracker;
    scratch->compiled = allocate_zeroed(regex->texts.count, sizeof *scratch->compiled);
    for (size_t i = 0; i < regex->texts.count; i++) {
        if (compile(&scratch->compiled[i].pattern, buffer_bytes(&regex->texts.items[i]))) {
            out_of_memory(); // the text has compiled before, so nothing else can fail
        }
    }
    return &scratch->base;
}

static void free_scratch(struct backtracker_scratch *base) {
    struct scratch *scratch = (struct scratch *)base;
    for (size_t i = 0; i < ((const struct libc_regex *)base->backtracker)->texts.count; i++) {
        regfree(&scratch->compiled[i].pattern);
        free(scratch->compiled[i].groups.start);
        free(scratch->compiled[i].groups.end);
    }
    free(scratch->compiled);
    free(scratch->copy.items);
    free(scratch);
}

static bool is_word(enum encoding encoding, struct bytes text) {
    if (text.size == 0) {
        return false;
    }
    const uint32_t code = encoding_decode(encoding, text).code;
    return code == '_' || iswalnum(encoding == ENCODING_BYTES ? btowc((int)code) : code);
}

static bool follows_word(enum encoding encoding, struct bytes line, size_t at) {
    if (at == 0) {
        return false;
    }
    size_t last = at - 1;
    if (encoding == ENCODING_UTF8) {
        last = at - utf8_decode_last(bytes_slice(line, 0, at)).length;
    }
    // Other encodings can only be read forwards.
    for (size_t next = 0; encoding == ENCODING_OTHER && next < at;
         next += encoding_decode(encoding, bytes_from(line, next)).length) {
        last = next;
    }
    return is_word(encoding, bytes_slice(line, last, at));
}

// glibc returns -2 for an internal error, which can only be a lack of memory.
static regoff_t checked(regoff_t result) {
    if (result < -1) {
        out_of_memory();
    }
    return result;
}

// The length of the longest match at `start` that ends by `limit`, or -1.
static regoff_t longest_at(struct re_pattern_buffer *compiled, struct bytes line, size_t start,
                           size_t limit) {
    compiled->not_eol = limit < line.size;
    fragile_call_enter();
    const regoff_t length =
        re_match(compiled, (const char *)line.data, (regoff_t)limit, (regoff_t)start, NULL);
    fragile_call_leave();
    compiled->not_eol = 0;
    return checked(length);
}

// Shortens the match until -w or -x allows it. Returns false if none at its start will do.
static bool confine(const struct syntax_options *options, struct re_pattern_buffer *compiled,
                    struct bytes line, struct span *match) {
    if (options->whole_lines) {
        return match->start == 0 && match->end == line.size;
    }
    if (!options->whole_words) {
        return true;
    }
    if (follows_word(options->encoding, line, match->start)) {
        return false;
    }
    while (is_word(options->encoding, bytes_from(line, match->end))) {
        if (match->end == match->start) {
            return false;
        }
        const regoff_t length = longest_at(compiled, line, match->start, match->end - 1);
        if (length < 0) {
            return false;
        }
        match->end = match->start + (size_t)length;
    }
    return true;
}

static bool search(struct compiled *compiled, struct subject subject, size_t from,
                   struct span *match) {
    const regoff_t size = (regoff_t)subject.line.size;
    const regoff_t readable = subject.has_newline_after ? size + 1 : size;
    compiled->pattern.newline_anchor = subject.has_newline_after;
    fragile_call_enter();
    const regoff_t start =
        re_search_2(&compiled->pattern, NULL, 0, (const char *)subject.line.data, readable,
                    (regoff_t)from, size - (regoff_t)from, &compiled->groups, size);
    fragile_call_leave();
    if (checked(start) < 0) {
        return false;
    }
    *match = (struct span){(size_t)compiled->groups.start[0], (size_t)compiled->groups.end[0]};
    return true;
}

static struct span find_one(const struct syntax_options *options, struct compiled *compiled,
                            struct subject subject, size_t from) {
    const size_t last_start = options->whole_lines ? 0 : subject.line.size;
    while (from <= last_start) {
        struct span match;
        if (!search(compiled, subject, from, &match)) {
            break;
        }
        if (confine(options, &compiled->pattern, subject.line, &match)) {
            return match;
        }
        from = match.start + 1;
    }
    return NO_MATCH;
}

static struct span find_any(struct scratch *scratch, struct subject subject, size_t from) {
    const struct libc_regex *regex = (const struct libc_regex *)scratch->base.backtracker;
    struct span best = NO_MATCH;
    for (size_t i = 0; i < regex->texts.count; i++) {
        best =
            leftmost_longest(best, find_one(&regex->options, &scratch->compiled[i], subject, from));
    }
    return best;
}

// The line without its last byte, with a newline in that byte's place.
static struct subject before_last_byte(struct scratch *scratch, struct bytes line) {
    scratch->copy.count = 0;
    buffer_add(&scratch->copy, bytes_slice(line, 0, line.size - 1));
    buffer_add_byte(&scratch->copy, '\n');
    return (struct subject){{scratch->copy.items, line.size - 1}, true};
}

static bool find(struct backtracker_scratch *base, struct bytes line, size_t from,
                 struct span *match) {
    struct scratch *scratch = (struct scratch *)base;
    const struct libc_regex *regex = (const struct libc_regex *)base->backtracker;
    if (line.size > INT_MAX / 2) {
        base->error = "a line is too long for a pattern with back-references";
        return false;
    }
    *match = find_any(scratch, (struct subject){line, false}, from);
    if (regex->looks_for_crlf && backtracker_line_ends_in_cr(line)) {
        *match = leftmost_longest(*match, find_any(scratch, before_last_byte(scratch, line), from));
    }
    base->match_origin = match->start;
    return match->start != NO_MATCH.start;
}

static const struct backtracker_methods methods = {.prepare = prepare,
                                                   .free = free_backtracker,
                                                   .new_scratch = new_scratch,
                                                   .free_scratch = free_scratch,
                                                   .find = find};

// Spells a fixed string as a basic pattern.
static void add_quoted(struct buffer *text, struct bytes string, enum encoding encoding) {
    while (string.size > 0) {
        const size_t length = encoding_decode(encoding, string).length;
        if (length == 1 && string.data[0] != '\0' && strchr("$*.[\\^", string.data[0])) {
            buffer_add_byte(text, '\\');
        }
        buffer_add(text, bytes_slice(string, 0, length));
        string = bytes_from(string, length);
    }
}

struct backtracker *libc_compile_all(struct pattern_list patterns,
                                     const struct syntax_options *options, struct remark *error) {
    struct libc_regex *regex = NEW(struct libc_regex);
    regex->base.methods = &methods;
    regex->options = *options;
    re_set_syntax((options->dialect == DIALECT_EXTENDED ? RE_SYNTAX_EGREP : RE_SYNTAX_GREP) |
                  (options->ignore_case ? RE_ICASE : 0));
    struct buffer joined = {0};
    for (size_t i = 0; i < patterns.count && !error->text; i++) {
        struct buffer text = {0};
        if (options->dialect == DIALECT_FIXED) {
            add_quoted(&text, patterns.items[i], options->encoding);
        } else {
            buffer_add(&text, patterns.items[i]);
        }
        regex->looks_for_crlf |= backtracker_looks_for_crlf(options, patterns.items[i]);
        struct re_pattern_buffer trial;
        *error = (struct remark){compile(&trial, buffer_bytes(&text)), i, NO_OFFSET};
        regfree(&trial);
        if (syntax_may_have_escape(buffer_bytes(&text), '1', '9')) {
            VECTOR_PUSH(&regex->texts, text);
        } else {
            buffer_add(&joined, buffer_bytes(&text));
            buffer_add_byte(&joined, '\n');
            free(text.items);
        }
    }
    if (joined.count > 0) {
        joined.count--;
        VECTOR_PUSH(&regex->texts, joined);
    }
    if (error->text) {
        free_backtracker(&regex->base);
        return NULL;
    }
    return &regex->base;
}

#else

struct backtracker *libc_compile_all(struct pattern_list patterns,
                                     const struct syntax_options *options, struct remark *error) {
    (void)patterns, (void)options;
    *error =
        (struct remark){"this pattern or locale needs the GNU C library's regex", 0, NO_OFFSET};
    return NULL;
}

#endif
