#!/usr/bin/env bats
# --keep-going. tests/checks.py holds it to a model.
# shellcheck disable=SC2154 # helpers set $stderr
load helpers

@test "every bad line is shown, and -m limits them" {
    given 'id\n1\nx\n2\n3y\n4'
    check=(-h --member=exact --keep-going -E 'id\n([0-9]+\n)*')
    gives 1 '3:1: not a member\n5:2: not a member\n6:2: not a member\n' "${check[@]}"
    gives 1 '3:1: not a member\n5:2: not a member\n' -m2 "${check[@]}"
    gives 1 '' -m0 "${check[@]}"
    given 'id\n1\n'
    gives 0 'member\n' -m0 "${check[@]}"
}

@test "it goes on in the state in which the failed line began" {
    given 'a,"two\nlines"x\nstill quoted"\nb"\n'
    gives 1 '2:7: not a member\n4:2: not a member\n' -hME --keep-going --grok '%{CSV}'
}

@test "a file that ends too soon fails there, unless its last line has" {
    given 'x\na\n'
    gives 1 '1:1: not a member\n3:1: not a member\n' -h --member=exact --keep-going 'a\nb\n'
    given 'a\nx\n'
    gives 1 '2:1: not a member\n' -h --member=exact --keep-going 'a\nb\n'
}

@test "under whole, an empty line does not fail all that follow" {
    given 'a\n\na\na\nax\n'
    gives 1 '3:1: not a member\n5:2: not a member\n' -hME --keep-going '(a\n)*'
}

@test "a byte-order mark goes with a first line that fails" {
    given '\xef\xbb\xbfx\nab\nxyzab\n'
    gives 1 '1:4: not a member\n3:1: not a member\n' -hME --keep-going '(ab\n)*'
    gives 1 '1:4: not a member\n3:1: not a member\n' -hME --keep-going '(ab\n)*' --and-not=z
}

@test "several checks give their failures by line" {
    printf '%s\n' 'short (.?\n)*' 'letters ([a-z]*\n)*' >rules
    given '1\nab\n23\n'
    gives 1 '1:1: not a member [letters]\n2:2: not a member [short]\n3:2: not a member [short]\n3:1: not a member [letters]\n' \
        -hME --keep-going --rules=rules
}

@test "a large file gives the same on any threads, kernel and ranks" {
    seq 400000 | sed '0~1000s/$/x/; 200000~3s/^/y/; 300000,$s/y//' >f
    grep -n '[xy]' f | sed -E 's/:y.*/:1/; s/:([0-9]*)x/:\1/' |
        awk -F: '{ print $1 ":" ($2 == 1 ? 1 : length($2) + 1) ": not a member" }' >wanted
    for tuning in -j1 -j2 -j7 --chunk-size=1000 --kernel=sequential --weights=1,2; do
        pdgrep "$tuning" -hME --keep-going '([0-9]+\n)*' f | cmp - wanted
    done
}

@test "failures are written as they are found" {
    same "$(yes | timeout 20 pdgrep -hM --keep-going x | head -n2)" $'1:1: not a member\n2:1: not a member'
    same "$(yes | timeout 20 pdgrep -hM --keep-going -m1 x)" '1:1: not a member'
}

@test "it is refused where no line fails" {
    refuses '--keep-going needs --member' --keep-going a
    refuses 'no meaning with --member=contains' --keep-going --member=contains a
    refuses 'no meaning with --emit' --keep-going -M --emit=dot a
    refuses 'no meaning with --fasta' --keep-going -M --fasta a
    refuses '-m has no meaning with --member, unless --keep-going' -M -m1 a
}

@test "a language with no small DFA gives the same failures in any chunks" {
    seq 100000 198699 | tr 03469 a | tr -c 'a\n' b | paste -d '' - - - - - - - >lines
    sed -E 's/^.*(.{20})$/é\1é/; 0~500!s/^é./éa/; 0~500s/^é./éb/; 0~7s/$/\r/' lines >f
    seq -f '%g:23: not a member' 500 500 14100 >wanted
    check=(-h --member=exact --keep-going -E '(é[ab]*a[ab]{19}é\r?\n)*' f)
    pdgrep --why "${check[@]}" >explained || true
    grep -v '^ ' explained | cmp - wanted
    pdgrep --why -j3 --chunk-size=4099 "${check[@]}" | cmp - explained
}
