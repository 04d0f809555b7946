// From the command line to the settings:
//
//   arguments.c         finds each option's row in option_table.c
//   actions/            the row's action writes what the option says into struct parsed_options
//   option_conflicts.c  refuses options that do not go together
//   derived_settings.c  works out what depends on several options, or on the environment
#include "cli/settings_parse.h"

#include "cli/actions/field_actions.h"
#include "cli/actions/speed_actions.h"
#include "cli/arguments.h"
#include "cli/derived_settings.h"
#include "cli/fatal.h"
#include "cli/member_mode_hint.h"
#include "cli/option_conflicts.h"
#include "cli/usage.h"
#include "cli/values.h"

static void set_defaults(struct parsed_options *parsed, struct invocation *invocation) {
    *parsed = (struct parsed_options){.settings.invocation = invocation,
                                      .names = LIST_RESULTS,
                                      .color = COLOR_NEVER,
                                      .before = CONTEXT_UNSET,
                                      .after = CONTEXT_UNSET,
                                      .context = CONTEXT_UNSET};
    struct settings *settings = &parsed->settings;
    settings->pattern.goal = GOAL_CONTAINS;
    settings->pattern.terminator = '\n';
    settings->tuning = default_tuning();

    struct search_options *search = &settings->search;
    search->selection.listing.max_count = NO_LIMIT;
    search->output.format_options.group_separator = "--";

    search->messages.program = program_name();
    search->messages.progress = invocation->is_mpi ? PROGRESS_NEVER : PROGRESS_IF_SLOW;
}

// Under one of GNU grep's names, the program does nothing of its own unless it is asked to.
static void follow_program_name(struct parsed_options *parsed) {
    static const struct choice grep_names[] = {
        {"grep", DIALECT_BASIC},
        {"egrep", DIALECT_EXTENDED},
        {"fgrep", DIALECT_FIXED},
        {0},
    };
    const struct choice *name = find_choice(grep_names, program_name());
    if (!name) {
        return;
    }
    parsed->strict = true;
    parsed->settings.is_called_grep = true;
    parsed->settings.search.messages.progress = PROGRESS_NEVER;
    // egrep is grep -E, and so conflicts with -F. Plain grep leaves the choice open.
    if (name->value != DIALECT_BASIC) {
        set_dialect(parsed, (enum dialect)name->value);
    }
}

static struct operands apply_options(struct parsed_options *parsed, int argc, char **argv) {
    struct arguments arguments;
    arguments_init(&arguments, argc, argv);
    for (struct given_option option; arguments_next(&arguments, &option);) {
        note_restrictions(parsed, &option);
        option.row->action.apply(parsed, &option);
    }
    const struct operands operands = arguments_operands(&arguments);
    arguments_free(&arguments);
    return operands;
}

// The first operand is the pattern, unless an option has given one or none is needed. The other
// operands are files.
static void take_operands(struct settings *settings, struct operands operands) {
    if (patterns_count_sources(&settings->patterns, FOR_MAIN) == 0 &&
        settings->action != ACTION_EMIT_GROK) {
        if (operands.count == 0) {
            die_of_usage(STATUS_TROUBLE);
        }
        patterns_add_text(&settings->patterns, FOR_MAIN, operands.items[0]);
        operands.items++;
        operands.count--;
    }
    settings->search.walk.operands = operands.items;
    settings->search.walk.operand_count = operands.count;
}

// A node may have an older CPU than rank 0.
static void drop_kernel_if_unusable(struct tuning *tuning) {
    if (tuning->kernel && !simd_includes(tuning->simd, tuning->kernel->needs)) {
        tuning->kernel = NULL;
    }
}

void settings_parse(struct settings *settings, struct invocation *invocation) {
    struct parsed_options parsed;
    set_defaults(&parsed, invocation);
    follow_program_name(&parsed);
    const struct operands operands = apply_options(&parsed, invocation->argc, invocation->argv);
    if (invocation->is_repeated) {
        drop_kernel_if_unusable(&parsed.settings.tuning);
    }
    refuse_speed_conflicts(&parsed);
    if (!action_describes_program(parsed.settings.action)) {
        take_operands(&parsed.settings, operands);
        if (parsed.entry_start) {
            patterns_add_text(&parsed.settings.patterns, FOR_ENTRY_START, parsed.entry_start);
        }
        refuse_search_conflicts(&parsed);
        derive_settings(&parsed);
        hint_at_member_mode(&parsed, operands.items[0]);
    }
    *settings = parsed.settings;
}
