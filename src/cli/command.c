#include "cli/command.h"

#include "automata/emit.h"
#include "base/complain.h"
#include "base/stack.h"
#include "cli/checks.h"
#include "cli/explain.h"
#include "cli/fatal.h"
#include "cli/heap.h"
#include "cli/help.h"
#include "cli/pattern_errors.h"
#include "cli/pattern_hints.h"
#include "cli/settings_parse.h"
#include "cli/signals.h"
#include "search/listing.h"
#include "search/ranks/dealing/dealer.h"

#include <errno.h>
#include <locale.h>
#include <stdlib.h>
#include <unistd.h>

// To go on in the C locale for lack of memory would silently change what patterns mean.
static void adopt_locale(int category) {
    errno = 0;
    if (!setlocale(category, "") && errno == ENOMEM) {
        out_of_memory();
    }
}

// Nothing prints a time of day, but libarchive works one out for each file in a zip archive.
// Without TZ, glibc would look at /etc/localtime each time, under a lock that all threads share.
static void set_time_zone(void) {
    if (setenv("TZ", "UTC0", 1) != 0) {
        out_of_memory();
    }
}

void command_set_up(const char *argv0) {
    heap_tune();
    fatal_init(argv0);
    stack_watch_main();
    signals_explain_crashes();
    // Messages are in English, so the other categories would only cost time.
    adopt_locale(LC_CTYPE);
    adopt_locale(LC_COLLATE);
    set_time_zone();
}

// Like GNU grep, do not even open the files when no line can be selected. A ban must still fail on
// a file that cannot be read.
static bool selects_nothing(const struct settings *settings, struct pattern_list patterns) {
    const struct search_options *search = &settings->search;
    const struct syntax_options *syntax = &settings->pattern.syntax;
    const enum listing_kind listing = search->selection.listing.kind;
    const bool prints_anyway = listing == LIST_OTHER_FILES || listing == LIST_RULE_COUNTS ||
                               search->output.format->summary || search->output.format->run_begin;
    if (settings->action != ACTION_SEARCH || search->selection.kind != SEARCH_MATCHES ||
        prints_anyway || search->forbids) {
        return false;
    }
    const bool matches_all = patterns.count == 1 && patterns.items[0].size == 0 &&
                             !syntax->whole_lines && !syntax->whole_words && !has_query(settings);
    const bool selects_no_line = search->selection.inverts ? matches_all : patterns.count == 0;
    return search->selection.listing.max_count == 0 || selects_no_line;
}

// A pattern that names a CR and has a $, such as [^\r]$, may have been written for a $ that does
// not hold before the CR of a CRLF. A hint needs to try that meaning too.
static void compile_without_crlf(struct command *command) {
    struct pattern_options options = command->settings.pattern;
    options.syntax.crlf = false;
    struct compile_report report = {0};
    command->pattern_without_crlf = pattern_compile(command->patterns, &options, &report);
    compile_report_free(&report);
    if (command->pattern_without_crlf) {
        plan_init(&command->plan_without_crlf, command->pattern_without_crlf,
                  &command->settings.tuning);
        command->settings.search.hints.without_crlf = &command->plan_without_crlf;
    }
}

// Whether the patterns may be compiled as several lists.
static bool has_terms(const struct settings *settings) {
    return has_query(settings) || settings->search.output.format_options.names_checks;
}

static void name_rules(struct command *command) {
    struct settings *settings = &command->settings;
    const bool describes_rules =
        settings->action == ACTION_EXPLAIN || settings->search.messages.shows_stats;
    const struct pattern *pattern = command->pattern;
    const bool may_blame_rule =
        pattern->rules && pattern->rule_count > 1 && pattern->backtracker_name;
    if (describes_rules || may_blame_rule || has_terms(settings) ||
        settings->search.output.format->names_every_check ||
        settings->pattern.splitting == SPLIT_IF_SEVERAL) {
        command->rule_names = patterns_rule_names(&settings->patterns);
        settings->search.output.format_options.rule_names = command->rule_names.items;
        settings->search.output.format_options.rule_count = command->patterns.count;
        command->plan.rule_names = may_blame_rule ? command->rule_names.items : NULL;
    }
}

