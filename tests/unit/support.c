#include "support.h"

#include "syntax/charset.h"

#include <locale.h>
#include <stdio.h>

void out_of_memory(void) {
    abort();
}

// SplitMix64.
size_t random_below(struct random *random, size_t limit) {
    uint64_t value = random->state += 0x9E3779B97F4A7C15U;
    value = (value ^ value >> 30) * 0xBF58476D1CE4E5B9U;
    value = (value ^ value >> 27) * 0x94D049BB133111EBU;
    return (value ^ value >> 31) % limit;
}

static void add_alternatives(struct example *example, unsigned depth);

static void add_piece(struct example *example, unsigned depth) {
    static const char *const atoms[] = {"a",   "a",    "a",    "b",  "b",  "c",     "s",
                                        ".",   "[ab]", "[^a]", "é",  "€",  "[é€b]", "😀",
                                        "\\w", "\\W",  " ",    "\r", "ab", "abc",   "\xe9"};
    static const char *const anchors[] = {"^", "$", "$", "\\b", "\\B", "\\<", "\\>", "\\`", "\\'"};
    static const char *const repeats[] = {"*",     "*",     "+",    "?",  "{2}",
                                          "{1,3}", "{0,2}", "{3,}", "{5}"};
    struct random *random = &example->random;
    const size_t roll = random_below(random, 20);
    if (roll < 2) {
        buffer_printf(&example->source, "%s", RANDOM_ITEM(random, anchors));
        return;
    }
    if (roll < 6 && depth > 0) {
        buffer_add_byte(&example->source, '(');
        add_alternatives(example, depth - 1);
        buffer_add_byte(&example->source, ')');
    } else {
        const bool newline = roll == 6 && example->options.syntax.multiline;
        buffer_printf(&example->source, "%s", newline ? "\\n" : RANDOM_ITEM(random, atoms));
    }
    if (random_below(random, 3) == 0) {
        buffer_printf(&example->source, "%s", RANDOM_ITEM(random, repeats));
    }
}

static void add_alternatives(struct example *example, unsigned depth) {
    do {
        for (size_t left = 1 + random_below(&example->random, 4); left > 0; left--) {
            add_piece(example, depth);
        }
        buffer_add_byte(&example->source, '|');
    } while (random_below(&example->random, 4) == 0);
    example->source.count--;
}

struct pattern_options options_for(enum goal goal, int terminator) {
    return (struct pattern_options){
        .syntax = {.dialect = DIALECT_EXTENDED, .multiline = terminator == NO_TERMINATOR},
        .goal = goal,
        .terminator = terminator};
}

struct pattern *compile_text(const char *source, const struct pattern_options *options) {
    const struct bytes text = bytes_of(source);
    struct compile_report report = {0};
    struct pattern *pattern = pattern_compile((struct pattern_list){&text, 1}, options, &report);
    if (!pattern) {
        fail_msg("/%s/: %s", source, report.syntax.error.text);
    }
    compile_report_free(&report);
    return pattern;
}

static void compile_example(struct example *example) {
    const char *source = buffer_string(&example->source);
    const struct bytes text = bytes_of(source);
    const bool utf8 = example->options.syntax.encoding == ENCODING_UTF8;
    assert_non_null(setlocale(LC_CTYPE, utf8 ? "C.UTF-8" : "C"));
    example->pattern = compile_text(source, &example->options);
    struct syntax_report report = {0};
    tree_init(&example->tree, example->options.syntax.encoding);
    example->root = syntax_parse(&example->tree, (struct pattern_list){&text, 1},
                                 &example->options.syntax, &report);
    syntax_report_free(&report);
}

void example_init(struct example *example, uint64_t seed, enum goal goal, int terminator) {
    *example =
        (struct example){.random = {seed}, .seed = seed, .options = options_for(goal, terminator)};
    struct syntax_options *syntax = &example->options.syntax;
    syntax->encoding = random_below(&example->random, 2) ? ENCODING_UTF8 : ENCODING_BYTES;
    syntax->crlf = random_below(&example->random, 2);
    syntax->ignore_case = random_below(&example->random, 5) == 0;
    syntax->whole_words = random_below(&example->random, 12) == 0;
    syntax->whole_lines = random_below(&example->random, 12) == 0;
    example->options.with_spans = terminator != NO_TERMINATOR;
    const bool loops = goal != GOAL_CONTAINS && random_below(&example->random, 2);
    buffer_printf(&example->source, "(");
    add_alternatives(example, 2);
    buffer_printf(&example->source, loops ? ")*" : ")");
    compile_example(example);
}

