#!/usr/bin/env bats
# Hints about files: one line on standard error, where reading a file another way would change the answer.
# shellcheck disable=SC2154,SC2016 # helpers set $stderr; patterns are quoted as they are
load helpers

# messages_of ARGUMENT...: standard error, which must not depend on the tuning.
messages_of() {
    local plain tuning
    plain=$(pdgrep "$@" 2>&1 >out <"${INPUT:-/dev/null}") || same "status $?" 'status 1' || return
    for tuning in '-j3 --chunk-size=61' --weights=1,2,1; do
        # shellcheck disable=SC2086 # a list of words
        same "$(pdgrep $tuning "$@" 2>&1 >out <"${INPUT:-/dev/null}")" "$plain" || return
    done
    printf %s "$plain"
}

# hints TEXT ARGUMENT...: there is one line, and it has the text.
hints() {
    local text=$1 messages
    shift
    messages=$(messages_of "$@" | grep -v 'binary file matches')
    contains "$messages" "$text" && same "$(wc -l <<<"$messages")" 1
}

silent() {
    same "$(messages_of "$@" | grep -v 'binary file matches')" ''
}

# in_encoding ENCODING TEXT
in_encoding() {
    printf '%b' "$2" | iconv -f UTF-8 -t "$1"
}

@test "a hint names the file, the cause and the option, and changes no status" {
    printf 'caf\xe9\n' >latin
    gives 1 '' café latin
    same "$stderr" 'pdgrep: latin: its text is not UTF-8; name its encoding, as in --encoding=latin1'
    echo café | gzip >packed.gz
    needs_feature zlib
    gives 1 '0\n' -c café packed.gz
    same "$stderr" 'pdgrep: packed.gz: it is compressed with gzip; --decompress searches inside it'
}

@test "-s, -q, -U and the name grep silence it" {
    printf 'caf\xe9\n' >latin
    silent -s café latin
    silent -q café latin
    silent -U café latin
    ln -s "$PDGREP" grep
    PROGRAM=./grep gives 1 '' café latin
    same "$stderr" ''
}

@test "it comes once a run for each cause, from the first file, also under -r" {
    mkdir tree
    for i in $(seq 100 160); do
        printf 'a \033[1mb\n' >"tree/$i"
    done
    printf 'x\ra b\n' >tree/progress
    hints 'tree/100: it has terminal escape' 'a b' tree/1*
    same "$(messages_of -r '^a b' tree | cut -d: -f3 | sort | xargs)" \
        'it has lines that end in a bare CR; --normalize ends them there it has terminal escape sequences; --normalize drops them'
}

@test "escapes get a hint only if dropping them changes the answer" {
    printf 'ok\n\033[31merror:\033[m no type\nerror: no name\n' >log
    hints --normalize 'error: no' log
    hints --normalize -v 'error: no' log
    hints --normalize -c 31m log
    hints --normalize -l 'error: no type' log
    hints --normalize -m1 'error: no' log
    silent 'no type' log
    silent absent log
    silent -l 'error: no' log
    silent -cm1 'error: no' log
    silent -m1 -e ok -e 'error: no' log
    silent --normalize 'error: no' log
}

@test "so do bare CRs, even in a file that is one long line" {
    printf '10%%\rdone\nend\r\n' >log
    hints 'bare CR' '^done' log
    silent 'done' log
    silent 'end$' log
    seq 50000 | tr '\n' '\r' >old
    hints 'bare CR' -c 77 old
    silent -c x old
}

@test "so do decomposed accents, in the text or in the pattern" {
    needs_feature utf8proc
    printf 'cafe\xcc\x81\nfull\n\xe1\x84\x92\xe1\x85\xa1\xe1\x86\xab\n' >text
    hints 'decomposed accents; --normalize' -E 'café|full' text
    hints --normalize 한 text
    hints --normalize -x '....' text
    silent -E 'thé|full' text
    silent $'cafe\xcc\x81' text
    echo café >composed
    hints "the pattern's are not; --normalize" $'cafe\xcc\x81' composed
    silent $'the\xcc\x81' composed
}

