#include "cli/settings_parse.h"

#include "base/complain.h"
#include "cli/fatal.h"
#include "cli/help.h"
#include "cli/parsed_options.h"
#include "cli/tuning_options.h"
#include "cli/values.h"
#include "output/sink.h"

#include <stdlib.h>
#include <unistd.h>

static bool is_null_device(const struct stat *status) {
    struct stat null;
    return S_ISCHR(status->st_mode) && stat("/dev/null", &null) == 0 &&
           null.st_dev == status->st_dev && null.st_ino == status->st_ino;
}

// stdbuf sets up only stdio, which the output does not go through. Its variable holds L for lines,
// or the size of the buffer. To write results as they are found satisfies any of these.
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

static void choose_colors(const struct parsed_options *parsed, bool to_terminal) {
    struct settings *settings = parsed->settings;
    const char *terminal = getenv("TERM");
    const bool capable = to_terminal && terminal && strcmp(terminal, "dumb") != 0;
    if (parsed->color == COLOR_NEVER || (parsed->color == COLOR_AUTO && !capable)) {
        return;
    }
    const char *legacy = getenv("GREP_COLOR");
    if (colors_init(&settings->search.output.format_options.colors, getenv("GREP_COLORS"),
                    legacy)) {
        complain(program_name(), "warning: GREP_COLOR='%s' is deprecated; use GREP_COLORS='mt=%s'",
                 legacy, legacy);
    }
    settings->pattern.with_spans = true;
    settings->colors_terminal = to_terminal;
}

static void settle_output(const struct parsed_options *parsed) {
    struct settings *settings = parsed->settings;
    struct search_options *search = &settings->search;
    struct stat output = {0};
    const bool is_device = fstat(STDOUT_FILENO, &output) == 0 && S_ISCHR(output.st_mode);
    const bool to_terminal = is_device && isatty(STDOUT_FILENO);
    const bool lines = search->selection.kind == SEARCH_LINES;
    // Like GNU grep, do no work for output that nobody can see.
    if (parsed->quiet || (lines && is_null_device(&output))) {
        search->selection.listing.kind = LIST_NOTHING;
    } else {
        search->selection.listing.kind =
            parsed->names == LIST_RESULTS && parsed->counts ? LIST_COUNTS : parsed->names;
    }
    search->exits_on_match = parsed->quiet && lines;
    search->output.flushes_lines |= to_terminal || stdbuf_wants_less_delay();
    search->source.is_eager = search->output.flushes_lines ||
                              search->selection.listing.max_count != NO_LIMIT || !lines ||
                              (search->selection.listing.kind != LIST_RESULTS &&
                               search->selection.listing.kind != LIST_COUNTS);
    const int64_t before = parsed->before == UNSET ? parsed->context : parsed->before;
    const int64_t after = parsed->after == UNSET ? parsed->context : parsed->after;
    search->selection.context.is_on = before != UNSET || after != UNSET;
    search->selection.context.before = (uint64_t)MAX(before, 0);
    search->selection.context.after = (uint64_t)MAX(after, 0);
    choose_colors(parsed, to_terminal);
    settings->pattern.with_spans =
        (settings->pattern.with_spans || search->output.format_options.only_matches) && lines &&
        !search->selection.reads_fasta && search->selection.listing.kind == LIST_RESULTS;
    search->hints.are_wanted =
        !parsed->strict && !parsed->quiet && !search->messages.hides_file_errors;
    // The line would get in the way of someone who is typing the input.
    if (search->messages.progress == PROGRESS_IF_SLOW &&
        (parsed->quiet || !isatty(STDERR_FILENO) ||
         (settings_read_stdin(settings) && isatty(STDIN_FILENO)))) {
        search->messages.progress = PROGRESS_NEVER;
    }
}

static void settle_kind(const struct parsed_options *parsed) {
    struct settings *settings = parsed->settings;
    struct search_options *search = &settings->search;
    if (action_emits(settings->action)) {
        if (search->selection.inverts) {
            die("-v has no meaning with --emit");
        }
        const bool contains =
            search->selection.kind == SEARCH_MEMBER && settings->pattern.goal == GOAL_CONTAINS;
        settings->pattern.goal = contains ? GOAL_CONTAINS : GOAL_EXACT;
        search->selection.kind = SEARCH_MEMBER;
    }
    if (search->selection.reads_fasta && parsed->not_for_fasta.key) {
        refuse_option(parsed->not_for_fasta, "has no meaning with --fasta");
    }
    if (!search->selection.reads_fasta && search->selection.kind == SEARCH_MEMBER &&
        parsed->not_for_member.key) {
        refuse_option(parsed->not_for_member, action_emits(settings->action)
                                                  ? "has no meaning with --emit"
                                                  : "has no meaning with --member");
    }
    if (parsed->automata > 0 && parsed->automata < settings->patterns.count) {
        die("--dfa takes the place of patterns, and cannot be mixed with -e or -f");
    }
    if (settings->patterns.skips_frequent && settings->pattern.syntax.dialect != DIALECT_PROSITE) {
        die("--skip-frequent needs --prosite");
    }
}

