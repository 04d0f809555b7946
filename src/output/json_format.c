#include "output/json_format.h"

#include "output/explanation.h"
#include "output/json.h"

#include <inttypes.h>
#include <stdlib.h>

// A line of 40 bytes with two matches becomes about 350.
#define GROWTH_OF_LINES 12

static struct line_needs line_needs(const struct format_options *options) {
    const bool replaces_numbered = replacement_wants(&options->replacement) == CAPTURE_ALL_GROUPS;
    return (struct line_needs){.numbers = true,
                               .matches_of_selected_lines = true,
                               .matches_of_context_lines = true,
                               .empty_matches = true,
                               .captures =
                                   replaces_numbered ? CAPTURE_ALL_GROUPS : CAPTURE_NAMED_GROUPS,
                               .all_text_at_once = true,
                               .rules_of_line = true,
                               .every_rule = true,
                               .joining = JOIN_NEIGHBOURS,
                               .any_bytes = true,
                               .growth = GROWTH_OF_LINES};
}

// Opens a message about a file, and writes its first field.
static inline void begin_message(const struct results *results, const char *type) {
    json_put(results->sink, "{\"type\":\"");
    json_put(results->sink, type);
    json_put(results->sink, "\",\"data\":{\"path\":");
    json_put_data(results->sink, results->file_name, false);
}

static void end_message(const struct results *results) {
    json_put(results->sink, "}}\n");
}

// Each add_ function adds fields to an object that has some.

static inline void add_data(struct sink *sink, const char *key, struct bytes text) {
    json_add_key(sink, key);
    json_put_data(sink, text, false);
}

static void add_replacement(const struct results *results, struct bytes match,
                            struct captures captures) {
    const struct buffer replaced =
        replacement_text(&results->options->replacement, match, captures);
    add_data(results->sink, "replacement", buffer_bytes(&replaced));
    free(replaced.items);
}

static void add_captures(struct sink *sink, struct captures captures) {
    bool is_first = true;
    json_put(sink, ",\"captures\":{");
    for (size_t i = 0; i < captures.count; i++) {
        if (captures.items[i].name.size > 0) {
            json_put(sink, is_first ? "" : ",");
            json_put_string(sink, captures.items[i].name);
            json_put(sink, ":");
            json_put_string(sink, captures.items[i].text);
            is_first = false;
        }
    }
    json_put(sink, "}");
}

static void add_rules(const struct results *results, struct u32_view rules) {
    json_put(results->sink, ",\"rules\":[");
    for (size_t i = 0; i < rules.count; i++) {
        if (i > 0) {
            json_put(results->sink, ",");
        }
        json_put_string(results->sink, results->options->rule_names[rules.items[i]]);
    }
    json_put(results->sink, "]");
}

static void print_submatch(const struct results *results, const struct line_result *line,
                           struct span match) {
    struct sink *sink = results->sink;
    const struct bytes text = bytes_slice(line->text, match.start, match.end);
    json_put(sink, "{\"match\":");
    json_put_data(sink, text, line->is_ascii);
    if (results->options->replacement.text) {
        add_replacement(results, text, line->captures);
    }
    json_add_number(sink, "start", match.start);
    json_add_number(sink, "end", match.end);
    add_captures(sink, line->captures);
    json_put(sink, "}");
}

// A portion that is not a line's first follows one that had a match.
static void print_line(const struct results *results, const struct line_result *line) {
    struct sink *sink = results->sink;
    if (line->starts_line) {
        const size_t size = line->lacks_terminator ? line->text.size - 1 : line->text.size;
        begin_message(results, line->is_selected ? "match" : "context");
        json_add_key(sink, "lines");
        json_put_data(sink, bytes_slice(line->text, 0, size), line->is_ascii);
        json_add_number(sink, "line_number", line->number);
        json_add_number(sink, "absolute_offset", line->offset);
        json_put(sink, ",\"submatches\":[");
    }
    for (size_t i = 0; i < line->match_count; i++) {
        if (i > 0 || !line->starts_line) {
            json_put(sink, ",");
        }
        print_submatch(results, line, line->matches[i]);
    }
    if (line->ends_line) {
        json_put(sink, "]");
        if (line->is_selected) {
            add_rules(results, line->rules);
        }
        end_message(results);
    }
}

// The numbers of the lines show where a group ends.
static void print_group_break(const struct results *results) {
    (void)results;
}

