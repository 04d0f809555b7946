// Perl patterns through PCRE2, set up as GNU grep sets it up.
#include "match/backtrack/backtracker.h"

#include "syntax/perl_rewrite.h"

#include <stdlib.h>

#ifdef HAVE_PCRE2

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

// The JIT's stack is reserved address space, which is only touched as a match needs it.
#define FIRST_JIT_STACK (32 * KIB)
#define JIT_STACK_GROWTH 8
#define LARGEST_JIT_STACK (1024 * MIB)

// PCRE2 takes any string of this length: a character has at most five of its 65,535 code units.
#define LONGEST_PLAIN_PATTERN 4096

// In place of automata, PCRE2 may take so many steps from one start, and so many more for each byte
// of the line, with so large a stack.
#define STAND_IN_STEPS 2000
#define STAND_IN_STEPS_PER_BYTE 16
#define LARGEST_STAND_IN_JIT_STACK (2 * MIB)

#define WORD_PREFIX "(?<!\\w)(?:"
#define WORD_SUFFIX ")(?!\\w)"

// A pattern is compiled for each kind of line that it meets. A kind is a set of these flags.
enum {
    PLAIN_LINE = 0,
    HAS_INVALID_UTF8 = 1,
    ENDS_IN_CR = 2, // set only if the pattern looks for the line's end
    LINE_KINDS = 4
};

struct pcre {
    struct backtracker base;
    struct syntax_options options;
    struct buffer source;
    const uint8_t *tables;
    pcre2_code *code; // for plain lines
    bool utf8;        // by the locale, or by the pattern's own (*UTF)
    bool looks_for_crlf;
};

struct scratch {
    struct backtracker_scratch base;
    pcre2_match_data *data;
    pcre2_match_context *context;
    pcre2_jit_stack *stack;
    size_t stack_size;
    pcre2_code *codes[LINE_KINDS]; // compiled on first use, unless the pattern's own will do
    struct bytes line;             // the last line searched, so that it is validated once
    unsigned line_kind;
};

// Why PCRE2 refused a pattern.
struct refusal {
    int status;
    size_t offset;
};

static void *need(void *allocated) {
    if (!allocated) {
        out_of_memory();
    }
    return allocated;
}

// Only the search for captures is ever given a text of several lines.
static bool has_many_lines(const struct pcre *pcre) {
    return pcre->base.role == ROLE_FOR_CAPTURES && pcre->options.multiline;
}

static uint32_t flags_for(const struct pcre *pcre, unsigned line_kind) {
    const struct syntax_options *options = &pcre->options;
    uint32_t flags = has_many_lines(pcre) ? PCRE2_MULTILINE : PCRE2_DOLLAR_ENDONLY;
    // With these optimisations, PCRE2 10.42 misses some matches that the automata find.
    flags |= pcre->base.role != ROLE_DECIDING ? PCRE2_NO_START_OPTIMIZE | PCRE2_NO_AUTO_POSSESS : 0;
    flags |= pcre->base.role == ROLE_FOR_CAPTURES ? PCRE2_ANCHORED : 0;
    flags |= options->ignore_case ? PCRE2_CASELESS : 0;
    flags |= options->encoding == ENCODING_UTF8 ? PCRE2_UTF : 0;
    flags |= line_kind & HAS_INVALID_UTF8 ? PCRE2_UTF | PCRE2_MATCH_INVALID_UTF : 0;
#if PCRE2_MAJOR == 10 && PCRE2_MINOR < 36
    // These versions can loop for ever while they look for a caseless first character.
    flags |= line_kind & HAS_INVALID_UTF8 ? PCRE2_NO_START_OPTIMIZE : 0;
#endif
    return flags;
}

static pcre2_code *compile(const struct pcre *pcre, struct bytes pattern, unsigned line_kind,
                           struct refusal *refusal) {
    const struct syntax_options *options = &pcre->options;
    const bool words = options->whole_words && !options->whole_lines;
    pcre2_compile_context *context = need(pcre2_compile_context_create(NULL));
    pcre2_set_newline(context, PCRE2_NEWLINE_LF);
    if (pcre->tables) {
        pcre2_set_character_tables(context, pcre->tables);
    }
    struct buffer text = {0};
    buffer_add(&text, bytes_of(words ? WORD_PREFIX : ""));
    const size_t prefix = text.count;
    const struct perl_rewrite changes = {.allows_crlf = line_kind & ENDS_IN_CR,
                                         .has_many_lines = has_many_lines(pcre),
                                         .whole_lines =
                                             line_kind & ENDS_IN_CR && options->whole_lines,
                                         .brackets_classes = line_kind & HAS_INVALID_UTF8};
    if (line_kind == PLAIN_LINE) {
        buffer_add(&text, pattern);
    } else {
        perl_rewrite(&text, pattern, changes);
    }
    if (options->whole_lines && !changes.whole_lines) {
        pcre2_set_compile_extra_options(context, PCRE2_EXTRA_MATCH_LINE);
    }
    buffer_add(&text, bytes_of(words ? WORD_SUFFIX : ""));
    PCRE2_SIZE offset = 0;
    pcre2_code *code = pcre2_compile(text.items, text.count, flags_for(pcre, line_kind),
                                     &refusal->status, &offset, context);
    pcre2_compile_context_free(context);
    free(text.items);
    if (!code && refusal->status == PCRE2_ERROR_HEAP_FAILED) {
        out_of_memory();
    }
    refusal->offset = MIN(MAX(offset, prefix) - prefix, pattern.size);
    return code;
}

