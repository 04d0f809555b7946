#!/usr/bin/env bats
# Grail+ automata, --emit, and the paper's static partition.
# shellcheck disable=SC2154,SC2016 # helpers set $stderr; patterns are quoted as they are
load helpers

write_papers_example() {
    printf '%s\n' '(START) |- 0' '0 a 1' '0 b 2' '1 b 3' '2 a 1' '2 b 3' '3 a 3' '3 -| (FINAL)' >example.fm
    printf bababbababbababbaaabbababbbaabbaaaba >input
}

# explained KEY ARGUMENT...
explained() {
    local key=$1
    shift
    pdgrep --explain --member=exact "$@" | sed -n "s/^$key: //p"
}

@test "the paper's running example is partitioned as in the paper" {
    write_papers_example
    same "$(explained states --dfa=example.fm)" 4
    same "$(explained imax --dfa=example.fm)" '2 2 1 1'
    same "$(explained gamma --dfa=example.fm --lookahead=1)" 0.5
    same "$(explained chunks --dfa=example.fm --lookahead=0 --weights=50,25,25 input)" '0-27 28-31 32-35'
    same "$(explained chunks --dfa=example.fm --lookahead=1 --weights=1,1,1 input)" '0-17 18-26 27-35'
}

@test "so is a*bc*" {
    printf aaaaaaabcccc >input
    same "$(explained chunks --lookahead=0 --weights=1,1,1 'a*bc*' input)" '0-5 6-8 9-11'
    same "$(explained chunks --lookahead=1 --weights=.1,.1,.1 'a*bc*' input)" '0-3 4-7 8-11'
    same "$(explained chunks --lookahead=1 --weights=100,1,1 'a*bc*' input)" '0-10 empty 11-11'
    contains "$(explained chunks -j3 --weights=profile 'a*bc*' input)" -11
}

@test "without merging, each speculating worker runs all its initial states" {
    repeat 3000 a >input
    run -0 pdgrep -q --member=exact -E '(aaa)*' --kernel=sequential --lookahead=0 --weights=1,1,1 --stats input
    contains "$output" 'worker 0: 1800 bytes, 1800 transitions'
    contains "$output" 'worker 2: 600 bytes, 1800 transitions'
}

@test "weights change no answer" {
    seq 30000 >numbers
    printf 'x\0\n17\n' | cat numbers - numbers >binary
    for weights in --weights={1,'1,50,2',profile}; do
        for options in '-n -C2 777' '-vc 1' '-m3 -A1 -b ^2...7$' '-l 29999' '-o 99..$' '-I ^17$' '^17$'; do
            # shellcheck disable=SC2086 # a list of words
            same "$(pdgrep "$weights" $options numbers binary 2>&1)" "$(pdgrep -j1 $options numbers binary 2>&1)"
        done
        run -1 pdgrep "$weights" -M -E '([0-9]{1,4}\n|1[0-9]{4}\n)*' numbers
        same "$output" 'numbers:20000:5: not a member'
    done
}

@test "wrong weights are refused" {
    for weights in '' 0 1,-1 1,,2 '1,' a nan inf '1;2'; do
        refuses 'invalid --weights' --weights="$weights" x
    done
    run -2 pdgrep -j2 --weights=1,2,3 x
    contains "$output" '3 capacities, for 2 threads'
}

@test "an automaton may be partial, non-deterministic, sparse and untidy" {
    printf '\xef\xbb\xbf7 -| (FINAL) \r\n\r\n90000000000 b 07\r\n(START)\t|- 5\r\n5 a 5\r\n5 a 90000000000\r\n' >a.fm
    printf '(START) |- 1\n1 \\x20 2\n2 é 7\n5 c 99' >>a.fm
    given 'aab\nb\n é\nac\n'
    gives 0 'aab\n é\n' -x --dfa=a.fm
    gives 0 '0:aab\n6: é\n' -ob --dfa=a.fm
    given 'aac'
    gives 1 '(standard input):1:3: not a member\n' -M --dfa=a.fm
}

@test "the Grail+ format, version 1, is written and read" {
    stored='(START) |- 0\n0 \\x20 1\n0 \\x5c 1\n0 a 0\n1 \\x0a 2\n2 -| (FINAL)\n'
    gives 0 "$stored" --emit=grail -E 'a*[ \]\n'
    printf '%b' "$stored" >stored.fm
    gives 0 "$stored" --emit=grail --dfa=stored.fm
    given 'aa\\\n'
    gives 0 '' -q --member=exact --dfa=stored.fm
}

@test "--emit=grail round-trips" {
    for pattern in '' 'a^b' '(é|.b)*\w{2}$' '[ab]*a[ab]{6}'; do
        pdgrep --emit=grail -E "$pattern" >first.fm
        pdgrep --emit=grail --dfa=first.fm | cmp - first.fm
    done
    same "$(pdgrep --emit=grail --member=contains a | wc -l)" 514
}

@test "--emit=dot joins bytes into ranges, and keeps them text" {
    run -0 pdgrep --emit=dot -E '[a-f"&\]x'
    contains "$output" '0 -> 1 [label="\" &amp; \\x5c a-f"];'
    contains "$output" '2 [shape=doublecircle];'
    LC_ALL=C run -0 pdgrep --emit=dot '[^ab]'
    contains "$output" 'label="not a b"'
}

@test "a malformed automaton gets its file and line" {
    for line in '0 a' '0 a 1 2' 'x a 1' '0 ab 1' '0 \xg1 1' '0 a -1' '(START) a 1' '1 a (FINAL)'; do
        printf '(START) |- 0\n\n%s\n' "$line" >bad.fm
        refuses 'pdgrep: bad.fm:3: ' --dfa=bad.fm
    done
    echo '0 a 1' >bad.fm
    refuses 'bad.fm:1: the automaton has no line' --dfa=bad.fm
    refuses 'missing.fm: No such file' --dfa=missing.fm
    refuses 'cannot be mixed' --dfa=bad.fm -e x
    refuses 'use grail, dot or grok' --emit=svg x
}

@test "an automaton's lines may end in a bare CR" {
    printf '(START) |- 0\r0 a 1\r1 -| (FINAL)\r' >old.fm
    gives 0 '(START) |- 0\n0 a 1\n1 -| (FINAL)\n' --dfa=old.fm --emit=grail
}
