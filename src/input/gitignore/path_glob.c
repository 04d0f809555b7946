// Matching goes from left to right, and each wildcard takes as little as it can. After a mismatch,
// only the latest star takes more, or else the latest `**`. Whatever an earlier one could gain by
// taking more, the latest gains too, so the choices never multiply.
#include "input/gitignore/path_glob.h"

#include "input/gitignore/ascii_case.h"

#include <stdlib.h>

struct glob_parser {
    struct path_glob *glob;
    struct bytes rest;
    bool ignores_case;
    bool is_plain; // so far there has been no wildcard, bracket or backslash
};

static void add_wildcard(struct path_glob *glob, enum glob_part_kind kind) {
    VECTOR_PUSH(glob, (struct glob_part){.kind = kind});
}

static void add_literal(struct glob_parser *parser, uint8_t byte) {
    struct glob_part part = {.kind = GLOB_LITERAL, .cases = {byte, byte}};
    if (parser->ignores_case) {
        part.cases[0] = ascii_lower(byte);
        part.cases[1] = ascii_upper(byte);
    }
    VECTOR_PUSH(parser->glob, part);
}

static bool take_prefix(struct glob_parser *parser, const char *prefix) {
    if (!bytes_start_with(parser->rest, bytes_of(prefix))) {
        return false;
    }
    parser->rest = bytes_from(parser->rest, strlen(prefix));
    return true;
}

// Takes the rest of a run of stars, whose first has been taken.
static void take_stars(struct glob_parser *parser) {
    struct path_glob *glob = parser->glob;
    // Git compares the plain start of a glob apart from the rest. So `a**/b` is `a`, then `**/b`.
    const bool starts_name = parser->is_plain || parser->rest.data[-2] == '/';
    bool is_double = false;
    while (take_prefix(parser, "*")) {
        is_double = true;
    }
    if (!is_double || !starts_name) {
        add_wildcard(glob, GLOB_STAR);
        return;
    }
    if (take_prefix(parser, "/")) {
        add_wildcard(glob, GLOB_DIRECTORIES);
        return;
    }
    // At the end, and before an escaped slash, `**` matches any bytes at all.
    if (parser->rest.size == 0 || bytes_start_with(parser->rest, bytes_of("\\/"))) {
        add_wildcard(glob, GLOB_DIRECTORIES);
    }
    add_wildcard(glob, GLOB_STAR);
}

static bool take_bracket(struct glob_parser *parser) {
    struct path_glob *glob = parser->glob;
    struct byte_set bracket;
    if (!glob_bracket_take(&bracket, &parser->rest, parser->ignores_case)) {
        return false;
    }
    const struct glob_part part = {.kind = GLOB_BRACKET, .bracket = (uint32_t)glob->brackets.count};
    VECTOR_PUSH(glob, part);
    VECTOR_PUSH(&glob->brackets, bracket);
    return true;
}

static bool take_escaped(struct glob_parser *parser) {
    if (parser->rest.size == 0) {
        return false;
    }
    const uint8_t byte = parser->rest.data[0];
    parser->rest = bytes_from(parser->rest, 1);
    add_literal(parser, byte);
    // To ignore case, git lowers the path but not an escaped capital, which then matches nothing.
    return !parser->ignores_case || byte == ascii_lower(byte);
}

// Returns false if the glob is malformed.
static bool take_part(struct glob_parser *parser) {
    const uint8_t byte = parser->rest.data[0];
    parser->rest = bytes_from(parser->rest, 1);
    bool is_valid = true;
    switch (byte) {
    case '*':
        take_stars(parser);
        break;
    case '?':
        add_wildcard(parser->glob, GLOB_ANY_BYTE);
        break;
    case '[':
        is_valid = take_bracket(parser);
        break;
    case '\\':
        is_valid = take_escaped(parser);
        break;
    default:
        add_literal(parser, byte);
        return true;
    }
    parser->is_plain = false;
    return is_valid;
}

bool path_glob_compile(struct path_glob *glob, struct bytes text, bool ignores_case) {
    *glob = (struct path_glob){0};
    struct glob_parser parser = {
        .glob = glob, .rest = text, .ignores_case = ignores_case, .is_plain = true};
    while (parser.rest.size > 0) {
        if (!take_part(&parser)) {
            path_glob_free(glob);
            return false;
        }
    }
    return true;
}

void path_glob_free(struct path_glob *glob) {
    free(glob->items);
    free(glob->brackets.items);
    *glob = (struct path_glob){0};
}

// How much of the glob and of the path has matched.
struct glob_place {
    size_t part;
    size_t offset;
};

// The places just after the latest wildcards. A `part` of zero means that there is none.
struct retries {
    struct glob_place star;
    struct glob_place directories;
};

static bool takes_byte(const struct path_glob *glob, const struct glob_part *part, uint8_t byte) {
    switch (part->kind) {
    case GLOB_LITERAL:
        return byte == part->cases[0] || byte == part->cases[1];
    case GLOB_BRACKET:
        return bits_test(glob->brackets.items[part->bracket].words, byte);
    default:
        return byte != '/';
    }
}

// Moves the place on until the glob ends or a part does not match.
static void advance(const struct path_glob *glob, struct bytes path, struct glob_place *place,
                    struct retries *retries) {
    while (place->part < glob->count) {
        const struct glob_part *part = &glob->items[place->part];
        const struct glob_place after = {place->part + 1, place->offset};
        if (part->kind == GLOB_STAR) {
            retries->star = after;
        } else if (part->kind == GLOB_DIRECTORIES) {
            *retries = (struct retries){.directories = after};
        } else if (place->offset < path.size && takes_byte(glob, part, path.data[place->offset])) {
            place->offset++;
        } else {
            return;
        }
        place->part++;
    }
}

// Lets a wildcard take more, and moves the place to just after it. Returns false if none can.
static bool retry(struct bytes path, struct glob_place *place, struct retries *retries) {
    struct glob_place *star = &retries->star;
    if (star->part > 0 && star->offset < path.size && path.data[star->offset] != '/') {
        star->offset++;
        *place = *star;
        return true;
    }
    struct glob_place *directories = &retries->directories;
    if (directories->part == 0) {
        return false;
    }
    star->part = 0;
    directories->offset = bytes_find(path, directories->offset, '/') + 1;
    *place = *directories;
    return directories->offset <= path.size;
}

// Most paths that do not match differ in their last byte, which a star is slow to reach.
static bool ends_differently(const struct path_glob *glob, struct bytes path) {
    if (glob->count == 0 || path.size == 0) {
        return false;
    }
    const struct glob_part *last = &glob->items[glob->count - 1];
    const bool is_one_byte = last->kind == GLOB_LITERAL || last->kind == GLOB_BRACKET;
    return is_one_byte && !takes_byte(glob, last, path.data[path.size - 1]);
}

bool path_glob_matches(const struct path_glob *glob, struct bytes path) {
    if (ends_differently(glob, path)) {
        return false;
    }
    struct glob_place place = {0};
    struct retries retries = {0};
    do {
        advance(glob, path, &place, &retries);
        if (place.part == glob->count && place.offset == path.size) {
            return true;
        }
    } while (retry(path, &place, &retries));
    return false;
}