// If the JIT is not available, pcre2_match interprets the pattern instead.
static void try_jit(pcre2_code *code) {
    (void)pcre2_jit_compile(code, PCRE2_JIT_COMPLETE);
}

static void prepare(struct backtracker *backtracker) {
    if (backtracker->role == ROLE_DECIDING) {
        try_jit(((const struct pcre *)backtracker)->code);
    }
}

static void free_backtracker(struct backtracker *backtracker) {
    struct pcre *pcre = (struct pcre *)backtracker;
    pcre2_code_free(pcre->code);
    if (pcre->tables) {
        pcre2_maketables_free(NULL, pcre->tables);
    }
    free(pcre->source.items);
    free(pcre);
}

static struct backtracker_scratch *new_scratch(const struct backtracker *backtracker) {
    struct scratch *scratch = NEW(struct scratch);
    scratch->base.backtracker = backtracker;
    const uint32_t groups =
        backtracker->role == ROLE_FOR_CAPTURES ? pcre_group_count(&scratch->base) : 0;
    scratch->data = need(pcre2_match_data_create(groups + 1, NULL));
    scratch->context = need(pcre2_match_context_create(NULL));
    scratch->stack_size = FIRST_JIT_STACK;
    return &scratch->base;
}

static void free_scratch(struct backtracker_scratch *base) {
    struct scratch *scratch = (struct scratch *)base;
    for (size_t kind = 0; kind < LINE_KINDS; kind++) {
        pcre2_code_free(scratch->codes[kind]);
    }
    pcre2_match_data_free(scratch->data);
    pcre2_match_context_free(scratch->context);
    pcre2_jit_stack_free(scratch->stack);
    free(scratch);
}

// Returns false if the JIT's stack cannot grow.
static bool grow_stack(struct scratch *scratch) {
    const bool stands_in = scratch->base.backtracker->role == ROLE_FOR_AUTOMATA;
    if (scratch->stack_size >= (stands_in ? LARGEST_STAND_IN_JIT_STACK : LARGEST_JIT_STACK)) {
        return false;
    }
    pcre2_jit_stack *stack =
        pcre2_jit_stack_create(FIRST_JIT_STACK, JIT_STACK_GROWTH * scratch->stack_size, NULL);
    if (!stack) {
        return false;
    }
    pcre2_jit_stack_assign(scratch->context, NULL, stack);
    pcre2_jit_stack_free(scratch->stack);
    scratch->stack = stack;
    scratch->stack_size *= JIT_STACK_GROWTH;
    return true;
}

static const char *describe_failure(int status) {
    switch (status) {
    case PCRE2_ERROR_MATCHLIMIT:
        return "exceeded PCRE's backtracking limit";
    case PCRE2_ERROR_DEPTHLIMIT:
        return "exceeded PCRE's nested backtracking limit";
    case PCRE2_ERROR_HEAPLIMIT:
        return "exceeded PCRE's heap limit";
    case PCRE2_ERROR_JIT_STACKLIMIT:
        return "exhausted PCRE JIT stack";
    case PCRE2_ERROR_NOMEMORY:
        return "memory exhausted";
    case PCRE2_ERROR_RECURSELOOP:
        return "PCRE detected recurse loop";
    default:
        return "internal PCRE error";
    }
}

static unsigned kind_of_line(const struct pcre *pcre, struct bytes line) {
    const bool is_invalid = pcre->utf8 && !utf8_is_valid(line);
    const bool ends_in_cr =
        pcre->looks_for_crlf && (has_many_lines(pcre) || backtracker_line_ends_in_cr(line));
    return (is_invalid ? HAS_INVALID_UTF8 : 0U) | (ends_in_cr ? ENDS_IN_CR : 0U);
}

