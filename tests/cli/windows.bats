#!/usr/bin/env bats
# Files as Windows saves them.
# shellcheck disable=SC2016,SC2154 # patterns are quoted as they are; helpers set $stderr
load helpers

@test '$ and -x also hold before the CR of a CRLF, which is still data' {
    given 'disk full\r\nfull\rx\n'
    gives 0 'disk full\r\n' 'full$'
    gives 0 'disk full\r\n' -xF 'disk full'
    gives 0 'full\n' -oP 'f\w+$'
    gives 0 'll\n' -o '\(l\)\1$'
    gives 0 '1\n' -c $'\r$'
    gives 0 'l\r\n' -oE 'l$.'
    gives 1 '' -U 'full$'
}

@test '$ means the same in a negative lookaround' {
    given 'a\r\nb\n'
    gives 0 'b\n' -P '^(?!.*\r$)'
    gives 1 '' -P '[ab](?!$)'
    gives 0 'b\n' -xP '.(?!\r)'
    gives 0 'a\r\n' -P '(?<=a$)\r'
}

@test 'the anchors for the very end do not hold before the CR' {
    given 'aa\r\n'
    for pattern in 'a\z' 'a\Z' '(a)\1\z|x$' '(a)\1\Z|x$'; do
        gives 1 '' -P "$pattern"
    done
    gives 1 '' -E "a\\'"
    gives 0 'a\n' -oE "(a)\\1\\'|a\$"
}

@test 'a Perl $ that is no anchor stays what it is on a CRLF line' {
    given '$$\r\n'
    for pattern in '([$])\1$' '([]$])\1$' '([\E^\Q\E](])\1$' '(\Q$\E)\1$' '(\$)(?#$)\1$' \
        '(*:$)(\$)\1$' '(?C$a$$$)(\$)\1$' '([\Q]\E$])\1$' '\c[?(\$)\1(*pla:$)'; do
        gives 0 '$$\n' -oP "$pattern"
    done
    for pattern in '(*UTF)(*NO_JIT)(\$)\1' '(*COMMIT)(\$)\1' '(?x) (\$)\1 # [' '(?!a)\Q$$'; do
        gives 0 '$$\n' -xoP "$pattern"
    done
}

@test '^ and -x also hold after a byte-order mark, at the start of a file only' {
    given '\xef\xbb\xbfname,age\n\xef\xbb\xbfname\n'
    gives 0 '3:name\n8:age\n' -ob -e '^name' -e age
    gives 0 '1\n' -cx 'name.*'
    gives 0 '2\n' -c $'^\xef\xbb\xbf'
    gives 1 '' -U '^name'
}

@test "a pattern file's mark and CRs are no part of a pattern" {
    printf '\xef\xbb\xbfone\r\ntwo\r\n' >patterns
    given 'one\ntwo\n'
    gives 0 'one\ntwo\n' -f patterns
    gives 1 '' -U -f patterns
}

@test "a pattern file without an LF may end its lines in bare CRs" {
    given 'one\ntwo\nthree\r\n'
    for text in 'one\rtwo\r' 'one\rtwo' '^one$\r[t]wo$\r' 'one\r*.o\r$HOME\rtwo\r'; do
        printf '%b' "$text" >patterns
        gives 0 'one\ntwo\n' -f patterns
        gives 1 '' -U -f patterns
    done
    for text in '\r' 'e\r$' 'e[\r]' 'x|\r' 'ee\r?'; do
        printf '%b' "$text" >patterns
        gives 0 'three\r\n' -Ef patterns
    done
    printf 'one\rtwo\n' >patterns
    gives 1 '' -f patterns
    contains "$stderr" 'patterns:1: this pattern has a CR in it'
}

@test "called grep, it makes no such allowance" {
    ln -s "$PDGREP" grep
    given 'full\r\n'
    PROGRAM=./grep gives 1 '' 'full$'
}