@test "the hint for another encoding names one that works" {
    for case in latin1:café CP1252:œuf CP1250:Łódź CP850:café CP1251:привет KOI8-R:привет \
        CP932:エラー EUC-JP:エラー GB18030:错误 CP949:오류; do
        in_encoding "${case%:*}" "full\n${case#*:}\n" >text
        hints "--encoding=${case%:*}" -e "${case#*:}" -e full text
        silent --encoding="${case%:*}" "${case#*:}" text
        silent -e "${case#*:}x" -e full text
    done
    printf 'caf\xe9\n' >latin
    hints latin1 'caf.' latin
    silent caf latin
    silent $'caf\xe9' latin
    echo café >utf8
    hints 'convert the pattern with iconv' -f latin utf8
    silent $'th\xe9' utf8
    silent $'\xc3' utf8
    hints 'not latin1; name its encoding, as in --encoding=UTF-8' --encoding=latin1 café utf8
}

@test "odd lines are found after much clean text" {
    { seq 100000 && printf 'caf\xe9\n'; } >late
    hints --encoding café late
    { seq -f 'été %g' 50000 && printf 'caf\xe9\n'; } >late
    hints --encoding café late
    INPUT=late hints '(standard input)' café
    { seq -f $'\033[1m%g\033[m' 9000 && printf 'a\033[m b'; } >late
    hints --normalize 'a b' late
}

@test "UTF-16 without a mark, in whole or in part" {
    in_encoding UTF-16BE 'café\nerror\n' >wide
    hints 'it looks like UTF-16 without a byte-order mark; try --encoding=UTF-16BE' café wide
    hints UTF-16BE -cv error wide
    silent absent wide
    silent -l e wide
    { seq 10001 && in_encoding UTF-16LE 'late error\r\n'; } >appended
    hints 'a part of it looks like UTF-16' -e error -e '^77$' appended
    silent '^77$' appended
    head -c 999 /dev/zero >zeros
    silent café zeros
}

@test "other text after UTF-16 that has a mark" {
    in_encoding UTF-16LE '\xef\xbb\xbfstart 上海\r\n' >start
    { cat start && printf 'ERROR late!\r\n'; } >mixed
    hints 'not UTF-16; try -U' -c ERROR mixed
    silent -c start mixed
    { cat start && in_encoding UTF-16BE 'ERROR late\r\n'; } >swapped
    hints 'other byte order; try -U --encoding=UTF-16BE' ERROR swapped
    silent absent swapped
    in_encoding UTF-16BE 'ERROR\n' >big
    hints 'try --encoding=UTF-16BE' --encoding=utf_16le ERROR big
}

@test "a compressed file gets a hint unless it is known not to match" {
    needs_feature zlib
    mkdir logs
    echo error >logs/new
    seq -f 'error %g' 99 | gzip >logs/old.gz
    hints 'logs/old.gz: it is compressed' -r error logs
    silent -r absent logs
    silent -r --decompress error logs
    seq 1000000 | gzip -1 >large.gz
    hints --decompress 999999 large.gz
}

@test "a format that cannot be read gets one in any case" {
    printf 'LZIP\x01\x0c\0error\n' >log.lz
    hints 'compressed with lzip, which --decompress cannot read' -c error log.lz
}

@test 'a $ that was written for the very end, on CRLF text' {
    needs_feature pcre2
    printf 'one\r\ntwo\r\n' >windows
    printf 'one\ntwo\n' >unix
    hints '-U' -cP '[^\r]$' windows
    hints '-U' -P '(?<!\r)$' unix windows
    hints '-U' $'[^\r]$' windows
    hints '-U' -xP '.*[^\15]' windows
    silent -oP '\w+[^\r]\b|\rx$' windows
    silent -P '[^\r]$' unix
    silent -P '\r$' windows
    silent -P 'one\r?$' windows
    silent 'one$' windows
}

