#!/usr/bin/env bats
# --member with --rules, --and and --and-not.
# shellcheck disable=SC2154 # helpers set $stderr
load helpers

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    printf '%s\n' '_line  [a-z]*' '       \n' 'lower  %{_line}*' 'short  (.{0,3}\n)*' 'header id\n[^z]*' >rules
    printf 'id\nabc\n' >good
    printf 'id\nabcd\nA\n' >bad
}

@test "each rule is a check, and failures come in the order of the rules" {
    gives 1 'good: member\nbad:3:1: not a member [lower]\nbad:2:4: not a member [short]\n' -ME --rules=rules good bad
    gives 0 'good: member\n' --member=exact -E --rules=rules good
    gives 1 '1:1: not a member [x]\n' -hME --rules=rules -e x good
    given 'x\n'
    gives 1 '1:1: not a member [header]\n' -hME --rules=rules
}

@test "a file is selected if it passes every check" {
    gives 1 'good\n' -lME --rules=rules good bad
    gives 1 'bad\n' -LME --rules=rules good bad
    gives 0 'bad\n' -vlME --rules=rules bad
    gives 1 '' -qME --rules=rules good bad
    gives 2 'good: member\n' -ME --rules=rules good missing
}

@test "under contains, each rule must match somewhere" {
    printf 'first id\nsecond c\\nd\nthird z\n' >rules
    gives 1 'good: not a member [second]\ngood: not a member [third]\n' --member=contains -E --rules=rules good
}

@test "JSON and FASTA name the check" {
    gives 1 '{"type":"member","data":{"path":{"text":"good"},"member":false,"line_number":1,"column":1,"rule":"x"}}\n' \
        --json -ME --rules=rules -e x good
    printf 'start M.*\nend .*K\n' >rules
    given '>a\nMK\n>b\nAV\n>c\nMV\n'
    gives 1 'a: member\nb:1:1: not a member [start]\nb:1:3: not a member [end]\nc:1:3: not a member [end]\n' \
        --fasta -ME --rules=rules
    gives 1 'b\nc\n' -L --fasta -ME --rules=rules
}

@test "a file without a rule passes nothing" {
    echo '_only x' >rules
    refuses 'nothing to check' -ME --rules=rules good
}

@test "an error in any rule has its place" {
    printf 'fine a\nwrong (a)\\1\n' >rules
    refuses 'rules:2: membership needs a regular pattern' -ME --rules=rules good
}

@test "the search ends once every check is decided" {
    printf 'one y\\nx\ntwo (y\\n){3}x\n' >rules
    same "$(yes | timeout 20 pdgrep -hME --rules=rules)" $'2:1: not a member [one]\n4:1: not a member [two]'
    printf 'endless (y\\n)*\n' >>rules
    run -1 bash -c 'yes | timeout 20 pdgrep -qME --rules=rules'
}

@test "a hint is due to any check" {
    printf 'any [^z]*\n' >rules
    printf 'caf\351\n' >menu
    gives 1 '1:1: not a member [x]\n1:5: not a member [any]\n' -hME -e x --rules=rules menu
    contains "$stderr" --encoding=latin1
}

@test "--and is the intersection, and fails at the first byte that no common member has" {
    given 'aab'
    gives 0 'member\n' -hME 'a*b' --and='.{3}' --and='aa.*'
    gives 1 '1:2: not a member\n' -hME 'a*b' --and='.{2}'
    gives 1 '1:1: not a member\n' -hME 'a*b' --and='.*c'
}

@test "--and-not is the difference, whatever line ending or byte-order mark the file has" {
    for text in 'abc' 'abc\n' 'abc\r\n' '\xef\xbb\xbfabc\n'; do
        given "$text"
        gives 1 '' -qME '[^z]*' --and-not=x --and-not=abc
        gives 0 '' -qME '[^z]*' --and-not=ab
    done
    given 'ok\nTODO\nok\n'
    gives 1 '2:4: not a member\n' -h --member=exact -E '(.*\n)*' --and-not='(.|\n)*TODO(.|\n)*'
    printf 'ok\\n.*\\nok\n' >list
    gives 1 '4:1: not a member\n' -hME '(.*\n)*' --and-not-file=list
    gives 0 'member\n' -hME '(.*\n)*' --and-not-file=/dev/null
}

@test "under contains, every term may match in a place of its own" {
    gives 0 'good: member\n' --member=contains abc --and='d\na' --and-not=A good
    gives 1 'good: member\nbad: not a member\n' --member=contains abc --and=id --and-not=A good bad
    seq -f 'w%g.*x' 100 >list
    echo 'id w77 x' >listed
    gives 1 'good\n' -l --member=contains id --and-not-file=list good listed
    same "$(yes | timeout 20 pdgrep -h --member=contains x --and-not=y)" 'not a member'
}

@test "terms narrow every check, in files and in records" {
    gives 1 '2:2: not a member [lower]\n2:2: not a member [short]\n2:2: not a member [header]\n' \
        -hME --rules=rules --and='[^b]*' good
    given '>a\nMK\n>b\nMW\n'
    gives 1 'a: member\nb:1:2: not a member\n' --fasta -M 'M.*' --and-not='.*W[^1]*' --and='[A-Z]*'
    gives 1 'a: member\nb: not a member\n' --fasta --member=contains M --and-not=W --and=K
}

@test "terms whose product has no small DFA" {
    seq 60000 | tr -d '\n' | tr 03469 a | tr -c a b >start
    { cat start && printf a && repeat 25 b; } >yes
    { cat start && repeat 26 b; } >no
    run -1 pdgrep -qME '[ab]*' --and-not='[ab]*a[ab]{25}' yes
    run -0 pdgrep -qME '[ab]*' --and-not='[ab]*a[ab]{25}' no
}

@test "checks that share a pass give what each gives alone, wherever one fails" {
    printf '%s\n' 'digits [0-9\r\né]*' 'short (.{0,7}\r?\n)*' 'no-seven ([^7].*\n)*' >rules
    { printf '\xef\xbb\xbf' && seq -f $'%gé\r' 6999 | grep -v ^7; } >f
    for fault in '' 3s/^/x/ 4000s/^/7/ '5000s/^/12345/; 6000s/^/x/'; do
        sed "$fault" f >faulty
        for name in digits short no-seven; do
            { pdgrep -shME --grok-file=rules "%{$name}" faulty || true; } | sed -n "s/not a member/& [$name]/p"
        done >wanted
        [[ -n $fault ]] || echo member >wanted
        for tuning in '-j1 --chunk-size=2' '-j3 --chunk-size=999' --kernel=interleaved; do
            # shellcheck disable=SC2086 # a list of words
            same "$(pdgrep $tuning -shME --rules=rules faulty)" "$(cat wanted)"
        done
    done
    # Each byte is one transition, and not one for each check.
    contains "$(pdgrep --stats -j1 --kernel=sequential -qUME --rules=rules <(echo 123) 2>&1)" '4 bytes, 4 transitions'
}
