#include "cli/option_conflicts.h"

#include "cli/actions/speed_actions.h"
#include "cli/fatal.h"

// The message has the option's letter if the user wrote that, and else its first long name.
static _Noreturn void refuse_option(const struct given_option *option, const char *reason) {
    if (option->letter == NO_LETTER) {
        die("--%s %s", option->row->name, reason);
    }
    die("-%c %s", option->letter, reason);
}

void note_restrictions(struct parsed_options *parsed, const struct given_option *option) {
    // By task: the flags that let in an option with LINES_ONLY.
    static const unsigned exceptions[TASK_COUNT] = {[TASK_MEMBER] = MEMBER_TOO,
                                                    [TASK_KEEP_GOING] = MEMBER_TOO | FAILURES_TOO,
                                                    [TASK_FASTA] = RECORDS_TOO,
                                                    [TASK_FASTA_MEMBER] = RECORDS_TOO | MEMBER_TOO};
    const unsigned flags = option->row->flags;
    for (size_t task = 0; task < TASK_COUNT; task++) {
        const bool suits = !(flags & LINES_ONLY) || flags & exceptions[task];
        if (!suits && !parsed->unsuited[task].row) {
            parsed->unsuited[task] = *option;
        }
    }
    if (flags & ADDS_TERM && !parsed->first_term.row) {
        parsed->first_term = *option;
    }
    if (parsed->settings.invocation->is_mpi && (flags & ONE_PROCESS)) {
        refuse_option(option, "cannot be distributed among ranks: use pdgrep");
    }
}

// Outside pdgrep-mpi, each weight is for one thread. Zero threads means that -j was not given.
static void check_weight_count(size_t weights, size_t threads) {
    if (threads > 0 && weights != threads) {
        die("--weights has %zu capacities, for %zu threads", weights, threads);
    }
    if (weights > MOST_THREADS) {
        die("--weights has %zu capacities, for %d threads", weights, MOST_THREADS);
    }
}

void refuse_speed_conflicts(const struct parsed_options *parsed) {
    const struct settings *settings = &parsed->settings;
    const struct tuning *tuning = &settings->tuning;
    if (settings->spares_core && !parsed->settings.invocation->is_mpi) {
        die("--spare-core is for pdgrep-mpi; here, use -j");
    }
    if (settings->weights.count > 0 && !parsed->settings.invocation->is_mpi) {
        check_weight_count(settings->weights.count, tuning->threads);
    }
    if (tuning->kernel && !simd_includes(tuning->simd, tuning->kernel->needs)) {
        die("the kernel '%s' needs %s, which this CPU lacks or --simd rules out",
            tuning->kernel->name, simd_name(tuning->kernel->needs));
    }
}

static void refuse_unsuited(const struct parsed_options *parsed, enum task task,
                            const char *reason) {
    if (parsed->unsuited[task].row) {
        refuse_option(&parsed->unsuited[task], reason);
    }
}

static void refuse_line_options(const struct parsed_options *parsed) {
    const struct search_options *search = &parsed->settings.search;
    const bool emits = action_emits(parsed->settings.action);
    const bool is_member = search->selection.kind == SEARCH_MEMBER && !emits;
    if (search->selection.reads_fasta) {
        refuse_unsuited(parsed, is_member ? TASK_FASTA_MEMBER : TASK_FASTA,
                        "has no meaning with --fasta");
    } else if (emits) {
        refuse_unsuited(parsed, TASK_EMIT, "has no meaning with --emit");
    } else if (is_member) {
        refuse_unsuited(parsed, TASK_KEEP_GOING, "has no meaning with --member");
        if (!parsed->keeps_going) {
            refuse_unsuited(parsed, TASK_MEMBER,
                            "has no meaning with --member, unless --keep-going is given");
        }
    }
    if (is_member && search->forbids) {
        die("--forbid has no meaning with --member");
    }
}

static void refuse_failure_conflicts(const struct parsed_options *parsed) {
    const struct settings *settings = &parsed->settings;
    const struct selection_options *selection = &settings->search.selection;
    if (!parsed->keeps_going && parsed->why != WHY_ALWAYS) {
        return;
    }
    const char *option = parsed->keeps_going ? "--keep-going" : "--why";
    if (action_emits(settings->action)) {
        die("%s has no meaning with --emit", option);
    }
    if (selection->kind != SEARCH_MEMBER) {
        die("%s needs --member", option);
    }
    if (parsed->keeps_going && selection->reads_fasta) {
        die("--keep-going has no meaning with --fasta, where each record has a verdict anyway");
    }
    if (parsed->keeps_going && settings->pattern.goal == GOAL_CONTAINS) {
        die("--keep-going has no meaning with --member=contains, where no line fails");
    }
}

// The option that asks for %{NAME}, or NULL.
static const char *grok_option(const struct parsed_options *parsed) {
    const struct grok *grok = &parsed->settings.patterns.grok;
    if (parsed->has_rules) {
        return "--rules";
    }
    if (grok->is_on) {
        return grok->files.count > 0 ? "--grok-file" : "--grok";
    }
    return parsed->settings.action == ACTION_EMIT_GROK ? "--emit=grok" : NULL;
}

