#include "input/archive/unpacker.h"

#include "input/archive/libarchive.h"
#include "input/archive/name_locale.h"
#include "input/archive/zip_list.h"

#include <stdlib.h>
#include <unistd.h>

#ifdef HAVE_LIBARCHIVE
// Each opening reads the whole list of files, so without a limit, the time for an archive with many
// damaged files would be quadratic.
#define MOST_REOPENINGS 64

struct unpacker {
    enum archive_format format;
    struct archive_input *input;
    struct libarchive library;
    struct archive *archive; // NULL until it is open
    locale_t name_locale;    // or (locale_t)0
    bool lacks_list;         // a zip archive, which is then read from its start
    uint64_t headers_read;
    unsigned reopenings;
    bool has_ended;
    bool is_in_damage; // the last header was a damaged one
    struct buffer message;
};

bool unpacking_is_built(void) {
    return true;
}

struct unpacker *unpacker_new(enum archive_format format, struct archive_input *input) {
    struct unpacker *unpacker = NEW(struct unpacker);
    unpacker->format = format;
    unpacker->input = input;
    if (format != ARCHIVE_NONE) {
        unpacker->name_locale = name_locale_open();
    }
    return unpacker;
}

void unpacker_free(struct unpacker *unpacker) {
    if (unpacker->archive) {
        unpacker->library.archive_read_free(unpacker->archive);
    }
    name_locale_close(unpacker->name_locale);
    free(unpacker->message.items);
    free(unpacker);
}

// An error is shown to the library as the end of the input, so that it gives all that it has.
static la_ssize_t read_input(struct archive *archive, void *input, const void **data) {
    (void)archive;
    const struct bytes bytes = archive_input_read(input);
    *data = bytes.data;
    return (la_ssize_t)bytes.size;
}

static la_int64_t seek_input(struct archive *archive, void *argument, la_int64_t offset,
                             int whence) {
    (void)archive;
    struct archive_input *input = argument;
    uint64_t base = 0;
    if (whence != SEEK_SET) {
        base = whence == SEEK_END ? input->size : input->position;
    }
    const uint64_t position = base + (uint64_t)offset;
    if (position > input->size) {
        return ARCHIVE_FATAL;
    }
    input->position = position;
    return (la_int64_t)position;
}

static la_int64_t skip_input(struct archive *archive, void *argument, la_int64_t wanted) {
    (void)archive;
    struct archive_input *input = argument;
    const uint64_t size = MIN((uint64_t)wanted, input->size - MIN(input->position, input->size));
    input->position += size;
    return (la_int64_t)size;
}

// Says why the library's last call failed, in place of what the buffer held.
static const char *describe_failure(const struct unpacker *unpacker, struct buffer *message) {
    const struct libarchive *library = &unpacker->library;
    const char *words = library->archive_error_string(unpacker->archive);
    const bool is_archive = unpacker->format != ARCHIVE_NONE;
    const char *name = is_archive ? name_of_archive_format(unpacker->format) : "compress (.Z)";
    const char *noun = is_archive ? "archive" : "data";
    message->count = 0;
    if (unpacker->input->error) {
        buffer_printf(message, "%s", unpacker->input->error);
    } else if (words && strstr(words, "runcated")) {
        // The library's own words have sizes that depend on how the input has arrived.
        buffer_printf(message, "the %s %s is cut short", name, noun);
    } else if (words && *words) {
        const struct bytes reason = bytes_trim(bytes_of(words));
        buffer_printf(message, "the %s %s cannot be read: %.*s", name, noun, (int)reason.size,
                      (const char *)reason.data);
    } else {
        buffer_printf(message, "the %s %s is corrupt, or cut short", name, noun);
    }
    return buffer_string(message);
}

static void choose_format(const struct unpacker *unpacker) {
    const struct libarchive *library = &unpacker->library;
    struct archive *archive = unpacker->archive;
    switch (unpacker->format) {
    case ARCHIVE_NONE:
        library->archive_read_support_filter_compress(archive);
        library->archive_read_support_format_raw(archive);
        library->archive_read_support_format_empty(archive);
        break;
    case ARCHIVE_TAR:
        library->archive_read_support_format_tar(archive);
        library->archive_read_set_format_option(archive, "tar", "read_concatenated_archives", "1");
        // Left to recognise tar by itself, the library would give up at a damaged first header.
        library->archive_read_set_format(archive, ARCHIVE_FORMAT_TAR);
        break;
    case ARCHIVE_ZIP:
        if (unpacker->lacks_list) {
            library->archive_read_support_format_zip_streamable(archive);
        } else {
            library->archive_read_support_format_zip(archive);
        }
        break;
    case ARCHIVE_7Z:
        library->archive_read_support_format_7zip(archive);
        break;
    }
}