// The pattern as compiled for the line in hand, or NULL if that takes it past a limit of PCRE2's.
static const pcre2_code *code_for_line(struct scratch *scratch) {
    const struct pcre *pcre = (const struct pcre *)scratch->base.backtracker;
    if (scratch->line_kind == PLAIN_LINE && pcre->base.role == ROLE_DECIDING) {
        return pcre->code;
    }
    pcre2_code **code = &scratch->codes[scratch->line_kind];
    if (!*code) {
        struct refusal unused;
        *code = compile(pcre, buffer_bytes(&pcre->source), scratch->line_kind, &unused);
        if (*code) {
            try_jit(*code);
        }
    }
    return *code;
}

static bool find(struct backtracker_scratch *base, struct bytes line, size_t from,
                 struct span *match) {
    struct scratch *scratch = (struct scratch *)base;
    const struct pcre *pcre = (const struct pcre *)base->backtracker;
    const bool starts_line = from == 0 && pcre->base.role != ROLE_FOR_CAPTURES;
    const bool has_moved = line.data != scratch->line.data || line.size != scratch->line.size;
    if (starts_line || has_moved || base->has_new_text) {
        base->has_new_text = false;
        scratch->line = line;
        scratch->line_kind = kind_of_line(pcre, line);
    }
    if (pcre->base.role == ROLE_FOR_AUTOMATA) {
        // Beside invalid bytes, PCRE2 does not always agree with the automata.
        if (scratch->line_kind & HAS_INVALID_UTF8) {
            base->error = "the line is not valid UTF-8";
            return false;
        }
        const size_t steps = STAND_IN_STEPS + STAND_IN_STEPS_PER_BYTE * line.size;
        pcre2_set_match_limit(scratch->context, (uint32_t)MIN(steps, INT32_MAX));
    }
    const pcre2_code *code = code_for_line(scratch);
    if (!code) {
        base->error = "the pattern is too large for PCRE2 on a line with a CR or invalid UTF-8";
        return false;
    }
    while (pcre->utf8 && from > 0 && from < line.size && utf8_is_continuation(line.data[from])) {
        from++;
    }
    const uint32_t flags = scratch->line_kind & HAS_INVALID_UTF8 ? 0 : PCRE2_NO_UTF_CHECK;
    int status = 0;
    do {
        status =
            pcre2_match(code, line.data, line.size, from, flags, scratch->data, scratch->context);
        if (status != PCRE2_ERROR_JIT_STACKLIMIT) {
            break;
        }
    } while (grow_stack(scratch));
    // Zero is a match too: it says that there was no room for the groups' offsets.
    if (status < 0) {
        if (status != PCRE2_ERROR_NOMATCH) {
            base->error = describe_failure(status);
        }
        return false;
    }
    // \K in a lookaround can put the start anywhere, and \C in UTF-8 can put the end past the line.
    const PCRE2_SIZE *offsets = pcre2_get_ovector_pointer(scratch->data);
    match->end = MIN(MAX(offsets[1], from), line.size);
    match->start = MIN(MAX(offsets[0], from), match->end);
    base->match_origin = MAX(pcre2_get_startchar(scratch->data), from);
    return true;
}

static const struct backtracker_methods methods = {.prepare = prepare,
                                                   .free = free_backtracker,
                                                   .new_scratch = new_scratch,
                                                   .free_scratch = free_scratch,
                                                   .find = find};

static uint32_t number_from(const struct backtracker_scratch *scratch, uint32_t what) {
    uint32_t number = 0;
    pcre2_pattern_info(((const struct pcre *)scratch->backtracker)->code, what, &number);
    return number;
}

uint32_t pcre_group_count(const struct backtracker_scratch *scratch) {
    return number_from(scratch, PCRE2_INFO_CAPTURECOUNT);
}

// A row of PCRE2's table of names has the group's number in two bytes, and then its name.
struct bytes pcre_group_name(const struct backtracker_scratch *scratch, uint32_t group) {
    const uint32_t row_size = number_from(scratch, PCRE2_INFO_NAMEENTRYSIZE);
    const uint8_t *row = NULL;
    pcre2_pattern_info(((const struct pcre *)scratch->backtracker)->code, PCRE2_INFO_NAMETABLE,
                       (void *)&row);
    for (uint32_t left = number_from(scratch, PCRE2_INFO_NAMECOUNT); left > 0; left--) {
        if (row[0] * 256U + row[1] == group) {
            return bytes_of((const char *)row + 2);
        }
        row += row_size;
    }
    return bytes_of("");
}

struct span pcre_group_span(const struct backtracker_scratch *scratch, uint32_t group) {
    const PCRE2_SIZE *offsets =
        pcre2_get_ovector_pointer(((const struct scratch *)scratch)->data) + 2 * (size_t)group;
    return offsets[0] == PCRE2_UNSET ? NO_MATCH : (struct span){offsets[0], offsets[1]};
}

