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
    for pair in zlib:gzip zstd:zstd xz:xz bzip2:bzip2 xz:lzma lz4:lz4; do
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
    for feature in zlib zstd xz bzip2 lz4; do
        needs_feature "$feature"
    done
    for tool in gzip zstd xz bzip2 lz4 lzma gzip; do
        echo "$tool" | "$tool"
    done >packed
    gives 0 'gzip\nzstd\nxz\nbzip2\nlz4\nlzma\ngzip\n' --decompress . packed
}

@test "lz4 is read in its frames of every kind, and in its legacy format" {
    needs_feature lz4
    seq 1500000 >text
    lz4 -qc -B4 -BD -BX --content-size text >linked
    lz4 -qlc text >legacy
    { printf 'Z*M\x18\x01\0\0\0x' && cat legacy legacy linked legacy; } >joined
    same "$(pdgrep --decompress -hc '' linked legacy joined | xargs)" '1500000 1500000 6000000'
    head -c -5 legacy >short
    run -2 pdgrep --decompress -x 7 short
    same "$output" $'7\npdgrep: short: the lz4 data is cut short'
}

@test "compress (.Z) is read" {
    needs_feature libarchive
    seq 100000 | compress >packed
    gives 0 '99999:99999\n' --decompress -nx 99999 packed
    compress -f </dev/null >empty
    gives 1 '0\n' --decompress -c '' empty
    { head -c 150000 packed && repeat 9 '\377'; } >corrupt
    gives 2 '7\n' --decompress -x 7 corrupt
    contains "$stderr" 'corrupt: the compress (.Z) data cannot be read'
}

@test "a zip archive of one file is read, from a file or a pipe" {
    needs_feature libarchive
    mkdir logs
    seq 100000 >logs/one
    zip -qr one.zip logs
    gives 0 '99999:99999\n' --decompress -nx 99999 one.zip
    same "$(seq 100000 | gzip | zip -q | pdgrep --decompress -nx 99999)" 99999:99999
    head -c 100000 one.zip >short.zip
    gives 2 '7\n' --decompress -x 7 short.zip
    contains "$stderr" 'short.zip: the zip archive'

    echo stored | tee logs/two >logs/three
    zip -q0 two.zip logs/two logs/three
    gzip -k two.zip
    for file in two.zip two.zip.gz; do
        gives 0 '2\n' --decompress -ac stored "$file"
        contains "$stderr" 'searched as raw bytes, not unpacked; --archives searches its files'
    done
}

@test "a format that is not read is an error that names it" {
    printf 'Z*M\x18\x01\0\0\0xLZIP\x01' >late
    refuses 'late: it is compressed with lzip, which --decompress cannot read' --decompress 1 late
    refuses 'with lzip,' --decompress -f late /dev/null
    for pair in 'lzip:LZIP\x01' 'lzop:\x89LZO\0\r\n\x1a\n' \
        'snappy:\xff\x06\0\0sNaPpY' 'legacy zstd:\x27\xb5/\xfd'; do
        given "${pair#*:}1\n"
        refuses "with ${pair%%:*}," --decompress 1
    done
}

@test "zlib is known at every level, and with a dictionary" {
    python3 - <<'END'
import zlib
for level in 0, 1, 3, 6, 9:
    for name, options in ("plain", {}), ("preset", {"zdict": b"some words"}):
        packer = zlib.compressobj(level, **options)
        with open(f"{name}{level}", "wb") as file:
            file.write(packer.compress(b"some text\n") + packer.flush())
END
    for level in 0 1 3 6 9; do
        refuses 'with zlib,' --decompress text "plain$level"
        refuses 'with zlib and a preset dictionary,' --decompress text "preset$level"
    done
}

@test "brotli is known by its name, if it is not text" {
    printf '\x8f\x00\x80x\n\x03' >page.br
    refuses 'page.br: it is compressed with brotli' --decompress x page.br
    printf 'x S\xe3o Paulo\n' >example.com.br
    gives 0 '1\n' --decompress -c x example.com.br
}

@test "text that starts like a weak signature is text, and is not held back" {
    for start in 'x^2' 'x? é' 'x}' 'xڤ' 'x\x9c' 'LZIP' 'PK' 'P*M' ']' 'bvx2' 'Rar!' 'BZh' ''; do
        given "$start\nend\n"
        gives 0 '1\n' --decompress -c end
        same "$stderr" ''
    done
    mkfifo live
    exec {writer}<>live
    for start in 'x^2' BZh P ''; do
        echo "$start" >&"$writer"
        run -0 timeout 10 pdgrep --decompress -q '' live
    done
}

