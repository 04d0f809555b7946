#include "search/hint.h"

#include "input/signature.h"
#include "input/transcode.h"

void foreign_sample_add(struct foreign_sample *sample, const struct job *job, struct bytes chunk,
                        bool is_ascii) {
    if (!job->options->gives_hints || job->options->pattern_is_ascii ||
        (is_ascii && sample->size == 0)) {
        return;
    }
    for (size_t at = 0; at < chunk.size && sample->size < sizeof sample->text; at++) {
        if (sample->size > 0 || chunk.data[at] >= 0x80) {
            sample->text[sample->size++] = chunk.data[at];
        }
    }
}

static bool expects_utf8(void) {
    return strcmp(transcoding_target(), "UTF-8") == 0;
}

bool foreign_sample_differs(const struct foreign_sample *sample,
                            const struct search_options *options) {
    struct bytes text = {sample->text, sample->size};
    text.size -= text.size == sizeof sample->text ? utf8_unfinished(text) : 0;
    // A pattern that is not in the locale's encoding is looking for bytes.
    return text.size > 0 && utf8_is_valid(text) != options->pattern_is_utf8 &&
           options->pattern_is_utf8 == expects_utf8();
}

void hint_give(const struct job *job) {
    const struct search_options *options = job->options;
    const struct source *source = job->source;
    // FASTA that is compressed or in UTF-16 is an error, which the hint explains.
    if (!options->gives_hints || options->inverts || job->outcome->selected ||
        job->outcome->is_skipped || (job->outcome->failed && !options->reads_fasta)) {
        return;
    }
    const struct signature *format = compression_signature(source->head);
    const char *utf16 = guess_utf16(source->head);
    if (format && !options->source.decompresses) {
        job_tell(job, "it is compressed with %s; --decompress searches inside it", format->name);
    } else if (utf16 && !options->source.encoding && !job->crew->plan->pattern->names_raw_bytes) {
        job_tell(job, "it looks like UTF-16 without a byte-order mark; try --encoding=%s", utf16);
    } else if (job->outcome->has_foreign_text) {
        job_tell(job, "its text is not %s; name its encoding, as in --encoding=%s",
                 transcoding_target(), expects_utf8() ? "latin1" : "UTF-8");
    }
}