static void prepare_captures(struct command *command) {
    struct settings *settings = &command->settings;
    if (settings->search.selection.line_needs.captures == CAPTURE_NOTHING) {
        return;
    }
    patterns_prepare_captures(&settings->patterns, settings->search.source.normalizes);
    if (settings->pattern.syntax.dialect == DIALECT_PERL) {
        command->plan.capture_patterns = settings->patterns.capture_patterns;
    } else {
        hint_at_lost_fields(settings);
    }
}

static struct pattern_list all_patterns(const struct settings *settings) {
    return (struct pattern_list){settings->patterns.patterns.items,
                                 settings->patterns.patterns.count};
}

// The motifs take the place of the main patterns, whose union is of no use.
static void compile_motifs(struct command *command) {
    const struct settings *settings = &command->settings;
    struct compile_report report = {0};
    command->motifs = motif_set_compile(command->patterns, settings->patterns.names.items,
                                        &settings->pattern, &report);
    act_on_report(settings, &report.syntax);
    compile_report_free(&report);
    command->patterns.count = 0;
}

// Under --multiline, patterns that keep within lines are left to line search, which is faster.
static void choose_multiline_search(struct command *command) {
    struct pattern_options *options = &command->settings.pattern;
    if (options->syntax.multiline && options->terminator != NO_TERMINATOR &&
        patterns_reach_across_lines(command->patterns, options->syntax)) {
        options->terminator = NO_TERMINATOR;
        options->with_spans = true;
        options->needs_only_starts =
            one_match_is_enough(&command->settings.search.selection, false);
    }
}

// All terms share one reading of the file. If one names the bytes of a byte-order mark, it is
// looking for them.
static void leave_bom_to_terms(struct command *command) {
    for (size_t i = 0; i < command->query.list_count; i++) {
        command->settings.search.source.follows_bom &=
            !command->query.lists[i].pattern->names_raw_bytes;
    }
}

static void compile_terms(struct command *command, struct buffer *traits) {
    const struct settings *settings = &command->settings;
    const struct query_compiler compiler = {&command->query, settings, command->rule_names.items,
                                            traits};
    if (!has_terms(settings)) {
        return;
    }
    if (settings->search.selection.kind == SEARCH_MEMBER) {
        checks_compile(&compiler, command->pattern, &command->plan, command->patterns.count);
        leave_bom_to_terms(command);
    } else {
        query_compile(&compiler, &command->plan);
    }
}

static void compile(struct command *command) {
    struct settings *settings = &command->settings;
    const struct search_options *search = &settings->search;
    const struct pattern_list all =
        has_query(settings) ? all_patterns(settings) : command->patterns;
    if (search->selection.reads_fasta && search->selection.kind == SEARCH_MATCHES &&
        settings->action == ACTION_SEARCH) {
        compile_motifs(command);
    }
    choose_multiline_search(command);
    const struct pattern_options options = main_pattern_options(settings);
    struct buffer traits = {0};
    const struct span first = {0, first_check_size(settings, command->patterns.count)};
    command->pattern = compile_patterns(settings, first, &options, &traits);
    plan_init(&command->plan, command->pattern, &settings->tuning);
    command->plan.motifs = command->motifs;
    name_rules(command);
    prepare_captures(command);
    compile_terms(command, &traits);
    if (search->selection.failures.explains) {
        checks_prepare_explanations(settings, &command->plan, command->patterns.count);
    }
    hint_at_patterns(settings, all, buffer_bytes(&traits));
    free(traits.items);
    settings->search.hints.minds_crlf =
        !has_terms(settings) && minds_crlf(settings, command->pattern, all);
    if (search->hints.minds_crlf) {
        compile_without_crlf(command);
    }
}

