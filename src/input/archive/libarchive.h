// The functions of libarchive, which is loaded on first use. Private to this folder.
#ifndef PDGREP_INPUT_ARCHIVE_LIBARCHIVE_H
#define PDGREP_INPUT_ARCHIVE_LIBARCHIVE_H

#include "input/library.h"

#ifdef HAVE_LIBARCHIVE
#include <archive.h>
#include <archive_entry.h>

// clang-format off
#define EACH_LIBARCHIVE_FUNCTION(EACH) \
    EACH(archive_entry_filetype) \
    EACH(archive_entry_hardlink) \
    EACH(archive_entry_is_data_encrypted) \
    EACH(archive_entry_pathname) \
    EACH(archive_entry_size) \
    EACH(archive_entry_size_is_set) \
    EACH(archive_error_string) \
    EACH(archive_read_data_block) \
    EACH(archive_read_free) \
    EACH(archive_read_new) \
    EACH(archive_read_next_header) \
    EACH(archive_read_open1) \
    EACH(archive_read_set_callback_data) \
    EACH(archive_read_set_format) \
    EACH(archive_read_set_format_option) \
    EACH(archive_read_set_read_callback) \
    EACH(archive_read_set_seek_callback) \
    EACH(archive_read_set_skip_callback) \
    EACH(archive_read_support_filter_compress) \
    EACH(archive_read_support_format_7zip) \
    EACH(archive_read_support_format_empty) \
    EACH(archive_read_support_format_raw) \
    EACH(archive_read_support_format_tar) \
    EACH(archive_read_support_format_zip) \
    EACH(archive_read_support_format_zip_streamable)
// clang-format on

#define DECLARE_LIBARCHIVE_FUNCTION(name) FUNCTION(name);

struct libarchive {
    EACH_LIBARCHIVE_FUNCTION(DECLARE_LIBARCHIVE_FUNCTION)
};

// Returns false if the library cannot be loaded: see library_error.
bool libarchive_load(struct libarchive *table);
#endif

#endif