static void refuse_grok_conflicts(const struct parsed_options *parsed) {
    static const char *const without_grok[] = {[DIALECT_BASIC] = "-G",
                                               [DIALECT_FIXED] = "-F",
                                               [DIALECT_PROSITE] = "--prosite",
                                               [DIALECT_GRAIL] = "--dfa"};
    const char *option = grok_option(parsed);
    const char *syntax = without_grok[parsed->settings.pattern.syntax.dialect];
    if (option && parsed->has_dialect && syntax) {
        die("%s has no meaning with %s: definitions are regexes for -P or -E", syntax, option);
    }
    const enum action action = parsed->settings.action;
    const bool emits_dfa = action_emits(action) && action != ACTION_EMIT_GROK;
    if (parsed->has_rules && parsed->settings.search.selection.kind == SEARCH_MEMBER && emits_dfa) {
        die("--emit prints one automaton, and --member with --rules has one for each rule; use "
            "--grok-file, and %%{NAME} as the pattern");
    }
}

// One of -c, -l and -L that has been given, or NULL.
static const char *listing_option(const struct parsed_options *parsed) {
    if (parsed->counts) {
        return "-c";
    }
    if (parsed->names == LIST_RESULTS) {
        return NULL;
    }
    return parsed->names == LIST_SELECTED_FILES ? "-l" : "-L";
}

static void refuse_naming_conflicts(const struct parsed_options *parsed) {
    const struct search_options *search = &parsed->settings.search;
    // No rule matches a line that -v selects.
    if (search->selection.inverts &&
        (parsed->counts_rules || search->output.format_options.shows_rules)) {
        die("%s has no meaning with -v", parsed->counts_rules ? "--count-rules" : "--show-rule");
    }
    if (parsed->counts_rules && listing_option(parsed)) {
        die("--count-rules has no meaning with %s", listing_option(parsed));
    }
}

// The option that no annotation can serve, or NULL. An annotation is on a numbered line.
static const char *option_without_annotations(const struct parsed_options *parsed) {
    const struct settings *settings = &parsed->settings;
    const struct format_options *look = &settings->search.output.format_options;
    if (parsed->before != CONTEXT_UNSET || parsed->after != CONTEXT_UNSET) {
        return parsed->before != CONTEXT_UNSET ? "-B" : "-A";
    }
    if (parsed->context != CONTEXT_UNSET) {
        return "-C";
    }
    if (look->replacement.text && !look->only_matches) {
        return "--replace, unless -o is given";
    }
    if (settings->pattern.terminator == '\0') {
        return "-z";
    }
    return settings->search.selection.reads_fasta ? "--fasta" : NULL;
}

// Only the text format has a way to give a count or a name.
static void refuse_format_conflicts(const struct parsed_options *parsed) {
    static const char *const spellings[] = {[FORMAT_JSON] = "--json (--format=json)",
                                            [FORMAT_GITHUB] = "--format=github",
                                            [FORMAT_SARIF] = "--format=sarif"};
    const enum action action = parsed->settings.action;
    const char *other = parsed->counts_rules ? "--count-rules" : listing_option(parsed);
    if (action != ACTION_SEARCH) {
        other = action == ACTION_EXPLAIN ? "--explain" : "--emit";
    }
    if (!other && format_annotates(parsed->format)) {
        other = option_without_annotations(parsed);
    }
    if (parsed->format != FORMAT_TEXT && other) {
        die("%s has no meaning with %s", spellings[parsed->format], other);
    }
}

// Refuses the options that ask something of each line alone, or of the way in which lines are
// found.
static void refuse_multiline_conflicts(const struct parsed_options *parsed) {
    const struct settings *settings = &parsed->settings;
    if (!settings->pattern.syntax.multiline) {
        return;
    }
    if (parsed->first_term.row) {
        refuse_option(&parsed->first_term, "cannot be used with --multiline");
    }
    if (parsed->counts_rules || settings->action == ACTION_EXPLAIN) {
        die("%s cannot be used with --multiline",
            parsed->counts_rules ? "--count-rules" : "--explain");
    }
    if (settings->pattern.terminator == '\0') {
        die("-z has no meaning with --multiline");
    }
}

static void refuse_groups_without_perl(const struct parsed_options *parsed) {
    const struct settings *settings = &parsed->settings;
    const bool is_perl = parsed->has_dialect ? settings->pattern.syntax.dialect == DIALECT_PERL
                                             : settings->patterns.grok.is_on;
    if (!is_perl &&
        replacement_wants(&settings->search.output.format_options.replacement) != CAPTURE_NOTHING) {
        die("--replace can name a group only with -P; $0 is the match, and $$ a dollar");
    }
}

void refuse_search_conflicts(const struct parsed_options *parsed) {
    const struct settings *settings = &parsed->settings;
    if (action_emits(settings->action) && settings->search.selection.inverts) {
        die("-v has no meaning with --emit");
    }
    refuse_line_options(parsed);
    refuse_failure_conflicts(parsed);
    refuse_grok_conflicts(parsed);
    refuse_naming_conflicts(parsed);
    refuse_format_conflicts(parsed);
    refuse_multiline_conflicts(parsed);
    refuse_groups_without_perl(parsed);
    if (parsed->automata > 0 && parsed->first_term.row) {
        refuse_option(&parsed->first_term, "takes patterns, and so cannot be used with --dfa");
    }
    if (parsed->automata > 0 && parsed->automata < settings->patterns.count) {
        die("--dfa takes the place of patterns, and cannot be mixed with -e or -f");
    }
    if (settings->patterns.skips_frequent && settings->pattern.syntax.dialect != DIALECT_PROSITE) {
        die("--skip-frequent needs --prosite");
    }
}
