#include "cli/actions/field_actions.h"

#include "cli/fatal.h"

static void *field_of(struct parsed_options *parsed, const struct given_option *option) {
    return (char *)parsed + option->row->action.offset;
}

void store_flag(struct parsed_options *parsed, const struct given_option *option) {
    bool *flag = field_of(parsed, option);
    *flag = option->row->action.constant;
}

void store_enum(struct parsed_options *parsed, const struct given_option *option) {
    unsigned *value = field_of(parsed, option);
    *value = option->row->action.constant;
}

void store_text(struct parsed_options *parsed, const struct given_option *option) {
    const char **text = field_of(parsed, option);
    *text = option->value;
}

void store_dialect(struct parsed_options *parsed, const struct given_option *option) {
    set_dialect(parsed, (enum dialect)option->row->action.constant);
}

void set_dialect(struct parsed_options *parsed, enum dialect dialect) {
    struct syntax_options *syntax = &parsed->settings.pattern.syntax;
    if (parsed->has_dialect && syntax->dialect != dialect) {
        die("conflicting matchers specified");
    }
    parsed->has_dialect = true;
    syntax->dialect = dialect;
}
