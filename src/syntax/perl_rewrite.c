// The parser gives up on constructs that it does not know. This scan cannot, but all that it needs
// to know is where a $ or a \W has its usual meaning: outside brackets, quotes, comments, verbs and
// callouts.
#include "syntax/perl_rewrite.h"

#include "syntax/lexer.h"

static struct bytes line_end(struct perl_rewrite changes) {
    return bytes_of(changes.has_many_lines ? "(?:$|(?=\\r$))" : "(?:$|(?=\\r\\z))");
}

// Ends a \Q, or a comment of the x flag, that the pattern has left open, whichever newline the
// pattern has chosen. If nothing is open, this text matches the empty string.
static const struct bytes closing = BYTES_LITERAL("\\E(?#\0\r\n(?#)");

static bool has_at(struct bytes pattern, size_t at, const char *text) {
    return bytes_start_with(bytes_from(pattern, at), bytes_of(text));
}

static bool is_one_of(struct bytes pattern, size_t at, const char *choices) {
    return at < pattern.size && pattern.data[at] != '\0' && strchr(choices, pattern.data[at]);
}

// The offset past the next place where the text stands, or the pattern's size.
static size_t skip_past(struct bytes pattern, size_t at, const char *text) {
    while (at < pattern.size && !has_at(pattern, at, text)) {
        at++;
    }
    return MIN(at + strlen(text), pattern.size);
}

// No byte of a multibyte character has a meaning of its own, so each can pass for a character.
static size_t skip_token(struct bytes pattern, struct token token) {
    if (token.kind == TOKEN_QUOTE) {
        return skip_past(pattern, token.end, "\\E");
    }
    return token.kind == TOKEN_CHARACTER ? token.end + 1 : token.end;
}

static size_t skip_empty_quotes(struct bytes pattern, size_t at) {
    while (has_at(pattern, at, "\\E") || has_at(pattern, at, "\\Q\\E")) {
        at = skip_past(pattern, at, "\\E");
    }
    return at;
}

static size_t skip_optional(struct bytes pattern, size_t at, const char *text) {
    return has_at(pattern, at, text) ? at + strlen(text) : at;
}

// `at` is past the opening bracket. A closing bracket that comes first is a character.
static size_t skip_bracket(struct bytes pattern, size_t at) {
    at = skip_empty_quotes(pattern, at);
    at = skip_empty_quotes(pattern, skip_optional(pattern, at, "^"));
    struct token token = lex_perl_bracket(pattern, skip_optional(pattern, at, "]"));
    while (token.kind != TOKEN_CLOSE && token.kind != TOKEN_END) {
        token = lex_perl_bracket(pattern, skip_token(pattern, token));
    }
    return token.end;
}

// `at` is at the string's first delimiter. A doubled delimiter is a part of the string.
static size_t skip_callout_string(struct bytes pattern, size_t at) {
    const char delimiter[] = {(char)(pattern.data[at] == '{' ? '}' : pattern.data[at]), '\0'};
    do {
        at = skip_past(pattern, at + 1, delimiter);
    } while (has_at(pattern, at, delimiter));
    return at;
}

// A verb such as (*MARK:name) is in capitals. A group such as (*atomic:...) is not.
static bool starts_verb(struct bytes pattern, size_t at) {
    return has_at(pattern, at, "(*") && is_one_of(pattern, at + 2, ":ABCDEFGHIJKLMNOPQRSTUVWXYZ");
}

static size_t skip_item(struct bytes pattern, struct token token) {
    if (token.kind == TOKEN_BRACKET) {
        return skip_bracket(pattern, token.end);
    }
    if (starts_verb(pattern, token.start)) {
        return skip_past(pattern, token.end, ")");
    }
    if (has_at(pattern, token.start, "(?C") && is_one_of(pattern, token.start + 3, "`'\"^%#${")) {
        return skip_callout_string(pattern, token.start + 3);
    }
    return skip_token(pattern, token);
}

// Whether a verb such as (*UTF) starts here, which sets an option and must stay at the pattern's
// start.
static bool starts_setting(struct bytes pattern, size_t at) {
    static const char *const actions[] = {"(*ACCEPT", "(*COMMIT", "(*F",    "(*MARK",
                                          "(*:",      "(*PRUNE",  "(*SKIP", "(*THEN"};
    for (size_t i = 0; i < COUNT_OF(actions); i++) {
        if (has_at(pattern, at, actions[i])) {
            return false;
        }
    }
    return starts_verb(pattern, at);
}

static void add_item(struct buffer *text, struct bytes item, enum token_kind kind,
                     struct perl_rewrite changes) {
    if (kind == TOKEN_DOLLAR && changes.allows_crlf) {
        buffer_add(text, line_end(changes));
    } else if (kind == TOKEN_CLASS && changes.brackets_classes && is_one_of(item, 1, "WDS")) {
        buffer_printf(text, "[\\%c]", item.data[1]);
    } else {
        buffer_add(text, item);
    }
}

void perl_rewrite(struct buffer *text, struct bytes pattern, struct perl_rewrite changes) {
    size_t at = 0;
    while (starts_setting(pattern, at)) {
        at = skip_past(pattern, at, ")");
    }
    buffer_add(text, bytes_slice(pattern, 0, at));
    if (changes.whole_lines) {
        buffer_add(text, bytes_of("^(?:"));
    }
    while (at < pattern.size) {
        const struct token token = lex_perl(pattern, at);
        const size_t end = skip_item(pattern, token);
        add_item(text, bytes_slice(pattern, at, end), token.kind, changes);
        at = end;
    }
    if (changes.whole_lines) {
        buffer_add(text, closing);
        buffer_add_byte(text, ')');
        buffer_add(text, line_end(changes));
    }
}
