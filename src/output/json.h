// Writes the values of JSON. Whatever bytes they are given, they write valid JSON in UTF-8.
#ifndef PDGREP_OUTPUT_JSON_H
#define PDGREP_OUTPUT_JSON_H

#include "output/sink.h"

// Writes JSON's own punctuation and keys, as they are.
static inline void json_put(struct sink *sink, const char *syntax) {
    sink_write(sink, bytes_of(syntax));
}

void json_put_number(struct sink *sink, uint64_t number);

// Writes a string. A byte that is not valid in UTF-8 becomes U+FFFD.
void json_put_string(struct sink *sink, struct bytes text);
// As json_put_string, but without the quotes, for a string that is written in parts.
void json_put_characters(struct sink *sink, struct bytes text);

// Each json_add_ function adds a field to an object that has some.

static inline void json_add_key(struct sink *sink, const char *key) {
    json_put(sink, ",\"");
    json_put(sink, key);
    json_put(sink, "\":");
}

static inline void json_add_number(struct sink *sink, const char *key, uint64_t number) {
    json_add_key(sink, key);
    json_put_number(sink, number);
}

// Writes {"text":"..."}, or if the text is not valid UTF-8, {"bytes":"..."} in base64.
// For `is_ascii`, false is always safe.
void json_put_data(struct sink *sink, struct bytes text, bool is_ascii);

#endif
