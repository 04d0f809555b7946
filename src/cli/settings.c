#include "cli/settings.h"

#include "base/complain.h"
#include "cli/arguments.h"
#include "cli/fatal.h"
#include "cli/help.h"
#include "cli/option_table.h"
#include "cli/tuning_options.h"
#include "cli/values.h"
#include "search/search.h"

#include <ctype.h>
#include <stdlib.h>
#include <unistd.h>

#define UNSET (-1)

enum color_choice {
    COLOR_ALWAYS,
    COLOR_NEVER,
    COLOR_AUTO
};

// What is known only until the last option has been read.
struct draft {
    struct settings *settings;
    bool has_dialect;
    bool strict;
    bool counts;
    bool quiet;
    enum listing names; // LIST_RESULTS without -l or -L
    enum color_choice color;
    int64_t before;
    int64_t after;
    int64_t context;
    struct argument lines_only; // the first option that --member has no use for
};

static _Noreturn void die_of_usage(enum exit_status status) {
    print_usage_hint(program_name());
    _exit((int)status);
}

static void set_dialect(struct draft *draft, enum dialect dialect) {
    if (draft->has_dialect && draft->settings->pattern.syntax.dialect != dialect) {
        die("conflicting matchers specified");
    }
    draft->has_dialect = true;
    draft->settings->pattern.syntax.dialect = dialect;
}

static void add_pattern(struct settings *settings, const char *argument, bool is_file) {
    VECTOR_PUSH(&settings->patterns,
                ((struct pattern_source){.argument = argument, .is_file = is_file}));
}

// These four return false for an option that is not theirs.

static bool apply_pattern_option(struct draft *draft, struct argument option) {
    struct syntax_options *syntax = &draft->settings->pattern.syntax;
    int index = 0;
    switch (option.key) {
    case 'G':
    case 'E':
    case 'F':
    case 'P':
        set_dialect(draft, (enum dialect)strcspn("GEFP", (const char[]){(char)option.key, '\0'}));
        break;
    case 'X':
        index = find_word(option.value, "grep egrep fgrep perl");
        if (index < 0) {
            die("invalid matcher %s", option.value);
        }
        set_dialect(draft, (enum dialect)index);
        break;
    case 'e':
    case 'f':
        add_pattern(draft->settings, option.value, option.key == 'f');
        break;
    case 'i':
    case 'y':
    case OPTION_NO_IGNORE_CASE:
        syntax->ignore_case = option.key != OPTION_NO_IGNORE_CASE;
        break;
    case 'w':
        syntax->whole_words = true;
        break;
    case 'x':
        syntax->whole_lines = true;
        break;
    case 'z':
        draft->settings->pattern.terminator = '\0';
        break;
    case 'U':
        draft->strict = true;
        break;
    default:
        return false;
    }
    return true;
}

static int64_t context_length(const char *text) {
    int64_t length = 0;
    if (!parse_integer(text, &length) || length < 0) {
        die("%s: invalid context length argument", text);
    }
    return length;
}

static void add_context_digit(struct draft *draft, struct argument option) {
    const int64_t so_far = option.continues_number ? draft->context : 0;
    draft->context = so_far > (INT64_MAX - 9) / 10 ? INT64_MAX : so_far * 10 + (option.key - '0');
}

static void set_member(struct settings *settings, const char *mode) {
    static const enum goal goals[] = {GOAL_WHOLE, GOAL_EXACT, GOAL_CONTAINS};
    const int index = mode ? find_word(mode, "whole exact contains") : 0;
    if (index < 0) {
        die("invalid --member mode '%s': use whole, exact or contains", mode);
    }
    settings->search.job = JOB_MEMBER;
    settings->pattern.goal = goals[index];
}

static bool apply_selection_option(struct draft *draft, struct argument option) {
    struct search_options *search = &draft->settings->search;
    int64_t count = 0;
    switch (option.key) {
    case 'M':
        set_member(draft->settings, option.value);
        break;
    case 'v':
        search->inverts = true;
        break;
    case 'm':
        if (!parse_integer(option.value, &count)) {
            die("invalid max count");
        }
        search->max_count = count < 0 ? NO_LIMIT : (uint64_t)count;
        break;
    case 'c':
        draft->counts = true;
        break;
    case 'l':
    case 'L':
        draft->names = option.key == 'l' ? LIST_SELECTED_FILES : LIST_OTHER_FILES;
        break;
    case 'o':
        search->only_matches = true;
        break;
    case 'q':
        draft->quiet = true;
        break;
    case 's':
        search->hides_file_errors = true;
        break;
    case 'A':
        draft->after = context_length(option.value);
        break;
    case 'B':
        draft->before = context_length(option.value);
        break;
    case 'C':
        draft->context = context_length(option.value);
        break;
    default:
        return false;
    }
    return true;
}

