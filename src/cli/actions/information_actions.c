#include "cli/actions/information_actions.h"

#include "cli/fatal.h"
#include "cli/values.h"

// --help, --version and --kernel=list win over a description of the pattern, in either order.
static void ask_about_pattern(struct settings *settings, enum action action) {
    if (!action_describes_program(settings->action)) {
        settings->action = action;
    }
}

void ask_for_plan(struct parsed_options *parsed, const struct given_option *option) {
    (void)option;
    ask_about_pattern(&parsed->settings, ACTION_EXPLAIN);
}

void ask_to_emit(struct parsed_options *parsed, const struct given_option *option) {
    static const struct choice formats[] = {
        {"grail", ACTION_EMIT_GRAIL},
        {"dot", ACTION_EMIT_DOT},
        {"grok", ACTION_EMIT_GROK},
        {0},
    };
    const struct choice *format = find_choice(formats, option->value);
    if (!format) {
        die("invalid --emit format '%s': use grail, dot or grok", option->value);
    }
    ask_about_pattern(&parsed->settings, (enum action)format->value);
}

// As in GNU grep, --version wins over --help, in either order.
void ask_for_help(struct parsed_options *parsed, const struct given_option *option) {
    (void)option;
    if (parsed->settings.action != ACTION_VERSION) {
        parsed->settings.action = ACTION_HELP;
    }
}
