#include "fuzz.h"

#include <locale.h>

void out_of_memory(void) {
    abort();
}

int LLVMFuzzerInitialize(void) {
    REQUIRE(setlocale(LC_CTYPE, "C.UTF-8"));
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size >= 2) {
        fuzz(data[0] | (unsigned)data[1] << 8, (struct bytes){data + 2, size - 2});
    }
    return 0;
}

struct pattern_options options_from(unsigned flags) {
    const bool multiline = flags & 32;
    return (struct pattern_options){
        .syntax = {.dialect = DIALECT_EXTENDED,
                   .encoding = flags & 1 ? ENCODING_UTF8 : ENCODING_BYTES,
                   .ignore_case = flags & 2,
                   .whole_words = flags & 4,
                   .whole_lines = flags & 8,
                   .crlf = flags & 16,
                   .multiline = multiline},
        .goal = multiline ? (enum goal)((flags >> 6 & 3) % 3) : GOAL_CONTAINS,
        .terminator = multiline ? NO_TERMINATOR : '\n'};
}

struct pattern *compile_small(struct bytes text, const struct pattern_options *options) {
    const struct pattern_list list = {&text, 1};
    struct compile_report report = {0};
    struct tree tree;
    tree_init(&tree, options->syntax.encoding);
    const node_id root = syntax_parse(&tree, list, &options->syntax, &report.syntax);
    const struct remark error = report.syntax.error;
    REQUIRE(!error.text || error.offset == NO_OFFSET || error.offset <= text.size);
    const bool is_usable = !error.text && !report.syntax.irregular.text &&
                           tree_node(&tree, root)->size <= LARGEST_TREE;
    struct pattern *pattern = is_usable ? pattern_compile(list, options, &report) : NULL;
    tree_free(&tree);
    compile_report_free(&report);
    return pattern;
}
