#!/usr/bin/env bats
# shellcheck disable=SC2154 # helpers set $stderr
load helpers

@test "says whether each file is a member, and where it stops being one" {
    printf 'aabcc\n' >good
    printf 'aabca\n' >bad
    printf 'aa' >short
    gives 0 'good: member\n' -M -E 'a*bc*' good
    gives 1 'good: member\nbad:1:5: not a member\nshort:1:3: not a member\n' -ME 'a*bc*' good bad short
    gives 2 'good: member\n' --member -E 'a*bc*' good missing
}

@test "whole gives or takes one line ending, and exact does not" {
    for text in 'ab' 'ab\n' 'ab\r\n'; do
        given "$text"
        gives 0 '' -qM ab
    done
    given 'ab\n\n'
    gives 1 '2:1: not a member\n' -hM ab
    given 'a\nb'
    gives 0 'member\n' -hME '(.\n)*'
    gives 1 '2:2: not a member\n' -h --member=exact -E '(.\n)*'
}

@test "contains looks across lines, and has no position" {
    given 'one\ntwo\n'
    gives 0 '(standard input): member\n' --member=contains 'e\nt'
    gives 1 '(standard input): not a member\n' --member=contains 'e.t'
    gives 0 '' -q --member=contains 'e[^x]t'
    gives 0 '' -q --member=contains '^two$'
    gives 1 '' -q --member=contains '^$'
}

@test "newline, CR and tab have escapes, in brackets too; patterns are a union" {
    given 'a\tb\r\n'
    gives 0 '' -q --member=exact 'a\tb[\r\n]*'
    gives 0 '' -q --member=exact -P -e x -e '(?s)a.*'
}

@test "the position counts bytes, to the byte within a character" {
    given 'é\néè'
    gives 1 '2:4: not a member\n' -hM '[é\n]*'
}

@test "-v, -l, -L, -Z, -r, -i and --include" {
    mkdir d
    printf 'A' >d/yes.x
    printf 'b' >d/no.y
    gives 1 'd/yes.x\n' -Mrli a d
    gives 1 'd/no.y\0' -MrLiZ a d
    gives 0 'd/yes.x: member\n' -Mri --include='*.x' a d
    gives 0 'd/no.y:1:1: not a member\n' -Mv a d/no.y
    gives 1 '' -Mq A d/yes.x d/no.y
}

@test "options with no meaning and patterns that are not regular are refused by name" {
    refuses '-o has no meaning with --member' -Mo a
    refuses '--after-context has no meaning with --member' --after-context=1 -M a
    refuses 'a back-reference' -M '\(a\)\1'
    refuses 'a back-reference' -MP '(a)(?=\1)'
    refuses 'a conditional group' -MP '(a)?(?(1)b|c)'
    refuses 'a recursion' -MP 'a(?R)?b'
    refuses 'a call of a group' -MP '(a)(?-1)'
    refuses 'a verb' -MP 'a(*SKIP)b'
    refuses 'repeats what may be empty' -MP '(?:a|b?)*+'
    refuses "invalid --member mode 'most'" --member=most a
}

@test "says when CRLF is to blame" {
    given '1\r\n2\r\n'
    gives 1 '1:2: not a member\n' -hME '([0-9]\n)*'
    contains "$stderr" CRLF
    gives 1 '1:3: not a member\n' -hME '(.*[0-9]\n)*'
    contains "$stderr" CRLF
    gives 1 '1:2: not a member\n' -hME '([0-9]{2}\r\n)*'
    same "$stderr" ''
}

@test "a byte-order mark is optional, except for exact" {
    given '\xef\xbb\xbfab\n'
    gives 0 '' -qM ab
    gives 1 '1:5: not a member\n' -hM ac
    gives 1 '1:1: not a member\n' -h --member=exact 'ab\n'
    gives 1 '' -qUM ab
}

@test "large files, for every kernel, including runs that never converge" {
    repeat 3030000 a >f
    { cat f && printf 'a'; } >g
    for kernel in auto $(pdgrep --kernel=list); do
        same "$(pdgrep --kernel="$kernel" -ME '(a{101})*' f g)" $'f: member\ng:1:3030002: not a member'
    done
}

@test "a language with no small DFA" {
    seq 60000 | tr -d '\n' | tr 03469 a | tr -c a b >start
    { cat start && printf a && repeat 25 b; } >yes
    { cat start && repeat 26 b; } >no
    same "$(pdgrep -MlE '[ab]*a[ab]{25}' yes no)" yes
}

@test "stops at the error state or a settled answer, even on endless input" {
    same "$(yes | timeout 20 pdgrep -hM 'y\ny')" '3:1: not a member'
    same "$(yes | timeout 20 pdgrep -j2 -h --member=contains 'y\ny')" member
}

@test "memory stays bounded, for one line of any length" {
    skip_if_sanitized
    for case in '-c/0' '-q/' '-hM/1:300000001: not a member'; do
        status=0
        repeat 300000000 a | /usr/bin/time -o peak -f %M pdgrep "${case%/*}" -E 'a*b' >out || status=$?
        same "$status $(cat out)" "1 ${case#*/}"
        (($(tail -1 peak) < 64000))
    done
}

@test "lookarounds, atomic groups and possessive repeats have members" {
    needs_feature pcre2
    given 'pass1\nword22\n'
    gives 0 'member\n' -hMP '(?:(?=.*\d)(?!.*x)\w++\n)*'
    gives 1 '2:2: not a member\n' -hMP '(?:(?!wo).*\n)*'
    gives 1 '1:6: not a member\n' -hMP '(?:.*(?<=22)\n)*'
    gives 0 'member\n' -h --member=contains -P '(?<=1\n)w(?>o|or)rd\d+\Z\n'
    gives 1 'not a member\n' -h --member=contains -P 'w(?>o|or)d'
    { seq -f 'id%g' 40 && printf '%s\n' '(?<=ss)1(?=\n)'; } >list
    gives 0 'member\n' -h --member=contains -P -f list
}

@test "a lookahead fails at the first byte that rules it out, in a file of any size" {
    needs_feature pcre2
    given 'ab cd\n'
    gives 1 '1:3: not a member\n' -hMP '(?=.*x)[a-x]*(?: [a-w]*)?'
}
