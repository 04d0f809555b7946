#include "cli/parsed_options.h"

#include "base/complain.h"
#include "cli/fatal.h"
#include "cli/help.h"
#include "cli/option_table.h"
#include "cli/tuning_options.h"
#include "cli/values.h"
#include "cli/whole_file.h"
#include "input/transcode.h"

#include <ctype.h>
#include <stdlib.h>

void refuse_option(struct argument option, const char *reason) {
    if (option.is_long) {
        die("--%s %s", option_with_key(option.key)->name, reason);
    }
    die("-%c %s", option.key, reason);
}

void set_dialect(struct parsed_options *parsed, enum dialect dialect) {
    if (parsed->has_dialect && parsed->settings->pattern.syntax.dialect != dialect) {
        die("conflicting matchers specified");
    }
    parsed->has_dialect = true;
    parsed->settings->pattern.syntax.dialect = dialect;
}

static void set_matcher(struct parsed_options *parsed, const char *name) {
    static const struct choice matchers[] = {{"grep", DIALECT_BASIC},
                                             {"egrep", DIALECT_EXTENDED},
                                             {"fgrep", DIALECT_FIXED},
                                             {"perl", DIALECT_PERL},
                                             {0}};
    const struct choice *matcher = find_choice(matchers, name);
    if (!matcher) {
        die("invalid matcher %s", name);
    }
    set_dialect(parsed, (enum dialect)matcher->value);
}

// These four return false for an option that is not theirs.

