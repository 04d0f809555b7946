#include "cli/settings.h"

#include <stdlib.h>

bool settings_read_stdin(const struct settings *settings) {
    const struct walk_options *walk = &settings->search.walk;
    if (settings->action != ACTION_SEARCH) {
        return false;
    }
    if (walk->operand_count == 0) {
        return walk->directories != DIRECTORIES_RECURSE;
    }
    for (size_t i = 0; i < walk->operand_count; i++) {
        if (strcmp(walk->operands[i], "-") == 0) {
            return true;
        }
    }
    return false;
}

void settings_free(struct settings *settings) {
    patterns_free(&settings->patterns);
    globs_free(&settings->search.walk.file_globs);
    globs_free(&settings->search.walk.directory_globs);
    free(settings->weights.items);
}
