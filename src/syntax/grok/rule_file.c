#include "syntax/grok/rule_file.h"

#include <stdlib.h>

// The width to which rule_file_write pads a name.
#define NAME_WIDTH 19

static bool is_blank(uint8_t byte) {
    return byte == ' ' || byte == '\t';
}

static size_t skip_blanks(struct bytes line, size_t at) {
    while (at < line.size && is_blank(line.data[at])) {
        at++;
    }
    return at;
}

static struct bytes take_line(struct bytes *rest) {
    struct bytes line = bytes_take_line(rest);
    while (line.size > 0 && line.data[line.size - 1] == '\r') {
        line.size--;
    }
    return line;
}

static bool is_skipped(struct bytes line) {
    return skip_blanks(line, 0) == line.size || line.data[0] == '#';
}

// Where a line's share of a pattern starts: after the name, if it has one, and the blanks.
static size_t pattern_start(struct bytes line) {
    return skip_blanks(line, definition_name_size(line));
}

static void fail(struct rule_file *file, struct written_place place, const char *error) {
    file->error = error;
    file->error_place = place;
}

static struct definition *last_definition(const struct rule_file *file) {
    const struct definitions *all = &file->definitions;
    return all->count > 0 ? &all->items[all->count - 1] : NULL;
}

static void end_definition(struct rule_file *file) {
    const struct definition *last = last_definition(file);
    if (last && last->pattern.size == 0) {
        fail(file, (struct written_place){last->line, last->name, last->name.size},
             "this name has no pattern");
    }
}

static const char *describe_bad_name(struct bytes line) {
    if (bytes_find(line, 0, '\0') < line.size) {
        return "this line has a NUL; a rule file in UTF-16 needs a byte-order mark";
    }
    return "a line must start with a name of ASCII letters, digits, '_', '.' and '-', and then a blank";
}

static void start_definition(struct rule_file *file, struct written_place place, const char *path) {
    const struct bytes line = place.text;
    place.offset = definition_name_size(line);
    if (place.offset < line.size && !is_blank(line.data[place.offset])) {
        fail(file, place, describe_bad_name(line));
        return;
    }
    end_definition(file);
    const struct definition definition = {
        .name = bytes_slice(line, 0, place.offset),
        .pattern = bytes_from(buffer_bytes(&file->patterns), file->patterns.count),
        .lines = line,
        .path = path,
        .line = place.line};
    VECTOR_PUSH(&file->definitions, definition);
}

static void extend_pattern(struct rule_file *file, struct written_place place) {
    const struct bytes line = place.text;
    place.offset = pattern_start(line);
    struct definition *last = last_definition(file);
    if (!last) {
        fail(file, place, "a line that starts with a blank continues a pattern, and none is above");
        return;
    }
    buffer_add(&file->patterns, bytes_from(line, place.offset));
    last->pattern.size += line.size - place.offset;
    last->lines.size = (size_t)(line.data + line.size - last->lines.data);
}

struct rule_file rule_file_read(struct bytes text, const char *path) {
    struct rule_file file = {0};
    VECTOR_RESERVE(&file.patterns, text.size); // so that the patterns never move
    for (size_t number = 1; text.size > 0 && !file.error; number++) {
        const struct written_place place = {.line = number, .text = take_line(&text)};
        if (is_skipped(place.text)) {
            continue;
        }
        if (!is_blank(place.text.data[0])) {
            start_definition(&file, place, path);
        }
        if (!file.error) {
            extend_pattern(&file, place);
        }
    }
    if (!file.error) {
        end_definition(&file);
    }
    return file;
}

void rule_file_free(struct rule_file *file) {
    free(file->definitions.items);
    free(file->patterns.items);
}

struct written_place written_place_of(struct definition_offset at) {
    struct written_place place = {at.definition->line, at.definition->pattern, at.offset};
    for (struct bytes rest = at.definition->lines; rest.size > 0; place.line++) {
        place.text = take_line(&rest);
        if (is_skipped(place.text)) {
            continue;
        }
        place.offset += pattern_start(place.text);
        if (place.offset < place.text.size || rest.size == 0) {
            break;
        }
        place.offset -= place.text.size;
    }
    return place;
}

void rule_file_write(struct buffer *text, const struct definition *definition) {
    buffer_add(text, definition->name);
    const size_t padding = NAME_WIDTH - MIN(definition->name.size, NAME_WIDTH);
    buffer_printf(text, "%*s ", (int)padding, "");
    buffer_add(text, definition->pattern);
    buffer_add_byte(text, '\n');
}