static void print_duration(struct sink *sink, double seconds) {
    const uint64_t nanoseconds = (uint64_t)(seconds * 1e9);
    const uint64_t whole = nanoseconds / 1000000000;
    const uint64_t rest = nanoseconds % 1000000000;
    sink_printf(sink,
                "{\"secs\":%" PRIu64 ",\"nanos\":%" PRIu64 ",\"human\":\"%" PRIu64 ".%06" PRIu64
                "s\"}",
                whole, rest, whole, rest / 1000);
}

static void add_counts(struct sink *sink, const struct search_counts *counts) {
    json_put(sink, ",\"stats\":{\"elapsed\":");
    print_duration(sink, counts->seconds);
    json_add_number(sink, "searches", counts->files);
    json_add_number(sink, "searches_with_match", counts->selected_files);
    json_add_number(sink, "bytes_searched", counts->bytes_searched);
    json_add_number(sink, "bytes_printed", counts->bytes_printed);
    json_add_number(sink, "matched_lines", counts->selected_lines);
    json_add_number(sink, "matches", counts->matches);
    json_put(sink, "}");
}

static void print_file_begin(const struct results *results) {
    begin_message(results, "begin");
    end_message(results);
}

static void print_file_end(const struct results *results, const struct file_end_result *end) {
    begin_message(results, "end");
    json_add_key(results->sink, "binary_offset");
    if (end->has_nul) {
        json_put_number(results->sink, end->first_nul);
    } else {
        json_put(results->sink, "null");
    }
    add_counts(results->sink, &end->counts);
    end_message(results);
}

static void print_summary(const struct results *results, const struct search_counts *counts,
                          double seconds) {
    json_put(results->sink, "{\"type\":\"summary\",\"data\":{\"elapsed_total\":");
    print_duration(results->sink, seconds);
    add_counts(results->sink, counts);
    end_message(results);
}

static void print_hit(const struct results *results, const struct hit_result *hit) {
    struct sink *sink = results->sink;
    begin_message(results, "hit");
    add_data(sink, "record", hit->record_id);
    json_add_key(sink, "rule");
    json_put_string(sink, hit->motif_name);
    json_add_number(sink, "start", hit->start + 1);
    json_add_number(sink, "end", hit->start + hit->residues.size);
    add_data(sink, "match", hit->residues);
    end_message(results);
}

static void print_listed_record(const struct results *results, struct bytes record_id) {
    begin_message(results, "record");
    add_data(results->sink, "record", record_id);
    end_message(results);
}

static void add_words(struct sink *sink, const char *key, const struct verdict_result *verdict,
                      void (*spell)(struct buffer *out, const struct verdict_result *verdict)) {
    struct buffer words = {0};
    spell(&words, verdict);
    json_add_key(sink, key);
    json_put_string(sink, buffer_bytes(&words));
    free(words.items);
}

static void add_explanation(struct sink *sink, const struct verdict_result *verdict) {
    const struct explanation *why = verdict->why;
    add_words(sink, "why", verdict, spell_reason);
    if (why->kind != FAILS_AT_PLACE) {
        return;
    }
    add_words(sink, "found", verdict, spell_found);
    add_words(sink, "expected", verdict, spell_expected);
    json_put(sink, ",\"definitions\":[");
    for (size_t i = 0; i < why->definition_count; i++) {
        json_put(sink, i > 0 ? "," : "");
        json_put_string(sink, why->definitions[i]);
    }
    json_put(sink, "]");
    if (words_for_cause(why->cause)) {
        json_add_key(sink, "cause");
        json_put_string(sink, bytes_of(words_for_cause(why->cause)));
    }
}

static void print_verdict(const struct results *results, const struct verdict_result *verdict) {
    struct sink *sink = results->sink;
    begin_message(results, "member");
    if (verdict->record_id) {
        add_data(sink, "record", *verdict->record_id);
    }
    json_add_key(sink, "member");
    json_put(sink, verdict->is_member ? "true" : "false");
    if (verdict->position.line > 0) {
        json_add_number(sink, "line_number", verdict->position.line);
        json_add_number(sink, "column", verdict->position.column);
    }
    if (!verdict->is_member && results->options->names_checks) {
        json_add_key(sink, "rule");
        json_put_string(sink, results->options->rule_names[verdict->check]);
    }
    if (verdict->why) {
        add_explanation(sink, verdict);
    }
    end_message(results);
}

const struct format json_format = {.line_needs = line_needs,
                                   .line = print_line,
                                   .group_break = print_group_break,
                                   .file_begin = print_file_begin,
                                   .file_end = print_file_end,
                                   .summary = print_summary,
                                   .hit = print_hit,
                                   .listed_record = print_listed_record,
                                   .verdict = print_verdict};