static int open_archive(struct unpacker *unpacker) {
    const struct libarchive *library = &unpacker->library;
    if (unpacker->archive) {
        library->archive_read_free(unpacker->archive);
    }
    unpacker->archive = library->archive_read_new();
    if (!unpacker->archive) {
        out_of_memory();
    }
    choose_format(unpacker);
    unpacker->input->position = 0;
    library->archive_read_set_callback_data(unpacker->archive, unpacker->input);
    library->archive_read_set_read_callback(unpacker->archive, read_input);
    if (unpacker->input->can_seek) {
        library->archive_read_set_seek_callback(unpacker->archive, seek_input);
        library->archive_read_set_skip_callback(unpacker->archive, skip_input);
    }
    return library->archive_read_open1(unpacker->archive);
}

// Returns NULL, or why the archive cannot be read at all.
static const char *start(struct unpacker *unpacker) {
    if (!libarchive_load(&unpacker->library)) {
        buffer_printf(&unpacker->message, "cannot load libarchive, which unpacks it: %s",
                      library_error());
        return buffer_string(&unpacker->message);
    }
    if (unpacker->format == ARCHIVE_7Z && !unpacker->input->can_seek) {
        buffer_printf(&unpacker->message,
                      "a 7z archive of over %zu MiB can be read only as a file of its own",
                      MOST_KEPT_OF_7Z / MIB);
        return buffer_string(&unpacker->message);
    }
    if (unpacker->format == ARCHIVE_ZIP && unpacker->input->can_seek) {
        unpacker->lacks_list = !zip_ends_with_own_list(unpacker->input);
    }
    const int status = open_archive(unpacker);
    return status < ARCHIVE_WARN ? describe_failure(unpacker, &unpacker->message) : NULL;
}

// The library may fail to move on from a file that is damaged or encrypted. Opened afresh, it finds
// the next one through the archive's list, without reading any.
static int read_header_afresh(struct unpacker *unpacker, struct archive_entry **entry) {
    int status = open_archive(unpacker);
    for (uint64_t i = 0; i <= unpacker->headers_read && status != ARCHIVE_FATAL; i++) {
        status = unpacker->library.archive_read_next_header(unpacker->archive, entry);
    }
    return status;
}

static int read_header(struct unpacker *unpacker, struct archive_entry **entry) {
    int status = unpacker->library.archive_read_next_header(unpacker->archive, entry);
    const bool has_list = unpacker->format == ARCHIVE_7Z ||
                          (unpacker->format == ARCHIVE_ZIP && !unpacker->lacks_list);
    const bool can_reopen = has_list && unpacker->input->can_seek;
    if (status == ARCHIVE_FATAL && can_reopen && unpacker->reopenings < MOST_REOPENINGS) {
        unpacker->reopenings++;
        status = read_header_afresh(unpacker, entry);
    }
    unpacker->headers_read++;
    return status;
}

// Returns false for an entry that has no text to search.
static bool describe_file(const struct unpacker *unpacker, struct archive_entry *entry,
                          struct archived_file *file) {
    const struct libarchive *library = &unpacker->library;
    const char *name = library->archive_entry_pathname(entry);
    const bool has_size = library->archive_entry_size_is_set(entry);
    *file = (struct archived_file){
        .name = name ? name : "?",
        .size = has_size ? (uint64_t)library->archive_entry_size(entry) : UINT64_MAX,
        .problem = library->archive_entry_is_data_encrypted(entry) ? "it is encrypted" : NULL};
    // What was packed from a pipe is called a pipe, but has data.
    const unsigned type = library->archive_entry_filetype(entry);
    if (has_size && file->size > 0) {
        return type != AE_IFLNK && type != AE_IFDIR;
    }
    return type == AE_IFREG && !library->archive_entry_hardlink(entry);
}

// Returns what is wrong with an archive whose last file has been given, or NULL. A stream is read
// to its end, for the checksum of the compression around it.
static const char *check_end(const struct unpacker *unpacker) {
    struct archive_input *input = unpacker->input;
    for (bool has_more = !input->can_seek; has_more;) {
        has_more = archive_input_read(input).size > 0;
    }
    if (!input->error && unpacker->lacks_list) {
        return "the zip archive does not end with its list of files, so some may be missing";
    }
    return input->error;
}

