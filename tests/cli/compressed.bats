#!/usr/bin/env bats
# --decompress on data that is more, or other, than one sound stream of a format that it reads.
# shellcheck disable=SC2154 # helpers set $stderr
load helpers

@test "a missing zstd dictionary is named" {
    needs_feature zstd
    # A frame whose header asks for dictionary 7.
    given '\x28\xb5\x2f\xfd\x21\x07\x02\x11\0\0x\n'
    refuses 'the zstd data needs the dictionary that it was made with' --decompress x
    # A dictionary that is plain text has no number for the header.
    seq 1000 >dictionary
    seq 1000 | zstd -q -D dictionary >packed
    refuses 'or was made with a dictionary' --decompress 1 packed
}

@test "options that a library lacks are not called corrupt" {
    needs_feature zlib
    needs_feature zstd
    given '\x1f\x8b\x08\x80\0\0\0\0\0\x03'
    refuses 'the gzip data uses options that are not supported' --decompress x
    given '\x28\xb5\x2f\xfd\x00\xf8\x11\0\0x\n'
    refuses 'the zstd data uses options that are not supported' --decompress x
}

@test "xz data with an unknown kind of checksum is searched, with a warning" {
    needs_feature xz
    python3 - >packed <<'END'
import lzma, sys, zlib
data = bytearray(lzma.compress(b"x\n", check=lzma.CHECK_CRC32))
data[7] = data[-3] = 2
data[8:12] = zlib.crc32(data[6:8]).to_bytes(4, "little")
data[-12:-8] = zlib.crc32(data[-8:-2]).to_bytes(4, "little")
sys.stdout.buffer.write(data)
END
    gives 0 'x\n' --decompress x packed
    contains "$stderr" 'packed: warning: its kind of checksum is not supported'
}

@test "all sixteen skippable frames are passed over, wherever they stand" {
    needs_feature zstd
    echo x | zstd >frame
    for digit in {0..9} {a..f}; do
        printf '%b' "\\x5$digit"'*M\x18\x03\0\0\0x\n\0' >skipped
        cat skipped frame skipped skipped frame skipped >packed
        same "$(pdgrep --decompress -c x packed 2>&1)" 2
    done
    for size in 2 6 10; do
        { cat frame && head -c "$size" skipped; } >short
        gives 2 'x\n' --decompress x short
        same "$stderr" 'pdgrep: short: the zstd data is cut short'
    done
}

@test "bytes after the last stream are a warning, and zeros are not" {
    local warning='pdgrep: packed: warning: trailing garbage after the compressed data was ignored'
    for pair in zlib:gzip zstd:zstd xz:xz bzip2:bzip2; do
        has_feature "${pair%:*}" || continue
        { echo x | "${pair#*:}" && repeat 9 '\0'; } >packed
        gives 0 'x\n' --decompress x packed
        same "$stderr" ''
        echo 'x y' >>packed
        gives 0 'x\n' --decompress --normalize --encoding=latin1 x packed
        same "$stderr" "$warning"
        gives 1 '' --decompress -s y packed
        same "$stderr" ''
        given 'x\n'
        gives 0 'x\n' --decompress -f packed
        same "$stderr" "$warning"
    done
}

@test "streams of different formats may follow each other" {
    for feature in zlib zstd xz bzip2; do
        needs_feature "$feature"
    done
    for tool in gzip zstd xz bzip2 gzip; do
        echo "$tool" | "$tool"
    done >packed
    gives 0 'gzip\nzstd\nxz\nbzip2\ngzip\n' --decompress . packed
}
