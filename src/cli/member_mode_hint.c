#include "cli/member_mode_hint.h"

#include "cli/actions/result_actions.h"

#include <unistd.h>

// The mode that the user seems to have meant, or NULL. The mode in "-M exact" is read as the
// pattern or a file, and the one in "-Mexact" as "-e xact".
static const char *find_stray_mode(const struct pattern_source *first_source,
                                   const char *first_operand) {
    if (first_operand && is_member_mode(first_operand)) {
        const bool is_pattern = first_source->argument == first_operand;
        const bool names_file = !is_pattern && access(first_operand, F_OK) == 0;
        return names_file ? NULL : first_operand;
    }
    const bool is_xact = !first_source->is_file && strcmp(first_source->argument, "xact") == 0;
    return is_xact ? "exact" : NULL;
}

void hint_at_member_mode(const struct parsed_options *parsed, const char *first_operand) {
    const struct settings *settings = &parsed->settings;
    const bool lacks_mode =
        settings->search.selection.kind == SEARCH_MEMBER && !parsed->has_member_mode;
    if (!lacks_mode || settings->action != ACTION_SEARCH || !settings->search.hints.are_wanted) {
        return;
    }
    const char *mode = find_stray_mode(&settings->patterns.items[0], first_operand);
    if (mode) {
        invocation_warn(settings->invocation, "'%s' is not read as a mode here; write --member=%s",
                        mode, mode);
    }
}
