#include "input/gitignore/config_syntax.h"

#include "base/utf8.h"
#include "input/gitignore/ascii_case.h"

#include <stdlib.h>

void config_parser_init(struct config_parser *parser, struct bytes text) {
    *parser = (struct config_parser){.text = text, .offset = utf8_bom_size(text)};
}

void config_parser_free(struct config_parser *parser) {
    free(parser->name.items);
    free(parser->value.items);
}

// CR LF is one newline, and the end of the text reads as newlines.
static uint8_t take_byte(struct config_parser *parser) {
    if (parser->offset == parser->text.size) {
        return '\n';
    }
    if (bytes_start_with(bytes_from(parser->text, parser->offset), bytes_of("\r\n"))) {
        parser->offset++;
    }
    return parser->text.data[parser->offset++];
}

static bool is_blank(uint8_t byte) {
    return byte == ' ' || byte == '\t' || byte == '\r';
}

static bool starts_comment(uint8_t byte) {
    return byte == '#' || byte == ';';
}

static bool is_name_byte(uint8_t byte) {
    return is_ascii_alphanumeric(byte) || byte == '-';
}

// Returns the first byte that is not blank, beginning with one that has been taken.
static uint8_t skip_blanks(struct config_parser *parser, uint8_t byte) {
    while (is_blank(byte)) {
        byte = take_byte(parser);
    }
    return byte;
}

static void skip_line(struct config_parser *parser) {
    while (take_byte(parser) != '\n') {
    }
}

// Takes a subsection after its first quote.
static bool take_subsection(struct config_parser *parser) {
    for (uint8_t byte = take_byte(parser); byte != '"'; byte = take_byte(parser)) {
        if (byte == '\\') {
            byte = take_byte(parser);
        }
        if (byte == '\n') {
            return false;
        }
        buffer_add_byte(&parser->name, byte);
    }
    return true;
}

// Takes a section's heading after its `[`.
static bool take_heading(struct config_parser *parser) {
    parser->name.count = 0;
    uint8_t byte = take_byte(parser);
    for (; is_name_byte(byte) || byte == '.'; byte = take_byte(parser)) {
        buffer_add_byte(&parser->name, ascii_lower(byte));
    }
    if (is_blank(byte)) {
        buffer_add_byte(&parser->name, '.');
        if (skip_blanks(parser, byte) != '"') {
            return false;
        }
        if (!take_subsection(parser)) {
            return false;
        }
        byte = take_byte(parser);
    }
    buffer_add_byte(&parser->name, '.');
    parser->section_size = parser->name.count;
    return byte == ']' && parser->section_size > 1;
}

// Takes what follows a backslash in a value.
static bool take_escape(struct config_parser *parser) {
    const uint8_t byte = take_byte(parser);
    switch (byte) {
    case '\n':
        return true;
    case 'b':
        buffer_add_byte(&parser->value, '\b');
        return true;
    case 'n':
        buffer_add_byte(&parser->value, '\n');
        return true;
    case 't':
        buffer_add_byte(&parser->value, '\t');
        return true;
    default:
        buffer_add_byte(&parser->value, byte);
        return byte == '\\' || byte == '"';
    }
}

// Takes the rest of a line after its `=`.
static bool take_value(struct config_parser *parser) {
    struct buffer *value = &parser->value;
    value->count = 0;
    size_t size = 0; // without the blanks at the end that are not quoted
    bool is_quoted = false;
    for (uint8_t byte = take_byte(parser); byte != '\n'; byte = take_byte(parser)) {
        if (!is_quoted && starts_comment(byte)) {
            skip_line(parser);
            break;
        }
        if (!is_quoted && is_blank(byte)) {
            if (value->count > 0) {
                buffer_add_byte(value, byte);
            }
            continue;
        }
        if (byte == '"') {
            is_quoted = !is_quoted;
        } else if (byte != '\\') {
            buffer_add_byte(value, byte);
        } else if (!take_escape(parser)) {
            return false;
        }
        size = value->count;
    }
    value->count = size;
    return !is_quoted;
}

// Takes a variable whose first byte has been taken.
static bool take_variable(struct config_parser *parser, uint8_t byte,
                          struct config_variable *variable) {
    parser->name.count = parser->section_size;
    for (; is_name_byte(byte); byte = take_byte(parser)) {
        buffer_add_byte(&parser->name, ascii_lower(byte));
    }
    *variable = (struct config_variable){.name = buffer_string(&parser->name)};
    byte = skip_blanks(parser, byte);
    if (byte == '\n') {
        return true;
    }
    if (byte != '=') {
        return false;
    }
    if (!take_value(parser)) {
        return false;
    }
    variable->value = buffer_string(&parser->value);
    return true;
}

enum flow config_parser_next(struct config_parser *parser, struct config_variable *variable) {
    while (parser->offset < parser->text.size) {
        const uint8_t byte = take_byte(parser);
        if (is_ascii_letter(byte)) {
            return take_variable(parser, byte, variable) ? FLOW_GO_ON : FLOW_FAIL;
        }
        if (starts_comment(byte)) {
            skip_line(parser);
        } else if (byte == '[') {
            if (!take_heading(parser)) {
                return FLOW_FAIL;
            }
        } else if (byte != '\n' && !is_blank(byte)) {
            return FLOW_FAIL;
        }
    }
    return FLOW_STOP;
}

size_t config_parser_line(const struct config_parser *parser) {
    size_t line = 1;
    for (size_t at = 0; at + 1 < parser->offset; at++) {
        if (parser->text.data[at] == '\n') {
            line++;
        }
    }
    return line;
}

bool config_parse_boolean(const char *value, bool *flag) {
    static const struct {
        const char *word;
        bool meaning;
    } words[] = {{"true", true}, {"yes", true},  {"on", true}, {"false", false},
                 {"no", false},  {"off", false}, {"", false}};
    if (!value) {
        *flag = true;
        return true;
    }
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        if (equals_in_any_case(value, words[i].word)) {
            *flag = words[i].meaning;
            return true;
        }
    }
    char *end = NULL;
    const long number = strtol(value, &end, 0);
    const bool has_unit = end > value && strlen(end) == 1 && strchr("kKmMgG", *end);
    if (*end && !has_unit) {
        return false;
    }
    *flag = number != 0;
    return true;
}