void example_init_with(struct example *example, uint64_t seed, const char *source,
                       const struct pattern_options *options) {
    *example = (struct example){.random = {seed}, .seed = seed, .options = *options};
    buffer_printf(&example->source, "%s", source);
    compile_example(example);
}

void example_free(struct example *example) {
    pattern_free(example->pattern);
    tree_free(&example->tree);
    free(example->source.items);
}

static void add_character(struct example *example, size_t variety, struct buffer *text) {
    static const char *const letters[] = {"a", "b", "a", "c", " ", "b", "s",    "A",        "\r",
                                          "é", "€", "É", "😀", "ſ", "è", "\xe9", "\xe2\x82", "\x80"};
    buffer_add(text,
               bytes_of(letters[random_below(&example->random, MIN(variety, COUNT_OF(letters)))]));
}

void example_text(struct example *example, size_t length, size_t line_length, struct buffer *text) {
    const size_t variety = 2 + random_below(&example->random, 20);
    text->count = 0;
    for (size_t i = 0; i < length; i++) {
        if (line_length > 0 && random_below(&example->random, line_length) == 0) {
            buffer_add_byte(text, '\n');
        } else {
            // A rare character now and then is what tests the filters' strays and the repertoire.
            add_character(example, random_below(&example->random, 2000) ? variety : SIZE_MAX, text);
        }
    }
}

static void spell(struct example *example, node_id id, size_t repeats, struct buffer *text) {
    const struct node *node = tree_node(&example->tree, id);
    struct random *random = &example->random;
    if (node->kind == NODE_SET) {
        const struct u32_view set = interner_get(&example->tree.sets, node->set);
        const uint32_t *range = set.items + 2 * random_below(random, set.count / 2);
        const uint32_t code =
            range[0] + (uint32_t)random_below(random, MIN(range[1] - range[0], 0x800));
        uint8_t bytes[UTF8_MAX_LENGTH] = {(uint8_t)code};
        buffer_add(text, (struct bytes){bytes, example->tree.encoding == ENCODING_UTF8
                                                   ? utf8_encode(code, bytes)
                                                   : 1});
    } else if (node->kind == NODE_REPEAT) {
        const size_t spare = MIN(node->repeat.max - node->repeat.min, repeats);
        for (size_t left = node->repeat.min + random_below(random, spare + 1); left > 0; left--) {
            spell(example, node->repeat.child, 2, text);
        }
    } else if (node->kind == NODE_CONCAT || node->kind == NODE_ALTERNATE) {
        const struct u32_view children = tree_children(&example->tree, node);
        const size_t chosen =
            node->kind == NODE_ALTERNATE ? random_below(random, children.count) : 0;
        for (size_t i = chosen; i < (node->kind == NODE_ALTERNATE ? chosen + 1 : children.count);
             i++) {
            spell(example, children.items[i], repeats, text);
        }
    }
}

void example_near_match(struct example *example, size_t repeats, struct buffer *text) {
    static const char *const endings[] = {"", "", "", "\n", "\r\n", "\r", "\n\n"};
    text->count = 0;
    spell(example, example->root, repeats, text);
    if (text->count > 0 && random_below(&example->random, 3) == 0) {
        text->items[random_below(&example->random, text->count)] ^=
            1 << random_below(&example->random, 8);
    }
    text->count -= text->count > 0 && random_below(&example->random, 6) == 0;
    buffer_add(text, bytes_of(RANDOM_ITEM(&example->random, endings)));
}

void example_fail(struct example *example, const char *condition, const char *file, int line) {
    const struct syntax_options *syntax = &example->options.syntax;
    print_error("seed %ju, /%s/, goal %d, encoding %d, crlf %d, -i %d, -w %d, -x %d: not %s\n",
                (uintmax_t)example->seed, buffer_string(&example->source), example->options.goal,
                syntax->encoding, syntax->crlf, syntax->ignore_case, syntax->whole_words,
                syntax->whole_lines, condition);
    _fail(file, line);
}

const struct kernel *usable_kernel(size_t index) {
    for (size_t i = 0;; i = kernel_at(i + 1) ? i + 1 : 0) {
        if (simd_includes(simd_detect(), kernel_at(i)->needs) && index-- == 0) {
            return kernel_at(i);
        }
    }
}

enum simd usable_simd(size_t index) {
    const enum simd level = (enum simd)(index % SIMD_COUNT);
    return simd_includes(simd_detect(), level) ? level : simd_detect();
}