@test "membership gets the same hints" {
    printf 'a \033[1mb\n' >log
    hints --normalize --member=contains 'a b' log
    hints --normalize -M 'a b' log
    silent -M 'a c' log
    silent -M 'a.*b' log
    { seq 50000 && printf 'caf\xe9\n'; } >late
    hints --encoding --member=contains café late
    in_encoding UTF-16LE 'abc\n' >wide
    hints UTF-16LE -M abc wide
    silent -M abd wide
}

@test "a stream that is being watched gets its hint at once" {
    mkfifo feed
    pdgrep --line-buffered 'a b' <feed >out 2>messages 3>&- &
    exec 4>feed
    printf 'a \033[1mb\n' >&4
    timeout 20 sh -c 'until grep -q -e --normalize messages; do sleep 0.01; done'
    exec 4>&-
}

@test "two causes at once get the hint for the first" {
    printf 'caf\xe9 \033[1mbar\n' >latin
    hints --encoding=latin1 'café bar' latin
    hints --normalize --encoding=latin1 'café bar' latin
    in_encoding UTF-16LE 'foo \033[1mbar and some more text\n' >wide
    hints UTF-16LE 'foo bar' wide
    needs_feature zlib
    gzip <latin >latin.gz
    hints --decompress café latin.gz
    hints --decompress ' bar' latin.gz
}

@test "UTF-16 that --encoding alone would misread is pointed at" {
    { echo 'odd size' && in_encoding UTF-16LE 'hello world\n'; } >appended
    hints 'tail -c +10, and try --encoding=UTF-16LE' hello appended
    { printf '\xef\xbb\xbfeven\n' && in_encoding UTF-16BE 'hello world\n'; } >marked
    hints 'tail -c +9, and try --encoding=UTF-16BE' hello marked
    in_encoding UTF-16LE '接続できません、エラーが発生しました\n' >japanese
    hints --encoding=UTF-16LE エラー japanese
    silent 警告 japanese
}

@test "under -o, the answer is the matches" {
    printf 'id=\033[1m42\n' >log
    hints --normalize -oE '[0-9]+' log
    silent -E '[0-9]+' log
    printf 'two\rtwo\r' >old
    silent -o two old
}

@test "under -a, a NUL does not end the sample" {
    printf 'a\0b\nfoo \033[31mbar\n' >log
    hints --normalize -a 'foo bar' log
}

@test "a long line of bare CRs is sampled past its start" {
    { seq 50000 | tr '\n' '\r' && printf 'needle\r'; } >old
    hints 'bare CR' '^needle' old
}

@test "a pattern that names an escape or a CR is looking for it" {
    printf '\033[31mx\ry\n' >log
    silent $'\033\\[31m' log
    silent $'x\ry' log
}

@test "a trial does not run glibc's regex, which has no limits" {
    printf 'x\033[ma\n' >log
    gives 1 '0\n' -cE 'xa()(\1|\1)*' log
}

@test "many files do not use up the hints, unless many are odd" {
    mkdir tree
    seq 1500 | (cd tree && split -l1)
    { seq -f $'\033[1m%g' 3000 && printf 'a \033[1mb\n'; } >late
    hints 'late: it has terminal' 'a b' tree/* late
    yes $'\033[1m'"$(repeat 1000 x)" | head -n 1100 >odd
    # shellcheck disable=SC2046 # a list of words
    silent 'a b' $(yes odd | head -n 40) late
}

@test "git's objects, and files that -I passes over, get no hint" {
    mkdir -p .git/objects/ab
    printf '\x78\x9c\x4b\x04\0\0\x62\0\x62\xff' | tee .git/objects/ab/cd >stream
    hints zlib x stream
    silent -I x stream
    silent -r x .git
    silent -r --decompress x .git
}
