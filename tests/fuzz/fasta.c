// The FASTA reader gives the same records however its input and its output are cut.
#include "fuzz.h"

#include "base/system.h"
#include "input/fasta.h"

#include <sys/mman.h>
#include <unistd.h>

static struct buffer list_records(int fd, size_t chunk_size, size_t enough) {
    struct stat status;
    struct storage storage = {0};
    struct source source;
    REQUIRE(lseek(fd, 0, SEEK_SET) == 0 && fstat(fd, &status) == 0);
    source_open(&source, fd, &status,
                &(struct source_options){.chunk_size = chunk_size, .follows_bom = true}, &storage);
    struct fasta_reader reader = {.source = &source};
    struct records records = {0};
    struct buffer list = {0};
    while (fasta_read(&reader, &records, enough)) {
        for (size_t i = 0; i < records.sequences.count; i++) {
            const struct span span = records.sequences.items[i];
            buffer_add(&list, records_id(&records, i));
            buffer_add(&list,
                       bytes_slice(buffer_bytes(&records.text), span.start - 1, span.end + 1));
            for (size_t at = span.start; at < span.end; at++) {
                REQUIRE(records.text.items[at] >= 'A' && records.text.items[at] <= 'Z');
            }
        }
    }
    buffer_printf(&list, "%s", reader.error ? reader.error : "");
    records_free(&records);
    source_close(&source);
    free(reader.chunk.storage.data);
    free(storage.data);
    return list;
}

void fuzz(unsigned flags, struct bytes text) {
    const int fd = memfd_create("fasta", 0);
    REQUIRE(write_fully(fd, text) == 0);
    const struct buffer whole = list_records(fd, 64 * KIB, MIB);
    const struct buffer cut = list_records(fd, 1 + flags % 32, flags >> 8);
    REQUIRE(bytes_equal(buffer_bytes(&whole), buffer_bytes(&cut)));
    free(whole.items);
    free(cut.items);
    close(fd);
}
