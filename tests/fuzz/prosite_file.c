// The files of named patterns: prosite.dat, with the patterns in it, and FASTA.
#include "fuzz.h"

#include "syntax/fasta_file.h"
#include "syntax/prosite_file.h"

void fuzz(unsigned flags, struct bytes text) {
    struct pattern_options options = options_from(flags & ~1U);
    options.syntax.dialect = DIALECT_PROSITE;
    struct named_patterns entries = {0};
    const bool is_database = prosite_file_detect(text);
    prosite_file_read(text, &entries);
    for (size_t i = 0; i < entries.count; i++) {
        REQUIRE(is_database || entries.items[i].pattern.count == 0);
        pattern_free(compile_small(buffer_bytes(&entries.items[i].pattern), &options));
    }
    named_patterns_free(&entries);
    entries = (struct named_patterns){0};
    fasta_file_read(text, &entries);
    REQUIRE(entries.count > 0 || !fasta_file_detect(text));
    named_patterns_free(&entries);
}
