// The files that --gitignore reads: ignore lists, git's configuration, and the git index.
#include "fuzz.h"

#include "input/gitignore/config_syntax.h"
#include "input/gitignore/git_index.h"
#include "input/gitignore/ignore_list.h"

#define LONGEST_PATH 64
#define SHARED_PATHS 200

static bool part_matches(const struct path_glob *glob, struct glob_part part, struct bytes text) {
    switch (part.kind) {
    case GLOB_LITERAL:
        return text.size == 1 && memchr(part.cases, text.data[0], sizeof part.cases);
    case GLOB_ANY_BYTE:
        return text.size == 1 && text.data[0] != '/';
    case GLOB_BRACKET:
        return text.size == 1 && bits_test(glob->brackets.items[part.bracket].words, text.data[0]);
    case GLOB_STAR:
        return !memchr(text.data, '/', text.size);
    default:
        return text.size == 0 || text.data[text.size - 1] == '/';
    }
}

// The twin of path_glob_matches: it finds every offset at which each part can end.
static bool matches_naively(const struct path_glob *glob, struct bytes path) {
    bool can_end[LONGEST_PATH + 1] = {true};
    for (size_t i = 0; i < glob->count; i++) {
        for (size_t end = path.size + 1; end-- > 0;) {
            bool found = false;
            for (size_t start = 0; start <= end && !found; start++) {
                found = can_end[start] &&
                        part_matches(glob, glob->items[i], bytes_slice(path, start, end));
            }
            can_end[end] = found;
        }
    }
    return can_end[path.size];
}

// The first line is a path. The list's answer must be that of trying each line in turn.
static void check_list(struct bytes text, bool ignores_case, bool is_directory) {
    struct ignore_subject subject = {.path = bytes_take_line(&text), .is_directory = is_directory};
    if (subject.path.size > LONGEST_PATH || bytes_start_with(text, bytes_of("\xEF"))) {
        return;
    }
    subject.name = bytes_from(subject.path, bytes_after_last(subject.path, subject.path.size, '/'));
    struct ignore_list *list = ignore_list_parse(text, ignores_case);
    const struct ignore_pattern *found = ignore_list_find(list, &subject);
    bool any_matches = false;
    bool is_negated = false;
    while (text.size > 0) {
        struct ignore_pattern pattern;
        if (!ignore_pattern_parse(&pattern, bytes_take_line(&text), ignores_case)) {
            continue;
        }
        REQUIRE(path_glob_matches(&pattern.glob, subject.path) ==
                matches_naively(&pattern.glob, subject.path));
        if (ignore_pattern_matches(&pattern, &subject)) {
            any_matches = true;
            is_negated = pattern.is_negated;
        }
        ignore_pattern_free(&pattern);
    }
    REQUIRE(found ? any_matches && found->is_negated == is_negated : !any_matches);
    ignore_list_free(list);
}

static void check_config(struct bytes text) {
    struct config_parser parser;
    config_parser_init(&parser, text);
    struct config_variable variable;
    while (config_parser_next(&parser, &variable) == FLOW_GO_ON) {
        bool flag = false;
        config_parse_boolean(variable.value, &flag);
        REQUIRE(!strchr(variable.name, '\n'));
    }
    config_parser_free(&parser);
}

// The text comes after a valid header, which the fuzzer would be slow to find.
static void check_index(struct bytes text, uint8_t version, uint8_t count) {
    const uint8_t header[] = {'D', 'I', 'R', 'C', 0, 0, 0, version, 0, 0, 0, count};
    struct buffer file = {0};
    buffer_add(&file, (struct bytes){header, sizeof header});
    buffer_add(&file, text);
    struct git_index index;
    if (!git_index_parse(&index, buffer_bytes(&file), 1)) {
        struct bytes paths = buffer_bytes(&index.paths);
        for (size_t i = 0; i < count; i++) {
            paths = bytes_from(paths, strlen((const char *)paths.data) + 1);
        }
        REQUIRE(paths.size == 0);
    }
    git_index_free(&index);
    free(file.items);
    bool is_deleted[SHARED_PATHS] = {0};
    git_index_mark_deleted(&(struct git_index){.deletions = text}, is_deleted, SHARED_PATHS);
}

void fuzz(unsigned flags, struct bytes text) {
    check_list(text, flags & 1, flags & 2);
    check_config(text);
    check_index(text, (uint8_t)(2 + (flags >> 2) % 3), (uint8_t)(flags >> 8 & 3));
}