static bool apply_pattern_option(struct parsed_options *parsed, struct argument option) {
    struct syntax_options *syntax = &parsed->settings->pattern.syntax;
    switch (option.key) {
    case 'G':
        set_dialect(parsed, DIALECT_BASIC);
        break;
    case 'E':
        set_dialect(parsed, DIALECT_EXTENDED);
        break;
    case 'F':
        set_dialect(parsed, DIALECT_FIXED);
        break;
    case 'P':
        set_dialect(parsed, DIALECT_PERL);
        break;
    case 'X':
        set_matcher(parsed, option.value);
        break;
    case 'e':
    case 'f':
        patterns_add(&parsed->settings->patterns, option.value, option.key == 'f');
        break;
    case OPTION_PROSITE:
        set_dialect(parsed, DIALECT_PROSITE);
        break;
    case OPTION_SKIP_FREQUENT:
        parsed->settings->patterns.skips_frequent = true;
        break;
    case OPTION_DFA:
        set_dialect(parsed, DIALECT_GRAIL);
        patterns_add(&parsed->settings->patterns, option.value, true);
        parsed->automata++;
        break;
    case 'i':
    case 'y':
    case OPTION_NO_IGNORE_CASE:
        syntax->ignore_case = option.key != OPTION_NO_IGNORE_CASE;
        parsed->has_case_option = true;
        break;
    case 'w':
        syntax->whole_words = true;
        break;
    case 'x':
        syntax->whole_lines = true;
        break;
    case 'z':
        parsed->settings->pattern.terminator = '\0';
        break;
    case 'U':
        parsed->strict = true;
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

static void add_context_digit(struct parsed_options *parsed, struct argument option) {
    const int64_t so_far = option.continues_number ? parsed->context : 0;
    parsed->context = so_far > (INT64_MAX - 9) / 10 ? INT64_MAX : so_far * 10 + (option.key - '0');
}

static const struct choice member_modes[] = {
    {"whole", GOAL_WHOLE}, {"exact", GOAL_EXACT}, {"contains", GOAL_CONTAINS}, {0}};

bool is_member_mode(const char *word) {
    return find_choice(member_modes, word) != NULL;
}

static void set_member(struct settings *settings, const char *mode) {
    const struct choice *goal = find_choice(member_modes, mode ? mode : "whole");
    if (!goal) {
        die("invalid --member mode '%s': use whole, exact or contains", mode);
    }
    settings->search.selection.kind = SEARCH_MEMBER;
    settings->pattern.goal = (enum goal)goal->value;
}

static bool apply_selection_option(struct parsed_options *parsed, struct argument option) {
    struct search_options *search = &parsed->settings->search;
    int64_t count = 0;
    switch (option.key) {
    case 'M':
        set_member(parsed->settings, option.value);
        parsed->has_member_mode = option.value != NULL;
        break;
    case 'v':
        search->selection.inverts = true;
        break;
    case 'm':
        if (!parse_integer(option.value, &count)) {
            die("invalid max count");
        }
        search->selection.listing.max_count = count < 0 ? NO_LIMIT : (uint64_t)count;
        break;
    case 'c':
        parsed->counts = true;
        break;
    case 'l':
    case 'L':
        parsed->names = option.key == 'l' ? LIST_SELECTED_FILES : LIST_OTHER_FILES;
        break;
    case 'o':
        search->output.format_options.only_matches = true;
        break;
    case 'q':
        parsed->quiet = true;
        break;
    case 's':
        search->messages.hides_file_errors = true;
        break;
    case 'A':
        parsed->after = context_length(option.value);
        break;
    case 'B':
        parsed->before = context_length(option.value);
        break;
    case 'C':
        parsed->context = context_length(option.value);
        break;
    default:
        return false;
    }
    return true;
}

static void set_color(struct parsed_options *parsed, const char *when) {
    static const struct choice choices[] = {{"always", COLOR_ALWAYS}, {"yes", COLOR_ALWAYS},
                                            {"force", COLOR_ALWAYS},  {"never", COLOR_NEVER},
                                            {"no", COLOR_NEVER},      {"none", COLOR_NEVER},
                                            {"auto", COLOR_AUTO},     {"tty", COLOR_AUTO},
                                            {"if-tty", COLOR_AUTO},   {0}};
    const struct choice *choice = find_choice_in_any_case(choices, when ? when : "auto");
    if (!choice) {
        parsed->settings->action = ACTION_HELP;
    } else {
        parsed->color = (enum color_choice)choice->value;
    }
}

static bool apply_format_option(struct parsed_options *parsed, struct argument option) {
    struct search_options *search = &parsed->settings->search;
    switch (option.key) {
    case 'n':
        search->output.format_options.line_numbers = true;
        break;
    case 'b':
        search->output.format_options.byte_offsets = true;
        break;
    case 'H':
    case 'h':
        search->output.naming = option.key == 'H' ? NAMES_ALWAYS : NAMES_NEVER;
        break;
    case OPTION_LABEL:
        search->output.stdin_label = option.value;
        break;
    case 'T':
        search->output.format_options.initial_tab = true;
        break;
    case 'Z':
        search->output.format_options.nul_after_name = true;
        break;
    case OPTION_GROUP_SEPARATOR:
    case OPTION_NO_GROUP_SEPARATOR:
        search->output.format_options.group_separator = option.value;
        break;
    case OPTION_COLOR:
        set_color(parsed, option.value);
        break;
    case OPTION_LINE_BUFFERED:
        search->output.flushes_lines = true;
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
    struct buffer contents = read_whole_file(path, false);
    for (struct bytes rest = buffer_bytes(&contents); rest.size > 0;) {
        struct bytes line = bytes_take_line(&rest);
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
    static const struct choice choices[] = {{"read", DIRECTORIES_READ},
                                            {"recurse", DIRECTORIES_RECURSE},
                                            {"skip", DIRECTORIES_SKIP},
                                            {0}};
    const struct choice *choice = find_abbreviated_choice(choices, action);
    if (!choice) {
        complain(program_name(),
                 "invalid argument '%s' for '--directories': use read, recurse or skip", action);
        die_of_usage(STATUS_NO); // as GNU grep does, for this option alone
    }
    walk->directories = (enum directory_action)choice->value;
}

static void set_devices(struct walk_options *walk, const char *action) {
    static const struct choice choices[] = {{"read", DEVICES_READ}, {"skip", DEVICES_SKIP}, {0}};
    const struct choice *choice = find_choice(choices, action);
    if (!choice) {
        die("unknown devices method");
    }
    walk->devices = (enum device_action)choice->value;
}

static void set_binary_files(struct selection_options *selection, const char *type) {
    static const struct choice choices[] = {
        {"binary", BINARY_REPORT}, {"text", BINARY_AS_TEXT}, {"without-match", BINARY_SKIP}, {0}};
    const struct choice *choice = find_choice(choices, type);
    if (!choice) {
        die("unknown binary-files type");
    }
    selection->binary = (enum binary_action)choice->value;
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
        set_devices(walk, option.value);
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
        set_binary_files(&search->selection, option.value);
        break;
    case 'a':
    case 'I':
        search->selection.binary = option.key == 'a' ? BINARY_AS_TEXT : BINARY_SKIP;
        break;
    case OPTION_DECOMPRESS:
        search->source.decompresses = true;
        break;
    case OPTION_ENCODING:
        if (!transcoding_is_known(option.value)) {
            die("unknown encoding '%s': iconv -l lists them", option.value);
        }
        search->source.encoding = option.value;
        break;
    case OPTION_NORMALIZE:
        search->source.normalizes = true;
        break;
    case OPTION_FASTA:
        search->selection.reads_fasta = true;
        break;
    default:
        return false;
    }
    return true;
}

static void note_limits(struct parsed_options *parsed, struct argument option, unsigned flags) {
    if (!parsed->not_for_member.key && flags & LINES_ONLY) {
        parsed->not_for_member = option;
    }
    if (!parsed->not_for_fasta.key && (flags & (LINES_ONLY | RECORDS_TOO)) == LINES_ONLY) {
        parsed->not_for_fasta = option;
    }
    if (parsed->is_mpi && flags & ONE_PROCESS) {
        refuse_option(option, "cannot be distributed among ranks: use pdgrep");
    }
}

void apply_option(struct parsed_options *parsed, struct argument option) {
    struct settings *settings = parsed->settings;
    const bool digit = option.key >= '0' && option.key <= '9';
    if (option.key == ARGUMENT_INVALID) {
        die_of_usage(STATUS_TROUBLE);
    }
    note_limits(parsed, option, digit ? LINES_ONLY : option_with_key(option.key)->flags);
    if (digit) {
        add_context_digit(parsed, option);
    } else if (option.key == 'V') {
        settings->action = ACTION_VERSION;
    } else if (option.key == OPTION_HELP) {
        settings->action = settings->action == ACTION_VERSION ? ACTION_VERSION : ACTION_HELP;
    } else if (!apply_pattern_option(parsed, option) && !apply_selection_option(parsed, option) &&
               !apply_format_option(parsed, option) &&
               !apply_file_option(&settings->search, option)) {
        apply_tuning_option(settings, option);
    }
}
