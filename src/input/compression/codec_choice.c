#include "input/compression/codec_choice.h"

#include "input/library.h"

// Of two codecs for one format, the faster comes first.
// clang-format off
static const struct codec *const codecs[] = {
#ifdef HAVE_ISAL
    &isal_codec,
#endif
#ifdef HAVE_ZLIB
    &zlib_codec,
#endif
#ifdef HAVE_ZSTD
    &zstd_codec,
#endif
#ifdef HAVE_XZ
    &xz_codec,
    &lzma_codec,
#endif
#ifdef HAVE_BZIP2
    &bzip2_codec,
#endif
#ifdef HAVE_LZ4
    &lz4_codec,
    &legacy_lz4_codec,
#endif
    NULL,
};
// clang-format on

bool codec_is_built(enum compression compression) {
    for (size_t i = 0; codecs[i]; i++) {
        if (codecs[i]->compression == compression) {
            return true;
        }
    }
    return false;
}

struct loaded_codec codec_load(enum compression compression) {
    struct loaded_codec loaded = {0};
    for (size_t i = 0; codecs[i] && !loaded.library; i++) {
        if (codecs[i]->compression == compression) {
            loaded = (struct loaded_codec){codecs[i], library_open(codecs[i]->soname)};
        }
    }
    return loaded;
}