static enum unpacked find_file(struct unpacker *unpacker, struct archived_file *file) {
    for (;;) {
        struct archive_entry *entry = NULL;
        const int status = read_header(unpacker, &entry);
        const bool was_in_damage = unpacker->is_in_damage;
        unpacker->is_in_damage = status == ARCHIVE_RETRY;
        unpacker->has_ended = status == ARCHIVE_EOF || status == ARCHIVE_FATAL;
        if (status == ARCHIVE_EOF) {
            file->problem = check_end(unpacker);
            return file->problem ? UNPACKED_FAULT : UNPACKED_END;
        }
        if (status == ARCHIVE_OK || status == ARCHIVE_WARN) {
            if (describe_file(unpacker, entry, file)) {
                return UNPACKED_FILE;
            }
        } else if (!was_in_damage || !unpacker->is_in_damage) {
            // After a damaged header of tar, each 512 bytes are tried as the next.
            const bool gives_up = unpacker->has_ended && unpacker->reopenings == MOST_REOPENINGS;
            file->problem = gives_up
                                ? "too many of its files are damaged, so the rest is not searched"
                                : describe_failure(unpacker, &unpacker->message);
            return UNPACKED_FAULT;
        }
    }
}

static enum unpacked next_in_locale(struct unpacker *unpacker, struct archived_file *file) {
    if (!unpacker->archive) {
        file->problem = start(unpacker);
        unpacker->has_ended = file->problem != NULL;
    }
    return file->problem ? UNPACKED_FAULT : find_file(unpacker, file);
}

enum unpacked unpacker_next(struct unpacker *unpacker, struct archived_file *file) {
    *file = (struct archived_file){0};
    if (unpacker->has_ended) {
        return UNPACKED_END;
    }
    const locale_t before = uselocale(unpacker->name_locale);
    const enum unpacked found = next_in_locale(unpacker, file);
    uselocale(before);
    return found;
}

struct file_reader {
    struct reader base;
    struct unpacker *unpacker;
    uint64_t offset;    // in the file, of the end of what the library has given
    uint64_t hole_size; // of zeros that come before the ready bytes, in a sparse file
    struct bytes ready;
    bool has_ended;
    struct buffer message;
};

static void read_more(struct file_reader *reader) {
    const struct unpacker *unpacker = reader->unpacker;
    const void *data = NULL;
    size_t size = 0;
    la_int64_t offset = 0;
    const int status =
        unpacker->library.archive_read_data_block(unpacker->archive, &data, &size, &offset);
    // A wrong checksum comes together with the last bytes. A hole may come with the end.
    const bool has_offset = status == ARCHIVE_EOF || (data && size > 0);
    if (has_offset && offset > 0 && (uint64_t)offset > reader->offset &&
        unpacker->format == ARCHIVE_TAR) {
        reader->hole_size = (uint64_t)offset - reader->offset;
    }
    if (data && status != ARCHIVE_EOF) {
        reader->ready = (struct bytes){data, size};
    }
    reader->offset += reader->hole_size + reader->ready.size;
    reader->has_ended = status != ARCHIVE_OK;
    if (status != ARCHIVE_OK && status != ARCHIVE_EOF) {
        describe_failure(unpacker, &reader->message);
    }
}

static size_t read_file(struct reader *base, uint8_t *into, size_t capacity) {
    struct file_reader *reader = (struct file_reader *)base;
    while (reader->hole_size == 0 && reader->ready.size == 0 && !reader->has_ended) {
        read_more(reader);
    }
    if (reader->hole_size > 0) {
        const size_t size = (size_t)MIN(reader->hole_size, capacity);
        memset(into, 0, size);
        reader->hole_size -= size;
        return size;
    }
    if (reader->ready.size > 0) {
        return reader_take_ready(&reader->ready, into, capacity);
    }
    base->error = reader->message.count > 0 ? buffer_string(&reader->message) : NULL;
    return 0;
}

static void free_file_reader(struct reader *base) {
    struct file_reader *reader = (struct file_reader *)base;
    free(reader->message.items);
    free(reader);
}

struct reader *unpacker_read_file(struct unpacker *unpacker) {
    struct file_reader *reader = NEW(struct file_reader);
    reader->base = (struct reader){.read = read_file, .free = free_file_reader};
    reader->unpacker = unpacker;
    return &reader->base;
}

#else

struct unpacker {
    bool has_ended;
};

bool unpacking_is_built(void) {
    return false;
}

struct unpacker *unpacker_new(enum archive_format format, struct archive_input *input) {
    (void)format, (void)input;
    return NEW(struct unpacker);
}

void unpacker_free(struct unpacker *unpacker) {
    free(unpacker);
}

enum unpacked unpacker_next(struct unpacker *unpacker, struct archived_file *file) {
    const bool has_ended = unpacker->has_ended;
    unpacker->has_ended = true;
    *file = (struct archived_file){
        .problem = "unpacking it needs libarchive, and this build was made without it"};
    return has_ended ? UNPACKED_END : UNPACKED_FAULT;
}

// Never called: without the library, no file is given.
struct reader *unpacker_read_file(struct unpacker *unpacker) {
    (void)unpacker;
    abort();
}

#endif
