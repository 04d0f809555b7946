#!/usr/bin/env bats
# shellcheck disable=SC2154 # helpers set $stderr
load helpers

@test "options may follow operands, unless POSIXLY_CORRECT is set" {
    echo a >f
    gives 0 '1\n' a f -c
    POSIXLY_CORRECT=1 gives 2 'f:a\n' a f -c
}

@test "GNU grep's abbreviations keep their meaning beside our options" {
    given 'a\0\n'
    gives 0 'a\0\n' --t a
    gives 0 '' --si a
    gives 0 '1\n' --cou --m=1 --thr=2 a
    refuses 'ambiguous' --ex a
}

@test "wrong options get GNU grep's messages" {
    refuses 'Usage: pdgrep [OPTION]... PATTERNS [FILE]...'
    refuses "pdgrep: unrecognized option '--nonsense'" --nonsense a
    refuses 'conflicting matchers specified' -E -F a
    refuses 'x: invalid context length argument' -A x a
    refuses 'invalid max count' -m 1x a
    refuses 'unknown binary-files type' --binary-files=x a
    refuses 'unknown devices method' -D x a
}

@test "wrong values for our options are named" {
    refuses "invalid --threads '0'" -j0 a
    refuses "invalid --chunk-size '-1'" --chunk-size=-1 a
    refuses "invalid --lookahead 'far'" --lookahead=far a
    refuses "unknown kernel 'fast'" --kernel=fast a
    refuses "invalid SIMD level 'mmx'" --simd=mmx a
}

@test "called egrep or fgrep, it takes that dialect and that name" {
    ln -s "$PDGREP" egrep
    ln -s "$PDGREP" fgrep
    given 'a\na|b\n'
    PROGRAM=./egrep gives 0 '2\n' -c 'a|b'
    PROGRAM=./fgrep gives 2 '' a missing
    same "$stderr" 'fgrep: missing: No such file or directory'
    PROGRAM=./fgrep gives 1 '' .
}

@test "--help has every long option of GNU grep's" {
    help=$(pdgrep --help)
    options=$(grep --help | grep -oE -e '--[a-z][-a-z]+')
    for option in $options; do
        contains "$help" "$option"
    done
}

@test "--kernel=list follows --simd" {
    gives 0 'sequential\ninterleaved\n' --simd=none --kernel=list
    PDGREP_SIMD=none gives 0 'sequential\ninterleaved\n' --kernel=list
}

@test "--explain describes the minimal DFA" {
    plan=$(pdgrep --explain --member=exact --kernel=interleaved -j3 -E 'a*bc*')
    for line in 'engine: dfa' 'kernel: interleaved' 'threads: 3' 'states: 2' 'classes: 4' \
        'imax: 1 1 1 1' 'gamma: 0.5'; do
        contains "$plan"$'\n' "$line"$'\n'
    done
}

@test "a kernel that cannot hold the automaton gives way" {
    contains "$(pdgrep --kernel=list)" interleaved
    for kernel in $(pdgrep --kernel=list | grep -E 'shuffle|stride'); do
        contains "$(pdgrep --explain --kernel="$kernel" -ME '((a{5001}){14})*')" 'kernel: interleaved'
    done
}

@test "--stats accounts for every byte, and a given -j is obeyed" {
    seq 100000 >f
    stats=$(pdgrep --stats -j3 -M '[0-9\n]*' f 2>&1)
    contains "$stats" 'bytes: 588895'
    same "$(awk '/^worker/ { n++; bytes += $3 } END { print n, bytes }' <<<"$stats")" '3 588895'
}

@test "an option's two names do not make its abbreviations ambiguous" {
    given 'a\n.\n'
    gives 0 '.\n' --fixed .
    gives 0 '.\n' --fixed-r .
    gives 0 'a\n' --colo=never a
    refuses "option '--fi' is ambiguous; possibilities: '--fixed-strings' '--file' \
'--files-with-matches' '--files-without-match'" --fi a
    refuses "possibilities: '--count' '--context' '--color' '--colour'" --co a
    refuses "possibilities: '--regexp' '--recursive'" --r a
    [[ $stderr != *--rules* ]]
}

@test "a refused option is called by its letter, its digit or its full name, as it was written" {
    refuses 'pdgrep: -n has no meaning with --member' -M -n -b a
    refuses 'pdgrep: -2 has no meaning with --fasta' --fasta -c -25 a
    refuses 'pdgrep: --line-number has no meaning with --emit' --line-n --emit=dot a
}

@test "the digits of -NUM make one number only while they stand together" {
    seq 20 >f
    same "$(pdgrep -12 -x 1 f)" "$(seq 13)"
    same "$(pdgrep -1 -2 -x 1 f)" "$(seq 3)"
    same "$(pdgrep -1x2 1 f)" "$(seq 3)"
    same "$(pdgrep 1 f -12x)" "$(seq 13)"
}

@test "no letter or name is given to two options" {
    names=$(pdgrep --help | grep '^  ' | cut -c1-30 | grep -oE -- '^  -\w\b|--[a-z-]+')
    same "$(sort <<<"$names" | uniq -d)" ''
}

@test "of the options that take no value, only --stats prints statistics" {
    echo a >f
    for option in $(pdgrep --help | cut -c1-30 | sed -nE 's/^ .*(--[a-z-]+) *$/\1/p'); do
        if pdgrep "$option" a f 2>&1 >out | grep -q '^bytes: '; then
            echo "$option"
        fi
    done >printing
    same "$(<printing)" --stats
}

@test "--version wins over --help, and both over --explain and --emit, in either order" {
    same "$(pdgrep --help -V)" "$(pdgrep -V)"
    same "$(pdgrep -V --help)" "$(pdgrep -V)"
    same "$(pdgrep --help --explain)" "$(pdgrep --help)"
    same "$(pdgrep --emit=dot --help)" "$(pdgrep --help)"
}

@test "each option for log scans works with every other, or is refused by name" {
    needs_feature pcre2
    "$BATS_TEST_DIRNAME/../option_pairs.py" "$PDGREP"
}
