#!/usr/bin/env bats
# shellcheck disable=SC2154 # bats sets stderr
# --and, --and-not and --and-not-file. tests/log_scans.py compares them with a model.
load helpers

@test "a line must match every term, and none that is negated" {
    given 'a\nab\nabc\nabd\nbd\n'
    gives 0 '2:ab\n3:abc\n4:abd\n' -n a --and=b
    gives 0 'abd\n' --and=b --and=d a
    gives 0 'abc\nabd\n' a --and=$'c\nd'
    gives 0 'a\nab\n' a --and-not=c --and-not=d
    gives 0 'a\nabc\nbd\n' -v a --and=b --and-not=c
    gives 0 'a\n' -v '' --and=b
    gives 1 '' a --and-not=
}

@test "--and-not-file takes a list, which may be empty" {
    printf 'c\nd\n' >list
    given 'a\nac\nad\n'
    gives 0 'a\n' a --and-not-file=list
    gives 0 '3\n' -c a --and-not-file=/dev/null
    refuses 'missing: No such file' a --and-not-file=missing
}

@test "a blank line among the exceptions gets a hint" {
    printf 'c\n\n' >list
    given 'a\n'
    gives 1 '' -e a -e a --and-not-file=list
    contains "$stderr" 'list:2: this pattern is empty, and so rules out every line; --and-not-file'
}

@test "the syntax, -i, -w and -x apply to every term" {
    given 'A B\nA Bc\nA .\n'
    gives 0 'A B\n' -iw a --and=b
    gives 0 'A .\n' -F A --and=.
    gives 0 'A Bc\nA .\n' -xE 'A.*' --and-not='. B|x'
}

@test "-o and colours show the matches of the main patterns and of --and" {
    given 'b a abc\na\n'
    gives 0 'b\na\nabc\n' -o a --and=$'b\nabc' --and-not=x
    gives 0 '[b] b\n[a] a\n[a] a\n[b] b\n' -o --show-rule a --and=b
    GREP_COLORS='ne:ms=1' gives 0 'b a a\033[1mb\033[m\033[1mc\033[m\n' --color=always c --and='\Bb'
}

@test "rules are named and counted on the lines that satisfy the query" {
    given 'ax\nbx\nab\nabx\n'
    gives 0 '[a] ax\n[b] bx\n[a] abx\n' --show-rule -e a -e b --and=x
    gives 0 '1\ta\n1\tb\n' --count-rules -e a -e b --and-not=x
}

@test "terms may use definitions, back-references and lookarounds" {
    needs_feature pcre2
    given 'at 10.0.0.1 aa\nat 10.0.0.1 ab\nat home aa\n'
    gives 0 'at 10.0.0.1 ab\n' --grok at --and='%{IP}' --and-not='([a-z])\1'
    gives 0 'at home aa\n' -P '([a-z])\1' --and='at (?!\d)'
}

@test "each term sees past a byte-order mark" {
    given '\xef\xbb\xbf#a\na\n'
    gives 0 'a\n' a --and-not='^#'
}

@test "a wrong term is reported with its place" {
    printf 'ok\na{2,1}\n' >list
    refuses 'list:2: ' -E a --and=b --and-not-file=list
    refuses 'Unmatched' a --and='\('
}

@test "a backtracker's limit counts only on a line that the other terms let through" {
    needs_feature pcre2
    { repeat 40 a && printf 'cb\naab x\n'; } >text
    gives 0 'aab x\n' -P '^(a+)+\1b' --and=x text
    refuses 'backtracking limit' -P '^(a+)+\1b' --and=c text
}

@test "a line of any length is matched against every term" {
    { printf a && repeat 300000 x && printf 'b\na' && repeat 300000 x && printf 'c\n'; } >long
    gives 0 '1\n' -c '^a' --and='b$' long
    gives 0 '2:a\n2:c\n' -no '^a' --and='[bc]' --and-not=xb long
}

@test "ranks that are threads answer a query" {
    seq 30000 >numbers
    same "$(pdgrep --weights=1,2 -n 1 --and=2 --and-not=3 numbers)" \
        "$(grep -n '' numbers | grep ':.*1' | grep ':.*2' | grep -v ':.*3')"
}