static void settle_pattern(const struct parsed_options *parsed) {
    struct pattern_options *pattern = &parsed->settings->pattern;
    struct syntax_options *syntax = &pattern->syntax;
    struct search_options *search = &parsed->settings->search;
    if (search->selection.kind == SEARCH_MEMBER) {
        pattern->terminator = NO_TERMINATOR;
        syntax->multiline = true;
    }
    syntax->encoding = search->selection.reads_fasta || syntax->dialect == DIALECT_GRAIL ||
                               syntax->dialect == DIALECT_PROSITE
                           ? ENCODING_BYTES
                           : encoding_of_locale();
    syntax->ignore_case |= search->selection.reads_fasta && !parsed->has_case_option;
    syntax->strict = parsed->strict;
    syntax->crlf = !parsed->strict && pattern->terminator != '\0' && !search->selection.reads_fasta;
    search->selection.knows_bom = !parsed->strict;
    search->source.follows_bom =
        !parsed->strict && (pattern->goal != GOAL_EXACT || search->selection.reads_fasta);
}

static void take_operands(struct settings *settings, char **operands, size_t count) {
    if (settings->patterns.count == 0) {
        if (count == 0) {
            die_of_usage(STATUS_TROUBLE);
        }
        patterns_add(&settings->patterns, *operands++, false);
        count--;
    }
    settings->search.walk.operands = operands;
    settings->search.walk.operand_count = count;
}

// The mode in "-M exact" is read as the pattern or a file, and the one in "-Mexact" as "-e xact".
static const char *find_stray_mode(const struct parsed_options *parsed, const char *first_operand) {
    const struct pattern_sources *patterns = &parsed->settings->patterns;
    if (first_operand && is_member_mode(first_operand)) {
        const bool is_pattern = patterns->items[0].argument == first_operand;
        return is_pattern || access(first_operand, F_OK) != 0 ? first_operand : NULL;
    }
    const bool is_xact =
        !patterns->items[0].is_file && strcmp(patterns->items[0].argument, "xact") == 0;
    return is_xact ? "exact" : NULL;
}

static void hint_at_member_mode(const struct parsed_options *parsed, const char *first_operand) {
    const struct settings *settings = parsed->settings;
    const bool lacks_mode = settings->search.selection.kind == SEARCH_MEMBER &&
                            !parsed->has_member_mode && settings->action == ACTION_SEARCH;
    const char *mode = lacks_mode && settings->search.hints.are_wanted
                           ? find_stray_mode(parsed, first_operand)
                           : NULL;
    if (mode) {
        complain(program_name(), "'%s' is not read as a mode here; write --member=%s", mode, mode);
    }
}

void settings_parse(struct settings *settings, int argc, char **argv, bool is_mpi) {
    static const struct choice grep_names[] = {
        {"grep", DIALECT_BASIC}, {"egrep", DIALECT_EXTENDED}, {"fgrep", DIALECT_FIXED}, {0}};
    const struct choice *alias = find_choice(grep_names, program_name());
    *settings = (struct settings){
        .pattern = {.goal = GOAL_CONTAINS, .terminator = '\n'},
        .tuning = default_tuning(),
        .is_called_grep = alias != NULL,
        .search = {
            .selection.listing.max_count = NO_LIMIT,
            .output = {.format_options.group_separator = "--", .stdin_label = "(standard input)"},
            .messages = {.program = program_name(),
                         .progress = alias != NULL || is_mpi ? PROGRESS_NEVER : PROGRESS_IF_SLOW}}};
    struct parsed_options parsed = {.settings = settings,
                                    .is_mpi = is_mpi,
                                    .strict = alias != NULL,
                                    .color = COLOR_NEVER,
                                    .before = UNSET,
                                    .after = UNSET,
                                    .context = UNSET};
    if (alias && alias->value != DIALECT_BASIC) {
        set_dialect(&parsed, (enum dialect)alias->value);
    }

    struct arguments arguments;
    arguments_init(&arguments, argc, argv);
    for (struct argument option; arguments_next(&arguments, &option);) {
        apply_option(&parsed, option);
    }
    arguments_free(&arguments);

    settle_tuning(settings, is_mpi);
    if (!action_describes_program(settings->action)) {
        take_operands(settings, argv + optind, (size_t)(argc - optind));
        settle_kind(&parsed);
        settle_pattern(&parsed);
        settle_output(&parsed);
        hint_at_member_mode(&parsed, argv[optind]);
    }
}
