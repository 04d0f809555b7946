#include "cli/checks.h"

#include "cli/fatal.h"

static bool names_checks(const struct settings *settings) {
    return settings->search.output.format_options.names_checks;
}

size_t first_check_size(const struct settings *settings, size_t count) {
    if (names_checks(settings) && count == 0) {
        die("--rules gives --member nothing to check; a name that starts with _ is no rule");
    }
    return names_checks(settings) ? 1 : count;
}

void checks_compile(const struct query_compiler *compiler, struct plan *first_plan, size_t count) {
    const struct settings *settings = compiler->settings;
    struct query *query = &compiler->compiled->query;
    const size_t checks = names_checks(settings) ? count : 1;
    query_begin(compiler, first_plan, checks);
    for (size_t check = 1; check < checks; check++) {
        query_add_term(compiler, (struct span){check, check + 1}, &settings->pattern, false);
    }
    query->check_count = checks;
    first_plan->query = query->count > 1 ? query : NULL;
}
