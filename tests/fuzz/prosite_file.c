// prosite.dat, and the patterns in it.
#include "fuzz.h"

#include "syntax/prosite_file.h"

void fuzz(unsigned flags, struct bytes text) {
    struct pattern_options options = options_from(flags & ~1U);
    options.syntax.dialect = DIALECT_PROSITE;
    struct prosite_entries entries = {0};
    const bool is_database = prosite_file_detect(text);
    prosite_file_read(text, &entries);
    for (size_t i = 0; i < entries.count; i++) {
        REQUIRE(is_database || entries.items[i].pattern.count == 0);
        pattern_free(compile_small(buffer_bytes(&entries.items[i].pattern), &options));
    }
    prosite_entries_free(&entries);
}