void command_prepare(struct command *command, struct invocation *invocation) {
    *command = (struct command){.status = STATUS_YES};
    struct settings *settings = &command->settings;
    settings_parse(settings, invocation);
    if (action_describes_program(settings->action)) {
        return;
    }
    command->patterns = patterns_load(&settings->patterns, invocation, &settings->pattern.syntax,
                                      &settings->search);
    if (settings->action == ACTION_EMIT_GROK) {
        return;
    }
    describe_patterns(settings, all_patterns(settings));
    if (selects_nothing(settings, command->patterns)) {
        hint_at_patterns(settings, command->patterns, bytes_of(""));
        command->status = STATUS_NO;
    } else {
        compile(command);
    }
    if (settings->search.source.decompresses) {
        command->name_locale = name_locale_open();
    }
}

static bool write_piece(void *sink, struct bytes piece) {
    sink_write(sink, piece);
    return sink_is_open(sink);
}

static void emit(struct sink *out, struct command *command) {
    struct dfa *dfa = plan_build_dfa(command->plan.pattern->nfa, NULL, INSPECTION_BUDGET);
    if (!dfa) {
        complain(
            program_name(),
            "the DFA is too large to print: the limit is 16 million transitions, or a few seconds of construction");
        command->status = STATUS_TROUBLE;
        return;
    }
    const bool as_dot = command->settings.action == ACTION_EMIT_DOT;
    emit_dfa(dfa, as_dot ? EMIT_DOT : EMIT_GRAIL, (struct emit_writer){write_piece, out});
    dfa_free(dfa);
}

static void search(struct command *command, struct transport *transport) {
    const struct settings *settings = &command->settings;
    signals_tidy_terminal(settings->colors_terminal,
                          settings->search.messages.progress != PROGRESS_NEVER);
    if (!transport) {
        command->status = search_all(&settings->search, &command->plan, NULL);
        return;
    }
    struct coordinator coordinator;
    coordinator_init(&coordinator, transport, &settings->weights);
    if (ranks_are_dealt_files(transport, &settings->search)) {
        command->status = deal_all(&settings->search, &command->plan, &coordinator);
    } else {
        command->status = search_all(&settings->search, &command->plan, &coordinator.delegate);
    }
    coordinator_free(&coordinator);
}

// Carries out an action that searches nothing.
static void describe(struct sink *out, struct command *command, struct transport *transport) {
    const struct settings *settings = &command->settings;
    switch (settings->action) {
    case ACTION_HELP:
        print_help(out, program_name());
        break;
    case ACTION_VERSION:
        print_version(out, settings->tuning.simd);
        break;
    case ACTION_LIST_KERNELS:
        print_kernels(out, settings->tuning.simd);
        break;
    case ACTION_EXPLAIN:
        command->status = print_explanation(out, settings, &command->plan, transport);
        break;
    case ACTION_EMIT_GRAIL:
    case ACTION_EMIT_DOT:
        emit(out, command);
        break;
    case ACTION_EMIT_GROK:
        grok_print(&settings->patterns.grok, out);
        break;
    case ACTION_SEARCH:
        break;
    }
}

void command_run(struct command *command, struct transport *transport) {
    if (command->settings.action == ACTION_SEARCH && command->pattern) {
        search(command, transport);
        return;
    }
    struct sink out = sink_of_descriptor(STDOUT_FILENO);
    describe(&out, command, transport);
    if (!sink_finish(&out, program_name())) {
        command->status = STATUS_TROUBLE;
    }
}

enum exit_status command_finish(struct command *command) {
    if (command->pattern) {
        plan_free(&command->plan);
    }
    if (command->pattern_without_crlf) {
        plan_free(&command->plan_without_crlf);
    }
    query_free(&command->query);
    pattern_free(command->pattern_without_crlf);
    pattern_free(command->pattern);
    motif_set_free(command->motifs);
    rule_names_free(&command->rule_names);
    name_locale_close(command->name_locale);
    settings_free(&command->settings);
    return command->status;
}
