#!/usr/bin/env bats
# --why. tests/checks.py holds what it calls expected to a model.
# shellcheck disable=SC2154 # helpers set $stderr
load helpers

# says TEXT REASON ARGUMENT...: the words after the caret.
says() {
    local wanted=$2
    given "$1"
    shift 2
    pdgrep --why "$@" <"$INPUT" >whole || true
    pdgrep --why -j3 --chunk-size=5 "$@" <"$INPUT" | cmp - whole
    same "$(sed -n 's/^ *^ //p' whole)" "$wanted"
}

cause() {
    sed -n 's/^    likely cause: //p' whole
}

@test "the line, the place, what was found and what was expected" {
    given 'name=pdgrep\nmax threads=8\n'
    gives 1 "2:4: not a member\n    max threads=8\n       ^ found ' ', expected [=_a-z]\n" \
        -h --member=exact --why -E '([a-z_]+=.*\n)*'
    gives 0 'member\n' -hME --why '(.*\n)*'
    gives 1 '' -qME --why x
}

@test "ends of lines and files have names" {
    says 'a\n' "found end of line, expected 'b'" -M ab
    says 'a' "found end of file, expected 'b' or end of line" --member=exact -E 'a[b\n]'
    says 'ab' "found 'b', expected end of line (LF or CRLF) or end of file" -M a
    says 'ab' "found 'b', expected end of line (CRLF only)" --member=exact 'a\r\n'
    says 'a' 'found end of file, expected [^\n"]' --member=exact -E 'a[^"\n]'
    says 'a' 'found end of file, expected any character or end of line' --member=exact -E 'a(.|\n)'
    says 'a' "found 'a', expected nothing, for no text is a member" -M a --and-not=a
    says '>p\nMK\n' 'found end of record, expected [AGag]' --fasta -M 'MK[AG]'
}

@test "Unicode is shown as characters, and the caret counts columns" {
    given '日本è\n'
    gives 1 "1:8: not a member\n    日本è\n        ^ found 'è', expected [éα-ω日本]\n" -h --member=exact --why -E '[日本éαβγδεζηθικλμνξοπρςστυφχψω]{3}'
    says 'a\xc2\xa0' "found U+00A0, expected ' '" -M 'a '
    says 'caf\xe9 x' 'found the byte \xE9 (not valid UTF-8), expected [^x], end of line or end of file' -sM '[^x]*'
    says '\xe9c' "found 'c', expected 'b'" -sM $'\xe9b'
    LC_ALL=C says 'é' "found '\\xC3', expected 'e'" -M e
    given ' '
    run -1 pdgrep --why -M '\w' "$INPUT"
    contains "$output" 'expected [0-9A-Z_a-zªµºÀ-Ö'
    contains "$output" 'more ranges beyond ASCII)'
}

@test "control characters are shown, and never sent" {
    given '\t\e]0;x\a\0\xc2\x9b\xe2\x80\xae\xff\r!\n'
    gives 1 "1:2: not a member\n"'    \\t\\x1B]0;x\\x07\\x00\\x{9B}\\x{202E}\\xFF\\r!\n'"      ^ found '\\\\x1B', expected '\\\\t'\n" \
        -shM --why '\t\t'
}

@test "a very long line is cut around the place, even one without end" {
    { repeat 100000 a && printf x && repeat 100000 b; } >long
    gives 1 "1:100001: not a member\n    ...$(repeat 80 a)x$(repeat 39 b)...\n$(repeat 87 ' ')^ found 'x', expected 'a' or end of file\n" \
        -h --member=exact --why 'a*' long
    contains "$(yes | tr -d '\n' | timeout 20 pdgrep -M --why yyx)" "found 'y', expected 'x'"
}

@test "the definitions that it was in, under -P and -E" {
    printf '%s\n' '_SEP [,;]' 'PAIR %{INT}%{_SEP}%{IP}' 'LINE (x|y)%{PAIR} %{TIMESTAMP_ISO8601}!\n' >definitions
    for syntax in -E -P; do
        [[ $syntax == -E ]] || needs_feature pcre2
        check=("$syntax" --member=exact --grok-file=definitions '%{LINE}*')
        says 'x1,::1 2026-13' "found '3', expected [0-2], in TIMESTAMP_ISO8601, in LINE" "${check[@]}"
        says 'x12!' "found '!', expected [,0-9;], in INT, in PAIR, in LINE" "${check[@]}"
        says 'x1,1.2.x' "found 'x', expected [0-9], in IPV4, in IP, in PAIR, in LINE" "${check[@]}"
        says 'x1,1x' "found 'x', expected [.0-:A-Fa-f], in IP, in PAIR, in LINE" "${check[@]}"
        says 'z' "found 'z', expected [xy] or end of file, in LINE" "${check[@]}"
    done
}

@test "a definition that takes most of Unicode is named too" {
    echo 'TEXT [^,;]*' >definitions
    says 'é;' "found ';', expected [^;] or end of line, in TEXT" -E --member=exact --grok-file=definitions '%{TEXT},'
}

@test "a definition is named far into a file, with any engine" {
    printf '%s\n' 'HEAD [a-z]+\n' 'ROW %{INT},%{WORD}\n' >definitions
    { echo head && seq -f '%g,a' 200000 && echo '1,!'; } >table
    for kernel in auto sequential; do
        run -1 pdgrep --kernel="$kernel" -ME --why --grok-file=definitions '%{HEAD}%{ROW}*' <(cat table)
        [[ ${lines[2]} == *', in WORD, in ROW' ]]
    done
    says 'a,"b"c\n' "found 'c', expected [\\r\",], end of line or end of file, in CSV" -ME --grok '%{CSV}'
}

@test "likely causes, and none where there is none" {
    says '1\r\n' "found '\\r' (of a CRLF), expected end of line" --member=exact '[0-9]\n'
    contains "$(cause)" CRLF
    says '1\r\n2\r\n' "found '2', expected end of file" -ME '[0-9](\n[0-9])*'
    contains "$(cause)" CRLF
    says '\xef\xbb\xbfa' "found U+FEFF, expected 'a'" --member=exact a
    contains "$(cause)" 'byte-order mark'
    says 'b' "found 'b', expected 'a'" -M 'a|b'
    contains "$(cause)" '-E is missing'
    says 'a\n\na\n' "found 'a', expected end of file" -ME '(a\n)*'
    contains "$(cause)" 'the line above is empty'
    says '\xef\xbb\xbfc\r\n' "found 'c', expected 'a'" -M 'a|b'
    same "$(cause)" ''
}

@test "under contains, it names the term" {
    given 'abc'
    gives 1 'not a member\n    no part of it matches\n' -h --member=contains --why x
    gives 1 'not a member\n    no part of it matches --and\n' -h --member=contains --why a --and=x
    gives 1 'not a member\n    a part of it matches --and-not\n' -h --member=contains --why a --and=x --and-not=b
}

@test "JSON has the same words" {
    given '1x'
    same "$(pdgrep --json --why --member=exact -E --grok '%{INT};' <"$INPUT" | jq -c '.data | [.found, .expected, .definitions]')" \
        "[\"'x'\",\"[0-9;]\",[\"INT\"]]"
}

@test "it is the default on a terminal" {
    echo b >f
    contains "$(script -qec 'pdgrep -M a f' /dev/null)" "found 'b'"
    same "$(script -qec 'pdgrep -M --no-why a f' /dev/null)" $'f:1:1: not a member\r'
    refuses '--why needs --member' --why a
}