static void set_color(struct draft *draft, const char *when) {
    char lower[8] = "auto";
    for (size_t i = 0; when && i < sizeof lower - 1 && (i == 0 || when[i - 1] != '\0'); i++) {
        lower[i] = (char)tolower((unsigned char)when[i]);
    }
    const int index = find_word(lower, "always yes force never no none auto tty if-tty");
    if (index < 0) {
        draft->settings->action = ACTION_HELP;
    } else {
        draft->color = (enum color_choice)(index / 3);
    }
}

static bool apply_format_option(struct draft *draft, struct argument option) {
    struct search_options *search = &draft->settings->search;
    switch (option.key) {
    case 'n':
        search->format.line_numbers = true;
        break;
    case 'b':
        search->format.byte_offsets = true;
        break;
    case 'H':
    case 'h':
        search->naming = option.key == 'H' ? NAMES_ALWAYS : NAMES_NEVER;
        break;
    case OPTION_LABEL:
        search->stdin_label = option.value;
        break;
    case 'T':
        search->format.initial_tab = true;
        break;
    case 'Z':
        search->format.nul_after_name = true;
        break;
    case OPTION_GROUP_SEPARATOR:
    case OPTION_NO_GROUP_SEPARATOR:
        search->format.group_separator = option.value;
        break;
    case OPTION_COLOR:
        set_color(draft, option.value);
        break;
    case OPTION_LINE_BUFFERED:
        search->flushes_lines = true;
        break;
    case 'u':
        complain(program_name(), "warning: --unix-byte-offsets (-u) is obsolete");
        break;
    default:
        return false;
    }
    return true;
}

static void exclude_from(struct globs *globs, const char *path) {
    struct buffer contents = read_whole_file(path);
    const struct bytes text = buffer_bytes(&contents);
    for (size_t start = 0, end = 0; start < text.size; start = end + 1) {
        end = bytes_find(text, start, '\n');
        struct bytes line = bytes_slice(text, start, end);
        while (line.size > 0 && isspace(line.data[line.size - 1])) {
            line.size--;
        }
        if (line.size > 0) {
            globs_add(globs, line, false);
        }
    }
    free(contents.items);
}

static void exclude_directory(struct globs *globs, struct bytes glob) {
    while (glob.size > 1 && glob.data[glob.size - 1] == '/') {
        glob.size--;
    }
    globs_add(globs, glob, false);
}

static void set_directories(struct walk_options *walk, const char *action) {
    const int index = find_abbreviation(action, "read recurse skip");
    if (index < 0) {
        complain(program_name(),
                 "invalid argument '%s' for '--directories': use read, recurse or skip", action);
        die_of_usage(STATUS_NO); // as GNU grep does, for this option alone
    }
    walk->directories = (enum directory_action)index;
}

static int choose_or_die(const char *text, const char *words, const char *complaint) {
    const int index = find_word(text, words);
    if (index < 0) {
        die("%s", complaint);
    }
    return index;
}

static bool apply_file_option(struct search_options *search, struct argument option) {
    struct walk_options *walk = &search->walk;
    switch (option.key) {
    case 'r':
    case 'R':
        walk->directories = DIRECTORIES_RECURSE;
        walk->follows_links |= option.key == 'R';
        break;
    case 'd':
        set_directories(walk, option.value);
        break;
    case 'D':
        walk->devices = choose_or_die(option.value, "read skip", "unknown devices method") == 0
                            ? DEVICES_READ
                            : DEVICES_SKIP;
        break;
    case OPTION_INCLUDE:
    case OPTION_EXCLUDE:
        globs_add(&walk->file_globs, bytes_of(option.value), option.key == OPTION_INCLUDE);
        break;
    case OPTION_EXCLUDE_FROM:
        exclude_from(&walk->file_globs, option.value);
        break;
    case OPTION_EXCLUDE_DIR:
        exclude_directory(&walk->directory_globs, bytes_of(option.value));
        break;
    case OPTION_BINARY_FILES:
        search->binary = (enum binary_action)choose_or_die(
            option.value, "binary text without-match", "unknown binary-files type");
        break;
    case 'a':
    case 'I':
        search->binary = option.key == 'a' ? BINARY_AS_TEXT : BINARY_SKIP;
        break;
    default:
        return false;
    }
    return true;
}

static void apply(struct draft *draft, struct argument option) {
    struct settings *settings = draft->settings;
    const bool digit = option.key >= '0' && option.key <= '9';
    if (option.key == ARGUMENT_INVALID) {
        die_of_usage(STATUS_TROUBLE);
    }
    if (!draft->lines_only.key && (digit || option_with_key(option.key)->flags & LINES_ONLY)) {
        draft->lines_only = option;
    }
    if (digit) {
        add_context_digit(draft, option);
    } else if (option.key == 'V') {
        settings->action = ACTION_VERSION;
    } else if (option.key == OPTION_HELP) {
        settings->action = settings->action == ACTION_VERSION ? ACTION_VERSION : ACTION_HELP;
    } else if (!apply_pattern_option(draft, option) && !apply_selection_option(draft, option) &&
               !apply_format_option(draft, option) &&
               !apply_file_option(&settings->search, option)) {
        apply_tuning_option(settings, option);
    }
}

