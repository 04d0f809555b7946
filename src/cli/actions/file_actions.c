#include "cli/actions/file_actions.h"

#include "base/complain.h"
#include "cli/fatal.h"
#include "cli/usage.h"
#include "cli/values.h"
#include "input/transcode.h"

#include <ctype.h>
#include <stdlib.h>

void recurse_through_links(struct parsed_options *parsed, const struct given_option *option) {
    (void)option;
    parsed->settings.search.walk.directories = DIRECTORIES_RECURSE;
    parsed->settings.search.walk.follows_links = true;
}

void set_directories(struct parsed_options *parsed, const struct given_option *option) {
    static const struct choice choices[] = {
        {"read", DIRECTORIES_READ},
        {"recurse", DIRECTORIES_RECURSE},
        {"skip", DIRECTORIES_SKIP},
        {0},
    };
    const struct choice *choice = find_abbreviated_choice(choices, option->value);
    if (!choice) {
        complain(program_name(),
                 "invalid argument '%s' for '--directories': use read, recurse or skip",
                 option->value);
        die_of_usage(STATUS_NO); // GNU grep has this status for this option alone
    }
    parsed->settings.search.walk.directories = (enum directory_action)choice->value;
}

void set_devices(struct parsed_options *parsed, const struct given_option *option) {
    static const struct choice choices[] = {
        {"read", DEVICES_READ},
        {"skip", DEVICES_SKIP},
        {0},
    };
    const struct choice *choice = find_choice(choices, option->value);
    if (!choice) {
        die("unknown devices method");
    }
    parsed->settings.search.walk.devices = (enum device_action)choice->value;
}

void include_files(struct parsed_options *parsed, const struct given_option *option) {
    globs_add(&parsed->settings.search.walk.file_globs, bytes_of(option->value), true);
}

void exclude_files(struct parsed_options *parsed, const struct given_option *option) {
    globs_add(&parsed->settings.search.walk.file_globs, bytes_of(option->value), false);
}

void exclude_listed_files(struct parsed_options *parsed, const struct given_option *option) {
    struct buffer contents =
        invocation_read_file(parsed->settings.invocation, option->value, false);
    for (struct bytes rest = buffer_bytes(&contents); rest.size > 0;) {
        struct bytes glob = bytes_take_line(&rest);
        while (glob.size > 0 && isspace(glob.data[glob.size - 1])) {
            glob.size--;
        }
        if (glob.size > 0) {
            globs_add(&parsed->settings.search.walk.file_globs, glob, false);
        }
    }
    free(contents.items);
}

void exclude_directories(struct parsed_options *parsed, const struct given_option *option) {
    struct bytes glob = bytes_of(option->value);
    while (glob.size > 1 && glob.data[glob.size - 1] == '/') {
        glob.size--;
    }
    globs_add(&parsed->settings.search.walk.directory_globs, glob, false);
}

void set_binary_files(struct parsed_options *parsed, const struct given_option *option) {
    static const struct choice choices[] = {
        {"binary", BINARY_REPORT},
        {"text", BINARY_AS_TEXT},
        {"without-match", BINARY_SKIP},
        {0},
    };
    const struct choice *choice = find_choice(choices, option->value);
    if (!choice) {
        die("unknown binary-files type");
    }
    parsed->settings.search.selection.binary = (enum binary_action)choice->value;
}

void end_lines_at_nul(struct parsed_options *parsed, const struct given_option *option) {
    (void)option;
    parsed->settings.pattern.terminator = '\0';
}

void set_encoding(struct parsed_options *parsed, const struct given_option *option) {
    if (!transcoding_is_known(option->value)) {
        die("unknown encoding '%s': iconv -l lists them", option->value);
    }
    parsed->settings.search.source.encoding = option->value;
}

void search_archives(struct parsed_options *parsed, const struct given_option *option) {
    (void)option;
    struct search_options *search = &parsed->settings.search;
    search->source.decompresses = true;
    search->source.unpacks = true;
    search->walk.seeks_archives = true;
}
