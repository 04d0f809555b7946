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
