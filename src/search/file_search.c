#include "search/file_search.h"

#include "search/listing.h"

void file_search_init(struct file_search *file, const struct search_options *options,
                      struct workers *workers, struct source *source, struct sink *sink,
                      struct outcome *outcome) {
    const struct selection_options *selection = &options->selection;
    const struct output_options *output = &options->output;
    const bool has_size = S_ISREG(source->status.st_mode) && !source->is_decoded;
    file->options = selection;
    file->plan = workers->plan;
    file->source = source;
    file->outcome = outcome;
    file->loop = (struct chunk_loop){
        .source = source,
        .workers = workers,
        .outcome = outcome,
        .sink = sink,
        .flushes_lines = output->flushes_lines,
        .writes_as_it_reads = lists_results(selection) &&
                              (!tests_whole_files(selection) || selection->failures.keeps_going)};
    file->results =
        (struct results){.format = output->format,
                         .options = &output->format_options,
                         .sink = sink,
                         .file_name = outcome->file_name,
                         .file_size = has_size ? (uint64_t)source->status.st_size : SIZE_UNKNOWN};
    file->hints = (struct hinted_file){.options = &options->hints,
                                       .selection = selection,
                                       .source_options = &options->source,
                                       .is_watched = output->flushes_lines,
                                       .plan = workers->plan,
                                       .source = source,
                                       .outcome = outcome};
}

void file_search_free(struct file_search *file) {
    odd_lines_free(&file->hints.odd_lines);
}

size_t file_bom_size(const struct file_search *file) {
    return file->options->knows_bom ? utf8_bom_size(file->source->head) : 0;
}
