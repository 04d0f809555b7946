#include "cli/actions/pattern_actions.h"

#include "cli/actions/field_actions.h"
#include "cli/fatal.h"
#include "cli/values.h"

void add_pattern_text(struct parsed_options *parsed, const struct given_option *option) {
    patterns_add_text(&parsed->settings.patterns, FOR_MAIN, option->value);
}

void add_pattern_file(struct parsed_options *parsed, const struct given_option *option) {
    patterns_add_file(&parsed->settings.patterns, FOR_MAIN, option->value);
}

void add_rule_file(struct parsed_options *parsed, const struct given_option *option) {
    patterns_add_rules(&parsed->settings.patterns, option->value);
    parsed->has_rules = true;
}

void add_grok_file(struct parsed_options *parsed, const struct given_option *option) {
    grok_add_file(&parsed->settings.patterns.grok, option->value, false);
}

void add_automaton_file(struct parsed_options *parsed, const struct given_option *option) {
    set_dialect(parsed, DIALECT_GRAIL);
    patterns_add_file(&parsed->settings.patterns, FOR_MAIN, option->value);
    parsed->automata++;
}

void add_required_text(struct parsed_options *parsed, const struct given_option *option) {
    patterns_add_text(&parsed->settings.patterns, FOR_AND, option->value);
}

void add_excluded_text(struct parsed_options *parsed, const struct given_option *option) {
    patterns_add_text(&parsed->settings.patterns, FOR_AND_NOT, option->value);
}

void add_excluded_file(struct parsed_options *parsed, const struct given_option *option) {
    patterns_add_file(&parsed->settings.patterns, FOR_AND_NOT, option->value);
}

void set_matcher(struct parsed_options *parsed, const struct given_option *option) {
    static const struct choice matchers[] = {
        {"grep", DIALECT_BASIC},
        {"egrep", DIALECT_EXTENDED},
        {"fgrep", DIALECT_FIXED},
        {"perl", DIALECT_PERL},
        {0},
    };
    const struct choice *matcher = find_choice(matchers, option->value);
    if (!matcher) {
        die("invalid matcher %s", option->value);
    }
    set_dialect(parsed, (enum dialect)matcher->value);
}

void ignore_case(struct parsed_options *parsed, const struct given_option *option) {
    (void)option;
    parsed->settings.pattern.syntax.ignore_case = true;
    parsed->has_case_option = true;
}

void respect_case(struct parsed_options *parsed, const struct given_option *option) {
    (void)option;
    parsed->settings.pattern.syntax.ignore_case = false;
    parsed->has_case_option = true;
}