@test "after a stream, a format that is not read is an error too" {
    needs_feature zlib
    { echo x | gzip && printf 'LZIP\x01'; } >packed
    gives 2 'x\n' --decompress x packed
    contains "$stderr" 'with lzip,'
    { echo x | gzip && printf 'PK\x03\x04'; } >packed
    gives 2 'x\n' --decompress x packed
    contains "$stderr" 'it goes on as a zip archive'
}

@test "an archive is searched as raw bytes, with a warning" {
    for pair in 'zip:PK\x03\x04' '7z:7z\xbc\xaf\x27\x1c' 'rar:Rar!\x1a\x07'; do
        given "${pair#*:}\nname\n"
        gives 0 'name\n' --decompress -a name
        contains "$stderr" "warning: this ${pair%%:*} archive is searched as raw bytes"
    done
}

@test "compression inside compression is undone, to four layers" {
    needs_feature zlib
    echo x | gzip | gzip | gzip | gzip >four
    gives 0 'x\n' --decompress x four
    gzip <four >five
    refuses 'five: it has too many layers of compression' --decompress x five
    printf 'LZIP\x01' | gzip >mixed
    refuses 'with lzip,' --decompress x mixed
}

@test "all the text before a wrong zstd checksum is searched" {
    needs_feature zstd
    { seq 30000 | zstd | head -c -4 && printf 1234; } >packed
    gives 2 '30000\n' --decompress -x 30000 packed
    contains "$stderr" 'the zstd data is corrupt'
}

@test "every field of a gzip header is passed over, and its checksum is verified" {
    needs_feature zlib
    python3 - <<'END'
import gzip, zlib
header = b"\x1f\x8b\x08\x1e\0\0\0\0\0\x03" + b"\xff\xff" + b"e" * 0xffff + b"n" * 70000 + b"\0comment\0"
for name, error in ("good", 0), ("bad", 1):
    checksum = (zlib.crc32(header) ^ error).to_bytes(4, "little")[:2]
    with open(name, "wb") as file:
        file.write(header + checksum + gzip.compress(b"x\n")[10:])
END
    gives 0 'x\n' --decompress x good
    refuses 'the gzip data is corrupt' --decompress x bad
    for size in 3 11 500 70000 135550; do
        head -c "$size" good >short
        refuses 'the gzip data is cut short' --decompress x short
    done
}

@test "threads share the frames of zstd, with or without skippable ones between" {
    needs_feature zstd
    seq 3000 | zstd >frame
    printf 'P*M\x18\x04\0\0\0size' >skipped
    cat frame frame frame frame >plain
    cat skipped frame skipped frame skipped frame skipped frame >spaced
    run -0 pdgrep --decompress -j2 --chunk-size=1000 --stats -c '' plain
    contains "$output" $'\nsections: 3'
    run -0 pdgrep --decompress -j2 --chunk-size=1000 --stats -c '' spaced
    contains "$output" $'\nsections: 4'
}

@test "among several files, threads share one that has many blocks" {
    needs_feature xz
    head -c 3000000 /dev/urandom >noise
    xz -0 --block-size=100000 <noise >many
    xz -0 -T2 <noise >few
    run pdgrep --decompress -j2 --stats -c 'no such text' few many few
    contains "$output" $'\nsections: 30'
}

@test "a block with more text than expected counts as a section, whichever thread comes to it" {
    needs_feature bzip2
    # bzip2 shortens each line to 6 bytes, and puts nearly 100,000 of those in a block.
    yes "$(printf 'x%.0s' {1..250})" | head -n 90000 | bzip2 -1 >runs
    run -0 pdgrep --decompress -j3 --chunk-size=100000 --stats -c x runs
    contains "$output" 90000
    contains "$output" $'\nsections: 6'
}

@test "threads do not wait for a slow writer's next frame" {
    mkfifo live
    exec {writer}<>live
    for pair in zstd:zstd xz:xz bzip2:bzip2; do
        has_feature "${pair%:*}" || continue
        for word in one two three; do
            echo "$word" | "${pair#*:}"
        done >packed
        cat packed >&"$writer"
        run -0 timeout 10 pdgrep --decompress -j3 -q three live
    done
}

@test "sections that grow to gigabytes stay within their memory" {
    skip_if_sanitized
    needs_feature zstd
    for size in 30000000 300000000; do
        yes 'some text' | head -c "$size" | zstd >frame
        cat frame frame frame frame frame frame
    done >packed
    /usr/bin/time -f %M -o memory pdgrep --decompress -j2 -c text packed >count
    same "$(cat count)" 198000000
    (($(cat memory) < 200 * 1024))
}

@test "frames without text make sections too, so that they are walked only once" {
    needs_feature zstd
    zstd </dev/null >empty
    { echo x | zstd && python3 -c 'import sys; sys.stdout.buffer.write(open("empty", "rb").read() * 3000)'; } >packed
    run -0 pdgrep --decompress -j2 --chunk-size=1000 --stats -c x packed
    contains "$output" $'\nsections: 10'
}
