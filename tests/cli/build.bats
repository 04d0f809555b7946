#!/usr/bin/env bats
# What every build does, whatever was left out of it.
# shellcheck disable=SC2154 # helpers set $stderr
load helpers

@test "it does its main job, on all threads" {
    seq 1000000 >numbers
    same "$(pdgrep -nE '^9{3}8+9{2}$' numbers)" 999899:999899
    same "$(pdgrep --weights=profile -M -E '([0-9]{1,6}\n)*' numbers)" 'numbers:1000000:7: not a member'
}

@test "-P works, or names what is missing" {
    given 'a1\n'
    if has_feature pcre2; then
        gives 0 '1\n' -oP '\d'
    else
        refuses '-P needs PCRE2, and this build was made without it' -oP '\d'
    fi
}

@test "each decompressor works, or is named as missing" {
    for pair in zlib:gzip zstd:zstd xz:xz bzip2:bzip2 xz:lzma lz4:lz4; do
        echo x | "${pair#*:}" >packed
        if has_feature "${pair%:*}"; then
            gives 0 'x\n' --decompress x packed
        else
            refuses "packed: this build was made without ${pair#*:} decompression" --decompress x packed
        fi
    done
}

@test "--archives works, or names what is missing once it meets an archive" {
    echo x >plain
    tar -cf packed plain
    if has_feature libarchive; then
        gives 0 'plain:x\npacked{plain}:x\n' --archives x plain packed
    else
        gives 2 'plain:x\n' --archives x plain packed
        same "$stderr" 'pdgrep: packed: unpacking it needs libarchive, and this build was made without it'
    fi
}

@test "--normalize composes, or names what is missing once the text needs it" {
    given 'caf\e[1mé\r'
    gives 0 'café\n' --normalize caf
    given 'one\ne\xcc\x81\n'
    if has_feature utf8proc; then
        gives 0 'one\né\n' --normalize .
    else
        gives 2 'one\n' --normalize .
        contains "$stderr" 'needs libutf8proc, and this build was made without it'
    fi
}

@test "a library that cannot be loaded is reported in the loader's words" {
    needs_feature bzip2
    echo x | bzip2 >packed
    break_libraries libbz2.so.1 libbz2.so.1.0
    refuses "packed: cannot load the library for bzip2 decompression: $LD_LIBRARY_PATH/libbz2.so.1" --decompress x packed
}

@test "pdgrep links neither MPI nor a library that it loads on first use" {
    command -v ldd || skip "there is no ldd"
    run -0 ldd "$PDGREP"
    [[ $output == *libc* && ! $output =~ lib(mpi|z\.|isal|zstd|lzma|bz2|lz4|archive|utf8proc) ]]
}

@test "--version says which libraries can be loaded, and a note lists them for packagers" {
    needs_feature lz4
    contains "$(pdgrep --version)" 'library for lz4: liblz4.so.1, which can be loaded'
    break_libraries liblz4.so.1
    contains "$(pdgrep --version)" 'library for lz4: liblz4.so.1, which cannot be loaded'
    strip -o stripped "$PDGREP"
    objcopy -O binary --only-section=.note.dlopen stripped notes
    same "$(grep -ao '\[{.*\]}\]' <(tr '\0' '\n' <notes) | jq -r '.[].soname[]' | sort | xargs)" \
        "$(pdgrep --version | sed -n 's/^library for .*: \(.*\), which.*/\1/p' | sort | xargs)"
}