static struct remark describe_refusal(struct refusal refusal, size_t pattern,
                                      struct buffer *message) {
    char reason[256] = "";
    pcre2_get_error_message(refusal.status, (PCRE2_UCHAR *)reason, sizeof reason);
    buffer_printf(message, "%s", reason);
    return (struct remark){buffer_string(message), pattern, refusal.offset};
}

// Of the options that a pattern's verbs can set, only UTF changes what PCRE2 needs from us. The
// others, such as (*UCP), (*CRLF) and (*NOTEMPTY), change only what matches, which our parser
// either follows or leaves to PCRE2.
static bool uses_utf8(const pcre2_code *code) {
    uint32_t flags = 0;
    pcre2_pattern_info(code, PCRE2_INFO_ALLOPTIONS, &flags);
    return flags & PCRE2_UTF;
}

static struct pcre *pcre_new(const struct syntax_options *options) {
    struct pcre *pcre = NEW(struct pcre);
    pcre->base.methods = &methods;
    pcre->options = *options;
    if (options->encoding != ENCODING_UTF8) {
        pcre->tables = need((void *)pcre2_maketables(NULL));
    }
    return pcre;
}

struct backtracker *pcre_compile_one(struct bytes pattern, const struct syntax_options *options) {
    if (options->encoding == ENCODING_OTHER) {
        return NULL;
    }
    struct pcre *pcre = pcre_new(options);
    struct refusal unused;
    pcre->code = compile(pcre, pattern, PLAIN_LINE, &unused);
    if (!pcre->code) {
        free_backtracker(&pcre->base);
        return NULL;
    }
    buffer_add(&pcre->source, pattern);
    pcre->utf8 = uses_utf8(pcre->code);
    pcre->looks_for_crlf = backtracker_looks_for_crlf(options, pattern);
    return &pcre->base;
}

static bool is_plain_punctuation(uint8_t byte) {
    return byte != '\0' && strchr(" !\"#%&',-./:;<=>@_`~", byte);
}

// Whether the pattern is short, and has nothing but ASCII characters and dots. Most lines of a long
// list are like that, and PCRE2 need not see them.
static bool is_plainly_valid(struct bytes pattern) {
    for (size_t at = 0; at < pattern.size; at++) {
        const uint8_t byte = pattern.data[at];
        if (byte == '\\' && at + 1 < pattern.size && is_plain_punctuation(pattern.data[at + 1])) {
            at++;
        } else if (!is_ascii_alphanumeric(byte) && !is_plain_punctuation(byte)) {
            return false;
        }
    }
    return pattern.size <= LONGEST_PLAIN_PATTERN;
}

void pcre_check_all(struct pattern_list patterns, const struct syntax_options *options,
                    struct u32_list *too_large, struct remark *error, struct buffer *message) {
    if (options->encoding == ENCODING_OTHER) {
        *error = (struct remark){"-P supports only unibyte and UTF-8 locales", 0, NO_OFFSET};
        return;
    }
    struct pcre *pcre = pcre_new(options);
    for (size_t i = 0; i < patterns.count && !error->text; i++) {
        if (is_plainly_valid(patterns.items[i])) {
            continue;
        }
        struct refusal refusal;
        pcre2_code *code = compile(pcre, patterns.items[i], PLAIN_LINE, &refusal);
        if (code) {
            pcre2_code_free(code);
        } else if (too_large && refusal.status == PCRE2_ERROR_PATTERN_TOO_LARGE) {
            u32_push(too_large, (uint32_t)i);
        } else {
            *error = describe_refusal(refusal, i, message);
        }
    }
    free_backtracker(&pcre->base);
}

#else

// Without PCRE2 no scratch is ever made, so the functions that take one are never called.

uint32_t pcre_group_count(const struct backtracker_scratch *scratch) {
    (void)scratch;
    return 0;
}

struct bytes pcre_group_name(const struct backtracker_scratch *scratch, uint32_t group) {
    (void)scratch, (void)group;
    return bytes_of("");
}

struct span pcre_group_span(const struct backtracker_scratch *scratch, uint32_t group) {
    (void)scratch, (void)group;
    return NO_MATCH;
}

struct backtracker *pcre_compile_one(struct bytes pattern, const struct syntax_options *options) {
    (void)pattern, (void)options;
    return NULL;
}

void pcre_check_all(struct pattern_list patterns, const struct syntax_options *options,
                    struct u32_list *too_large, struct remark *error, struct buffer *message) {
    (void)patterns, (void)options, (void)too_large, (void)message;
    *error = (struct remark){"-P needs PCRE2, and this build was made without it", 0, NO_OFFSET};
}

#endif
