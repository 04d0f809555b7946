#!/usr/bin/env bats
# UTF-16 and UTF-32, --encoding and --decompress.
# shellcheck disable=SC2154,SC2016 # helpers set $stderr; patterns are quoted as they are
load helpers

# marked ENCODING TEXT
marked() {
    printf '\xef\xbb\xbf%b' "$2" | iconv -f UTF-8 -t "$1"
}

@test "text with a UTF-16 or UTF-32 mark is decoded, from files and pipes" {
    for encoding in UTF-{16,32}{LE,BE}; do
        marked "$encoding" 'café 😀\r\nfull\r\n' >file
        gives 0 '1:café 😀\r\n' -n '^café.*😀$' file
        gives 0 'file: member\n' -M -E '(.*\r\n){2}' file
        same "$({ head -c 1 file; sleep 0.05; tail -c +2 file; } | pdgrep -m1 -o '^c...')" café
        same "$(echo full | pdgrep -xf file)" full
    done
}

@test "but not for -U, exact membership, or a pattern that names its bytes" {
    marked UTF-16LE 'full\n' >file
    gives 1 '' -U full file
    gives 1 'file:1:1: not a member\n' --member=exact 'full\n' file
    LC_ALL=C gives 0 'file\n' -l $'^\xff\xfe' file
    gives 0 'file\n' -alP 'f\x00u' file
}

@test "a long UTF-16 file, with a lone surrogate and half a unit" {
    { marked UTF-16LE "$(seq 50000)\n" && printf '\x00\xd8x\x00\n\x00y'; } >file
    gives 0 '49999:49999\n50001:\xef\xbf\xbdx\n' -n -e 49999 -e x file
}

@test "--encoding converts through iconv, and reports what it cannot" {
    given 'caf\xe9\n'
    gives 0 'café\n' --encoding=latin1 café
    LC_ALL=C gives 0 'café\n' --encoding=latin1 café
    given '\x95\x5c\n'
    gives 0 '表\n' --encoding=SHIFT_JIS -x .
    marked UTF-16BE 'café\n' >file
    gives 0 'café\n' --encoding=latin1 café file
    given 'a\n\x81b\n'
    gives 2 'a\n\xef\xbf\xbdb\n' --encoding=CP1252 '[ab]'
    contains "$stderr" 'byte 3 cannot be converted from CP1252'
    refuses "unknown encoding 'klingon'" --encoding=klingon x
}

# spelled ENCODING TEXT SPELLING...
spelled() {
    local spelling
    echo "$2" | iconv -f UTF-8 -t "$1" >file
    for spelling in "${@:3}"; do
        same "$spelling: $(pdgrep --encoding="$spelling" -x "$2" file)" "$spelling: $2"
    done
}

@test "encodings may be spelled as Python, the web and Windows do" {
    spelled ISO-8859-1 'café¤' latin-1 Latin_1 iso8859_1 iso_8859_1
    spelled ISO-8859-15 '€' iso8859_15 latin_9 l9
    spelled CP1252 '€' windows1252 windows_1252 cp-1252 x-cp1252 win1252 1252
    spelled UTF-8 'é' utf_8 utf-8-sig unicode-1-1-utf-8 cp65001
    spelled UTF-16LE 'é' utf16le utf-16-le utf_16_le
    spelled UTF-16BE 'é' utf_16_be unicodeFFFE
    spelled SHIFT_JIS 'あ' shift-jis shiftjis x-sjis s_jis
    spelled EUC-JP 'あ' euc_jp x-euc-jp
    spelled CP949 '똠' ks_c_5601-1987 windows-949
    spelled MACINTOSH 'é' mac_roman x-mac-roman
    for spelling in '' x- latin-99 windows; do
        refuses "unknown encoding '$spelling'" --encoding="$spelling" x
    done
}

@test "the text after a character that iconv lacks is sound" {
    given 'no\xad\xa2\xc6\xfc\xcb\xdc\n\xc6\nend\n'
    gives 2 '1:no\xef\xbf\xbd日本\n3:end\n' --encoding=EUC-JP -n -e 日本 -e '^end'
    contains "$stderr" 'byte 3 cannot be converted from EUC-JP'
}

check_format() {
    needs_feature "$1"
    seq 1 30000 | "$2" >a
    { cat a && "$2" </dev/null && head -c 8 /dev/zero && marked UTF-8 'x\n29999\n' | "$2"; } >joined
    marked UTF-16LE '29999\r\n' | "$2" >wide
    echo 29999 >plain
    gives 0 'a:29999:29999\njoined:29999:29999\njoined:30002:29999\nplain:1:29999\nwide:1:29999\r\n' \
        --decompress -nx 29999 a joined plain wide
    same "$(pdgrep --decompress -c 7 <a)" "$(seq 30000 | grep -c 7)"
    gives 0 'a: member\n' --decompress -M '[0-9\n]*' a

    { cat a && head -c -5 a; } >short
    pdgrep --decompress -x 5 short >out 2>err || echo "status $?" >>err
    same "$(head -n 1 out)" 5
    same "$(xargs <err)" "pdgrep: short: the $2 data is cut short status 2"
    { cat a && head -c 200 a && repeat 300 '\377' && tail -c +501 a; } >corrupt
    pdgrep --decompress -x 30000 corrupt >out 2>err || echo "status $?" >>err
    same "$(head -n 1 out)" 30000
    [[ $(xargs <err) == *"corrupt: the $2 data is"*"status 2" ]]
}

@test "--decompress reads gzip" {
    check_format zlib gzip
}

@test "--decompress reads gzip through zlib where ISA-L cannot be loaded" {
    break_libraries libisal.so.2
    check_format zlib gzip
}

@test "--decompress reads gzip through ISA-L alone" {
    break_libraries libz.so.1
    check_format isal gzip
}

@test "--decompress reads zstd" {
    check_format zstd zstd
}

@test "--decompress reads xz" {
    check_format xz xz
}

@test "--decompress reads bzip2" {
    check_format bzip2 bzip2
}

@test "--decompress reads lzma" {
    check_format xz lzma
}

@test "--decompress reads lz4" {
    check_format lz4 lz4
}

@test "text that only starts like a compressed file is text" {
    given 'BZh9 is a name\n'
    gives 0 '1\n' --decompress -c name
}
