#include "cli/derived_settings.h"

#include "output/fasta_format.h"
#include "output/github_format.h"
#include "output/grep_format.h"
#include "output/json_format.h"
#include "output/sarif_format.h"
#include "output/sink.h"
#include "search/listing.h"

#include <stdlib.h>
#include <unistd.h>

// --emit prints the automaton of a membership test: --member=contains if that is asked for, and
// else --member=exact.
static void derive_emitted_goal(struct settings *settings) {
    struct selection_options *selection = &settings->search.selection;
    const bool asks_for_contains =
        selection->kind == SEARCH_MEMBER && settings->pattern.goal == GOAL_CONTAINS;
    settings->pattern.goal = asks_for_contains ? GOAL_CONTAINS : GOAL_EXACT;
    selection->kind = SEARCH_MEMBER;
}

static void derive_grok(struct parsed_options *parsed) {
    struct settings *settings = &parsed->settings;
    settings->patterns.grok.is_on |= settings->action == ACTION_EMIT_GROK;
    if (settings->patterns.grok.is_on && !parsed->has_dialect) {
        settings->pattern.syntax.dialect = DIALECT_PERL;
    }
}

static void derive_syntax(struct parsed_options *parsed) {
    struct pattern_options *pattern = &parsed->settings.pattern;
    struct syntax_options *syntax = &pattern->syntax;
    const struct selection_options *selection = &parsed->settings.search.selection;
    if (selection->kind == SEARCH_MEMBER) {
        pattern->terminator = NO_TERMINATOR;
        syntax->multiline = true;
    }
    const bool matches_bytes = selection->reads_fasta || syntax->dialect == DIALECT_GRAIL ||
                               syntax->dialect == DIALECT_PROSITE;
    syntax->encoding = matches_bytes ? ENCODING_BYTES : encoding_of_locale();
    if (selection->reads_fasta && !parsed->has_case_option) {
        syntax->ignore_case = true;
    }
    syntax->strict = parsed->strict;
    syntax->keeps_perl_limits = parsed->settings.is_called_grep;
    syntax->crlf = !parsed->strict && pattern->terminator != '\0' && !selection->reads_fasta;
}

static void derive_bom_handling(struct parsed_options *parsed) {
    struct search_options *search = &parsed->settings.search;
    const bool tests_every_byte =
        parsed->settings.pattern.goal == GOAL_EXACT && !search->selection.reads_fasta;
    search->selection.knows_bom = !parsed->strict;
    search->source.follows_bom = !parsed->strict && !tests_every_byte;
}

static enum listing_kind choose_listing(const struct parsed_options *parsed) {
    if (parsed->quiet) {
        return LIST_NOTHING;
    }
    // Like GNU grep, do no work for output that nobody can see.
    if (parsed->settings.search.selection.kind == SEARCH_MATCHES &&
        parsed->settings.invocation->destination == TO_NULL_DEVICE) {
        return LIST_NOTHING;
    }
    if (parsed->counts_rules) {
        return LIST_RULE_COUNTS;
    }
    if (parsed->names != LIST_RESULTS) {
        return parsed->names;
    }
    return parsed->counts ? LIST_COUNTS : LIST_RESULTS;
}

// stdbuf sets up only stdio, which the output does not go through. Its variable holds L for lines,
// or the size of the buffer. Writing each result as it is found satisfies either.
static bool stdbuf_wants_less_delay(void) {
    const char *mode = getenv("_STDBUF_O");
    if (!mode) {
        return false;
    }
    char *end = NULL;
    const unsigned long long size = strtoull(mode, &end, 10);
    const bool is_size = end > mode && *end == '\0';
    return is_size ? size < SINK_WRITE_SIZE : mode[0] == 'L';
}

// Whether a file's answer can be known before the file has ended.
static bool may_stop_early(const struct selection_options *selection) {
    return selection->kind == SEARCH_MEMBER || selection->listing.max_count != NO_LIMIT ||
           asks_yes_or_no(selection);
}

static void derive_buffering(struct search_options *search, bool to_terminal) {
    if (to_terminal || stdbuf_wants_less_delay()) {
        search->output.flushes_lines = true;
    }
    search->source.is_eager = search->output.flushes_lines || may_stop_early(&search->selection);
}

// -A and -B win over -C, in either order.
static struct context_options choose_context(const struct parsed_options *parsed) {
    const int64_t before = parsed->before == CONTEXT_UNSET ? parsed->context : parsed->before;
    const int64_t after = parsed->after == CONTEXT_UNSET ? parsed->context : parsed->after;
    return (struct context_options){.is_on = before != CONTEXT_UNSET || after != CONTEXT_UNSET,
                                    .before = (uint64_t)MAX(before, 0),
                                    .after = (uint64_t)MAX(after, 0)};
}

static bool wants_colors(enum color_choice choice, bool to_terminal) {
    if (choice != COLOR_AUTO) {
        return choice == COLOR_ALWAYS;
    }
    const char *terminal = getenv("TERM");
    return to_terminal && terminal && strcmp(terminal, "dumb") != 0;
}

static void load_colors(struct settings *settings) {
    struct colors *colors = &settings->search.output.format_options.colors;
    const char *legacy = getenv("GREP_COLOR");
    const bool uses_legacy = colors_init(colors, getenv("GREP_COLORS"), legacy);
    // The rv of GREP_COLORS has an effect only under -v.
    colors->swaps_lines &= settings->search.selection.inverts;
    if (uses_legacy) {
        invocation_warn(settings->invocation,
                        "warning: GREP_COLOR='%s' is deprecated; use GREP_COLORS='mt=%s'", legacy,
                        legacy);
    }
}

