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
