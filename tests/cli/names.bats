#!/usr/bin/env bats
# --show-rule and --count-rules, and what --explain and --stats say of rules.
load helpers

@test "--show-rule names the first pattern that matches, by its text or by FILE:LINE" {
    printf 'c\nab\n' >list
    given 'ab\nx\nbc\nb\n'
    gives 0 '[a.] ab\n[list:1] bc\n[b] b\n' --show-rule -e a. -f list -e b
    gives 0 '[b] ab\n[b] bc\n[b] b\n' --show-rule b
}

@test "the name stands directly before the text, and lines of context have none" {
    printf 'x\nab\ny\n' >f
    gives 0 'f-1-0-x\nf:2:2:[b] ab\nf-3-5-y\n' --show-rule -Hnb -C1 -e b -e a f
    gives 0 '[b] a\e[01;31m\e[Kb\e[m\e[K\n' --show-rule --color=always -e b -e z f
    gives 0 '1\n' --show-rule -c -e b -e a f
}

@test "with -o, --show-rule names the pattern that made each match" {
    given 'abc a b\n'
    gives 0 '1:[abc] abc\n1:[a] a\n1:[b] b\n' --show-rule -on -e b -e a -e abc -e '[a]'
    gives 0 '[b] b\n[b] b\n' --show-rule -o b
}

@test "--count-rules counts a line for each pattern that matches it, over all files, zeros too" {
    printf 'ab ab\nb\n' >f
    printf 'a' >g
    gives 0 '2\ta\n0\tz\n2\tb\n2\ta\n' --count-rules -e a -e z -e b -e a f g
    gives 0 '2\ta\n2\ta\n' --count-rules -e a -e a f g
    gives 0 '2\tb\n' --count-rules b f g
    gives 1 '0\tz\n0\ty\n' --count-rules -e z -e y f g
    gives 1 '' --count-rules -f /dev/null f
    gives 2 '1\ta\n2\tb\n' --count-rules -e a -e b f missing
}

@test "--count-rules adds up the small files that threads search side by side" {
    mkdir tree
    for i in {1..60}; do printf 'a\nab\n' >"tree/$i"; done
    gives 0 '120\ta\n60\tb\n' --count-rules -r -e a -e b tree
}

@test "--count-rules stops at -m in each file, and passes over what -I does" {
    printf 'a\nb\nab\n' >f
    { seq -f 'a%g' 20000 && printf '\0'; } >binary
    gives 0 '2\ta\n2\tb\n' --count-rules -m2 -e a -e b f f
    gives 1 '0\ta\n0\tb\n' --count-rules -m0 -e a -e b f
    same "$(pdgrep --count-rules -I -e a -e b f binary | xargs)" '2 a 2 b'
    same "$(pdgrep --count-rules -e a -e b f binary | xargs)" '20002 a 2 b'
}

@test "the first line has its names with a byte-order mark or without it" {
    given '\xef\xbb\xbfab\n'
    gives 0 '1\t^a\n1\tb\n1\t^.a\n' --count-rules -e ^a -e b -e ^.a
    gives 0 '[^a] \xef\xbb\xbfab\n' --show-rule -e ^a -e b
}

@test "options with which names have no meaning are refused by name" {
    refuses '--show-rule has no meaning with -v' --show-rule -v a
    refuses '--count-rules has no meaning with -v' --count-rules -v a
    refuses '--count-rules has no meaning with -c' --count-rules -c a
    refuses '--count-rules has no meaning with -L' --count-rules -L a
    refuses '--show-rule has no meaning with --member' --show-rule --member a
    refuses '--count-rules has no meaning with --fasta' --count-rules --fasta a
}

@test "--cou is still --count" {
    given 'a\n'
    gives 0 '1\n' --cou a
    gives 0 '1\ta\n' --count-r a
}

@test "--explain says how the set was split" {
    { seq -f 'request number %g' 1000 1099 && printf '%s\n' '^.$' '\(needle\)\1'; } >list
    run pdgrep --explain -f list
    contains "$output" $'\nrules: 102\nbranches: 101 with keys, 1 in groups\npass: '
    contains "$output" $'\nin-group: list:101\nbacktracks: list:102'
}

@test "--stats names the rules that cost most" {
    { seq -f 'request number %g' 1000 1099 && echo 'nonsense.*a.*b.*c'; } >list
    yes "nonsense $(repeat 30 a)$(repeat 30 b)" | head -n 300 >f
    echo 'request number 1007' >>f
    run pdgrep --stats -c -f list f
    same "$(sed -n 's/^rule: [0-9.]* s, //p' <<<"$output" | head -n 1)" list:101
}
