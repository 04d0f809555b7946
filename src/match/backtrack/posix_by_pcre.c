// Selects the lines of a POSIX pattern with PCRE2's JIT, which is many times faster than glibc's
// regex. glibc still finds the spans, and takes the lines that PCRE2 cannot.
#include "match/backtrack/backtracker.h"
#include "match/backtrack/byte_pattern.h"

#include <stdlib.h>

struct both {
    struct backtracker base;
    struct backtracker *libc;
    struct backtracker *pcre;
    struct byte_pattern pattern;
    bool looks_for_crlf;
};

struct scratch {
    struct backtracker_scratch base;
    struct backtracker_scratch *libc; // or NULL, until it is needed
    struct backtracker_scratch *pcre;
    struct buffer room;
};

static void prepare(struct backtracker *backtracker) {
    const struct both *both = (const struct both *)backtracker;
    both->libc->methods->prepare(both->libc);
    both->pcre->methods->prepare(both->pcre);
}

static void free_backtracker(struct backtracker *backtracker) {
    struct both *both = (struct both *)backtracker;
    both->libc->methods->free(both->libc);
    both->pcre->methods->free(both->pcre);
    byte_pattern_free(&both->pattern);
    free(both);
}

static struct backtracker_scratch *new_scratch(const struct backtracker *backtracker) {
    struct scratch *scratch = NEW(struct scratch);
    scratch->base.backtracker = backtracker;
    scratch->pcre = backtracker_new_scratch(((const struct both *)backtracker)->pcre);
    return &scratch->base;
}

static void free_scratch(struct backtracker_scratch *base) {
    struct scratch *scratch = (struct scratch *)base;
    backtracker_free_scratch(scratch->libc);
    backtracker_free_scratch(scratch->pcre);
    free(scratch->room.items);
    free(scratch);
}

static bool find(struct backtracker_scratch *base, struct bytes line, size_t from,
                 struct span *match) {
    struct scratch *scratch = (struct scratch *)base;
    const struct backtracker *libc = ((const struct both *)base->backtracker)->libc;
    if (!scratch->libc) {
        scratch->libc = backtracker_new_scratch(libc);
    }
    const bool found = libc->methods->find(scratch->libc, line, from, match);
    base->match_origin = scratch->libc->match_origin;
    if (scratch->libc->error) {
        base->error = scratch->libc->error;
        scratch->libc->error = NULL;
    }
    return found;
}

static bool matches(struct backtracker_scratch *base, struct bytes line) {
    struct scratch *scratch = (struct scratch *)base;
    const struct both *both = (const struct both *)base->backtracker;
    struct bytes rewritten = line;
    if (byte_pattern_rewrite(&both->pattern, &rewritten, &scratch->room)) {
        const bool has_cr = both->looks_for_crlf && backtracker_line_ends_in_cr(line);
        if (backtracker_matches(scratch->pcre, rewritten) ||
            (has_cr &&
             backtracker_matches(scratch->pcre, bytes_slice(rewritten, 0, rewritten.size - 1)))) {
            scratch->pcre->error = NULL;
            return true;
        }
        if (!scratch->pcre->error) {
            return false;
        }
        scratch->pcre->error = NULL;
    }
    struct span match;
    return find(base, line, 0, &match);
}

static const struct backtracker_methods methods = {.prepare = prepare,
                                                   .free = free_backtracker,
                                                   .new_scratch = new_scratch,
                                                   .free_scratch = free_scratch,
                                                   .find = find,
                                                   .matches = matches};

struct backtracker *posix_by_pcre(struct backtracker *libc, struct bytes pattern,
                                  const struct syntax_options *options) {
    struct byte_pattern translated;
    if (!byte_pattern_init(&translated, pattern, options)) {
        return libc;
    }
    struct backtracker *pcre = pcre_compile_one(
        buffer_bytes(&translated.source), &(struct syntax_options){.encoding = ENCODING_BYTES});
    if (!pcre) {
        byte_pattern_free(&translated);
        return libc;
    }
    pcre->role = ROLE_FOR_LIBC;
    struct both *both = NEW(struct both);
    *both = (struct both){.base.methods = &methods,
                          .libc = libc,
                          .pcre = pcre,
                          .pattern = translated,
                          .looks_for_crlf = backtracker_looks_for_crlf(options, pattern)};
    return &both->base;
}
