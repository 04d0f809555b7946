#include "cli/actions/result_actions.h"

#include "cli/fatal.h"
#include "cli/values.h"

static const struct choice member_modes[] = {
    {"whole", GOAL_WHOLE},
    {"exact", GOAL_EXACT},
    {"contains", GOAL_CONTAINS},
    {0},
};

bool is_member_mode(const char *word) {
    return find_choice(member_modes, word) != NULL;
}

void set_member(struct parsed_options *parsed, const struct given_option *option) {
    const char *word = option->value ? option->value : "whole";
    const struct choice *mode = find_choice(member_modes, word);
    if (!mode) {
        die("invalid --member mode '%s': use whole, exact or contains", word);
    }
    parsed->settings.search.selection.kind = SEARCH_MEMBER;
    parsed->settings.pattern.goal = (enum goal)mode->value;
    parsed->has_member_mode = option->value != NULL;
}

void set_max_count(struct parsed_options *parsed, const struct given_option *option) {
    int64_t count = 0;
    if (!parse_integer(option->value, &count)) {
        die("invalid max count");
    }
    parsed->settings.search.selection.listing.max_count = count < 0 ? NO_LIMIT : (uint64_t)count;
}

static int64_t context_length(const char *text) {
    int64_t length = 0;
    const bool is_number = parse_integer(text, &length);
    if (!is_number || length < 0) {
        die("%s: invalid context length argument", text);
    }
    return length;
}

void set_after_context(struct parsed_options *parsed, const struct given_option *option) {
    parsed->after = context_length(option->value);
}

void set_before_context(struct parsed_options *parsed, const struct given_option *option) {
    parsed->before = context_length(option->value);
}

void set_context(struct parsed_options *parsed, const struct given_option *option) {
    parsed->context = context_length(option->value);
}

void add_context_digit(struct parsed_options *parsed, const struct given_option *option) {
    const int64_t so_far = option->continues_number ? parsed->context : 0;
    const int digit = option->letter - '0';
    const bool may_overflow = so_far > (INT64_MAX - 9) / 10;
    parsed->context = may_overflow ? INT64_MAX : so_far * 10 + digit;
}

void omit_group_separator(struct parsed_options *parsed, const struct given_option *option) {
    (void)option;
    parsed->settings.search.output.format_options.group_separator = NULL;
}

void set_color(struct parsed_options *parsed, const struct given_option *option) {
    static const struct choice choices[] = {
        {"always", COLOR_ALWAYS}, {"yes", COLOR_ALWAYS},
        {"force", COLOR_ALWAYS},  {"never", COLOR_NEVER},
        {"no", COLOR_NEVER},      {"none", COLOR_NEVER},
        {"auto", COLOR_AUTO},     {"tty", COLOR_AUTO},
        {"if-tty", COLOR_AUTO},   {0},
    };
    const char *word = option->value ? option->value : "auto";
    const struct choice *choice = find_choice_in_any_case(choices, word);
    if (choice) {
        parsed->color = (enum color_choice)choice->value;
    } else {
        // GNU grep answers an unknown word with its help, and status 0.
        parsed->settings.action = ACTION_HELP;
    }
}

void set_format(struct parsed_options *parsed, const struct given_option *option) {
    static const struct choice formats[] = {
        {"text", FORMAT_TEXT},
        {"json", FORMAT_JSON},
        {"github", FORMAT_GITHUB},
        {"sarif", FORMAT_SARIF},
        {0},
    };
    const struct choice *format = find_choice(formats, option->value);
    if (!format) {
        die("invalid --format '%s': use text, json, github or sarif", option->value);
    }
    parsed->format = (enum format_choice)format->value;
}

void warn_of_unix_offsets(struct parsed_options *parsed, const struct given_option *option) {
    (void)option;
    invocation_warn(parsed->settings.invocation, "warning: --unix-byte-offsets (-u) is obsolete");
}