static const struct format *choose_format(const struct parsed_options *parsed) {
    switch (parsed->format) {
    case FORMAT_JSON:
        return &json_format;
    case FORMAT_GITHUB:
        return &github_format;
    case FORMAT_SARIF:
        return &sarif_format;
    case FORMAT_TEXT:
        break;
    }
    return parsed->settings.search.selection.reads_fasta ? &fasta_format : &grep_format;
}

// Under a format that can show any bytes, a NUL counts as text. That decides which lines match, so
// it holds even if no line is printed.
static void derive_line_needs(struct selection_options *selection, struct line_needs needs) {
    if (lists_results(selection)) {
        selection->line_needs = needs;
    }
    if (needs.any_bytes && selection->binary != BINARY_AS_TEXT) {
        selection->tells_of_nul = true;
        selection->binary = selection->binary == BINARY_SKIP ? BINARY_SKIP : BINARY_AS_TEXT;
    }
}

static struct failure_options choose_failure_options(const struct parsed_options *parsed,
                                                     bool to_terminal) {
    const struct search_options *search = &parsed->settings.search;
    if (search->selection.kind != SEARCH_MEMBER || !lists_results(&search->selection) ||
        parsed->settings.action != ACTION_SEARCH) {
        return (struct failure_options){0};
    }
    const bool is_for_people =
        parsed->format == FORMAT_TEXT ? to_terminal : format_annotates(parsed->format);
    return (struct failure_options){
        .explains = parsed->why == WHY_FOR_PEOPLE ? is_for_people : parsed->why == WHY_ALWAYS,
        .keeps_going = parsed->keeps_going,
        .counts_utf16 = search->output.format->needs_utf16_columns};
}

static void derive_output(struct parsed_options *parsed) {
    struct settings *settings = &parsed->settings;
    struct search_options *search = &settings->search;
    const bool to_terminal = settings->invocation->destination == TO_TERMINAL;
    search->selection.listing.kind = choose_listing(parsed);
    search->output.format = choose_format(parsed);
    struct format_options *look = &search->output.format_options;
    look->line_numbers |= look->columns;
    look->names_checks = parsed->has_rules && search->selection.kind == SEARCH_MEMBER &&
                         !action_emits(settings->action);
    look->replacement.takes_any_name = settings->patterns.grok.is_on;
    search->selection.failures = choose_failure_options(parsed, to_terminal);
    search->selection.context = choose_context(parsed);
    // Under --forbid, an error in a later file would still change the status.
    search->exits_on_match =
        parsed->quiet && search->selection.kind == SEARCH_MATCHES && !search->forbids;
    derive_buffering(search, to_terminal);

    const bool has_colors = wants_colors(parsed->color, to_terminal);
    if (has_colors) {
        load_colors(settings);
    }
    settings->colors_terminal = has_colors && to_terminal;
    if (searches_lines(&search->selection)) {
        derive_line_needs(&search->selection, search->output.format->line_needs(look));
    }
    if (!search->output.stdin_label) {
        search->output.stdin_label = parsed->format == FORMAT_JSON ? "<stdin>" : "(standard input)";
    }
    // Behind a launcher, there is no telling whether an input is also the output, and would grow
    // for ever.
    search->source.ignores_growth = settings->invocation->is_mpi;
    settings->pattern.with_spans = needs_any_matches(search->selection.line_needs);
}

// Whether a progress line that nobody has asked for may be shown.
static bool welcomes_progress(const struct parsed_options *parsed) {
    if (parsed->quiet || !isatty(STDERR_FILENO)) {
        return false;
    }
    // A progress line would get in the way of someone who is typing the input.
    const bool input_is_typed = settings_read_stdin(&parsed->settings) && isatty(STDIN_FILENO);
    return !input_is_typed;
}

static void derive_messages(struct parsed_options *parsed) {
    struct search_options *search = &parsed->settings.search;
    search->messages.add_name = search->output.format->name_in_message;
    search->hints.are_wanted =
        !parsed->strict && !parsed->quiet && !search->messages.hides_file_errors;
    if (search->messages.progress == PROGRESS_IF_SLOW && !welcomes_progress(parsed)) {
        search->messages.progress = PROGRESS_NEVER;
    }
}

static void derive_rule_handling(struct settings *settings) {
    const struct selection_options *selection = &settings->search.selection;
    struct pattern_options *pattern = &settings->pattern;
    if (selection->listing.kind == LIST_RULE_COUNTS) {
        pattern->naming = NAME_EVERY_RULE;
    } else if (selection->line_needs.rules_of_line && !selection->inverts) {
        pattern->naming = selection->line_needs.every_rule ? NAME_EVERY_RULE : NAME_FIRST_RULE;
    }
    // FASTA and --emit work with the automaton of the whole list.
    if (selection->reads_fasta || action_emits(settings->action)) {
        pattern->splitting = SPLIT_IF_NEEDED;
    } else if (pattern->naming != NAME_NO_RULE || selection->line_needs.rules_of_matches) {
        pattern->splitting = SPLIT_IF_SEVERAL;
    } else {
        pattern->splitting = SPLIT_IF_FASTER;
    }
    settings->tuning.measures_rules = settings->search.messages.shows_stats;
}

// Each step may read what the steps before it have set.
void derive_settings(struct parsed_options *parsed) {
    struct settings *settings = &parsed->settings;
    if (settings->weights.count > 0 && !parsed->settings.invocation->is_mpi) {
        settings->tuning.threads = settings->weights.count;
    }
    if (action_emits(settings->action)) {
        derive_emitted_goal(settings);
    }
    derive_grok(parsed);
    derive_syntax(parsed);
    derive_bom_handling(parsed);
    derive_output(parsed);
    derive_messages(parsed);
    derive_rule_handling(settings);
}
