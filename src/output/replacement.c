#include "output/replacement.h"

enum part_kind {
    PART_TEXT,
    PART_NUMBERED_GROUP,
    PART_NAMED_GROUP
};

struct part {
    enum part_kind kind;
    struct bytes text; // the text itself, or the group's number or name
    uint32_t number;
};

// The length of the run of letters, digits and underscores that starts the text.
static size_t word_size(struct bytes text) {
    size_t size = 0;
    while (size < text.size && (is_ascii_alphanumeric(text.data[size]) || text.data[size] == '_')) {
        size++;
    }
    return size;
}

static struct part group_called(struct bytes name) {
    uint64_t number = 0;
    for (size_t at = 0; at < name.size; at++) {
        if (name.data[at] < '0' || name.data[at] > '9') {
            return (struct part){PART_NAMED_GROUP, name, 0};
        }
        number = MIN(number * 10 + (uint64_t)(name.data[at] - '0'), UINT32_MAX);
    }
    return (struct part){PART_NUMBERED_GROUP, name, (uint32_t)number};
}

// The name between the braces that start the text. It is empty if there is none.
static struct bytes name_in_braces(const struct replacement *replacement, struct bytes text) {
    const size_t end = bytes_find(text, 0, '}');
    if (!bytes_start_with(text, bytes_of("{")) || end == text.size) {
        return bytes_of("");
    }
    const struct bytes name = bytes_slice(text, 1, end);
    return replacement->takes_any_name || word_size(name) == name.size ? name : bytes_of("");
}

// Takes the first part off what is left of a replacement's text, which must not be empty.
static struct part take_part(const struct replacement *replacement, struct bytes *rest) {
    const struct bytes text = *rest;
    const size_t dollar = bytes_find(text, 0, '$');
    if (dollar > 0) {
        *rest = bytes_from(text, dollar);
        return (struct part){PART_TEXT, bytes_slice(text, 0, dollar), 0};
    }
    const struct bytes after = bytes_from(text, 1);
    const struct bytes braced = name_in_braces(replacement, after);
    if (braced.size > 0) {
        *rest = bytes_from(after, braced.size + strlen("{}"));
        return group_called(braced);
    }
    const size_t name_size = word_size(after);
    if (name_size > 0) {
        *rest = bytes_from(after, name_size);
        return group_called(bytes_slice(after, 0, name_size));
    }
    *rest = bytes_from(after, bytes_start_with(after, bytes_of("$")) ? 1 : 0);
    return (struct part){PART_TEXT, bytes_of("$"), 0};
}

static bool is_whole_match(struct part part) {
    return part.kind == PART_NUMBERED_GROUP && part.number == 0;
}

static struct bytes text_of(struct part part, struct bytes match, struct captures captures) {
    if (part.kind == PART_TEXT) {
        return part.text;
    }
    if (is_whole_match(part)) {
        return match;
    }
    for (size_t i = 0; i < captures.count; i++) {
        const struct captured_group *group = &captures.items[i];
        const bool is_meant = part.kind == PART_NUMBERED_GROUP
                                  ? group->number == part.number
                                  : bytes_equal(group->name, part.text);
        if (is_meant) {
            return group->text;
        }
    }
    return bytes_of("");
}

void replacement_write(const struct replacement *replacement, struct bytes match,
                       struct captures captures, struct sink *sink) {
    for (struct bytes rest = bytes_of(replacement->text); rest.size > 0;) {
        sink_write(sink, text_of(take_part(replacement, &rest), match, captures));
    }
}

struct buffer replacement_text(const struct replacement *replacement, struct bytes match,
                               struct captures captures) {
    struct sink sink = {0};
    sink_reset_in_memory(&sink, SIZE_MAX / 2);
    replacement_write(replacement, match, captures, &sink);
    return sink.buffer;
}

bool replacement_ends_with(const struct replacement *replacement, struct bytes match,
                           struct captures captures, uint8_t byte) {
    bool ends_so = false;
    for (struct bytes rest = bytes_of(replacement->text); rest.size > 0;) {
        const struct bytes text = text_of(take_part(replacement, &rest), match, captures);
        ends_so = text.size > 0 ? text.data[text.size - 1] == byte : ends_so;
    }
    return ends_so;
}

enum wanted_captures replacement_wants(const struct replacement *replacement) {
    enum wanted_captures wanted = CAPTURE_NOTHING;
    for (struct bytes rest = bytes_of(replacement->text ? replacement->text : ""); rest.size > 0;) {
        const struct part part = take_part(replacement, &rest);
        if (part.kind == PART_NUMBERED_GROUP && !is_whole_match(part)) {
            return CAPTURE_ALL_GROUPS;
        }
        wanted = part.kind == PART_NAMED_GROUP ? CAPTURE_NAMED_GROUPS : wanted;
    }
    return wanted;
}