static bool is_null_device(const struct stat *status) {
    struct stat null;
    return S_ISCHR(status->st_mode) && stat("/dev/null", &null) == 0 &&
           null.st_dev == status->st_dev && null.st_ino == status->st_ino;
}

static void choose_colors(const struct draft *draft, bool to_terminal) {
    struct settings *settings = draft->settings;
    const char *terminal = getenv("TERM");
    const bool capable = to_terminal && terminal && strcmp(terminal, "dumb") != 0;
    if (draft->color == COLOR_NEVER || (draft->color == COLOR_AUTO && !capable)) {
        return;
    }
    const char *legacy = getenv("GREP_COLOR");
    if (colors_init(&settings->search.format.colors, getenv("GREP_COLORS"), legacy)) {
        complain(program_name(), "warning: GREP_COLOR='%s' is deprecated; use GREP_COLORS='mt=%s'",
                 legacy, legacy);
    }
    settings->pattern.with_spans = true;
}

static void settle_output(const struct draft *draft) {
    struct settings *settings = draft->settings;
    struct search_options *search = &settings->search;
    struct stat output = {0};
    const bool is_device = fstat(STDOUT_FILENO, &output) == 0 && S_ISCHR(output.st_mode);
    const bool to_terminal = is_device && isatty(STDOUT_FILENO);
    const bool lines = search->job == JOB_LINES;
    // Like GNU grep, do no work for output that nobody can see.
    if (draft->quiet || (lines && is_null_device(&output))) {
        search->listing = LIST_NOTHING;
    } else {
        search->listing =
            draft->names == LIST_RESULTS && draft->counts ? LIST_COUNTS : draft->names;
    }
    search->exits_on_match = draft->quiet && lines;
    search->flushes_lines |= to_terminal;
    search->source.is_eager = search->flushes_lines || search->max_count != NO_LIMIT || !lines ||
                              (search->listing != LIST_RESULTS && search->listing != LIST_COUNTS);
    const int64_t before = draft->before == UNSET ? draft->context : draft->before;
    const int64_t after = draft->after == UNSET ? draft->context : draft->after;
    search->has_context = before != UNSET || after != UNSET;
    search->before = (uint64_t)MAX(before, 0);
    search->after = (uint64_t)MAX(after, 0);
    choose_colors(draft, to_terminal);
    settings->pattern.with_spans = (settings->pattern.with_spans || search->only_matches) &&
                                   lines && search->listing == LIST_RESULTS;
}

static void settle_pattern(const struct draft *draft) {
    struct pattern_options *pattern = &draft->settings->pattern;
    const struct argument refused = draft->lines_only;
    if (draft->settings->search.job == JOB_MEMBER) {
        if (refused.key && refused.is_long) {
            die("--%s has no meaning with --member", option_with_key(refused.key)->name);
        }
        if (refused.key) {
            die("-%c has no meaning with --member", refused.key);
        }
        pattern->terminator = NO_TERMINATOR;
        pattern->syntax.multiline = true;
    }
    pattern->syntax.encoding = encoding_of_locale();
    pattern->syntax.strict = draft->strict;
    pattern->syntax.crlf = !draft->strict && pattern->terminator != '\0';
    draft->settings->search.knows_marks = !draft->strict;
}

static void take_operands(struct settings *settings, char **operands, size_t count) {
    if (settings->patterns.count == 0) {
        if (count == 0) {
            die_of_usage(STATUS_TROUBLE);
        }
        add_pattern(settings, *operands++, false);
        count--;
    }
    settings->search.walk.operands = operands;
    settings->search.walk.operand_count = count;
}

void settings_parse(struct settings *settings, int argc, char **argv) {
    *settings = (struct settings){.pattern = {.goal = GOAL_CONTAINS, .terminator = '\n'},
                                  .tuning = default_tuning(),
                                  .search = {.program = program_name(),
                                             .max_count = NO_LIMIT,
                                             .stdin_label = "(standard input)",
                                             .format.group_separator = "--"}};
    const int alias = find_word(program_name(), "grep egrep fgrep");
    struct draft draft = {.settings = settings,
                          .strict = alias >= 0,
                          .color = COLOR_NEVER,
                          .before = UNSET,
                          .after = UNSET,
                          .context = UNSET};
    if (alias > 0) {
        set_dialect(&draft, (enum dialect)alias);
    }
    argv[0] = (char *)program_name(); // for getopt's messages
    struct arguments arguments;
    arguments_init(&arguments, argc, argv);
    for (struct argument option; arguments_next(&arguments, &option);) {
        apply(&draft, option);
    }
    arguments_free(&arguments);
    check_tuning(&settings->tuning);
    if (settings->action < ACTION_HELP) {
        take_operands(settings, argv + optind, (size_t)(argc - optind));
        settle_pattern(&draft);
        settle_output(&draft);
    }
}

void settings_free(struct settings *settings) {
    patterns_free(&settings->patterns);
    globs_free(&settings->search.walk.file_globs);
    globs_free(&settings->search.walk.directory_globs);
}
