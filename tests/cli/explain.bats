#!/usr/bin/env bats
# --explain reports the plan that a search of the file uses, as --stats shows it.
# shellcheck disable=SC2154,SC2016 # helpers set $stderr; patterns are quoted as they are
load helpers

# explained KEY ARGUMENT...
explained() {
    local key=$1
    shift
    pdgrep --explain "$@" | sed -n "s/^$key: //p"
}

# The number of workers that a search has.
workers() {
    pdgrep --stats "$@" 2>&1 >/dev/null | grep -c '^worker'
}

# The transitions that the automata of a search make, in percent of the bytes searched.
percent_run() {
    pdgrep --stats "$@" 2>&1 >/dev/null |
        awk '/^worker/ { bytes += $3; run += $5 } END { printf "%.0f", 100 * run / bytes }'
}

@test "the keys keep their order" {
    seq 100000 >f
    same "$(pdgrep --explain --weights=1,1 needle f | cut -d: -f1 | xargs)" \
        'engine kernel simd threads chunk-size filter factors nfa-states states classes imax gamma capacities chunks'
}

@test "a small file stays with the lazy DFA, and the figures are still the minimal DFA's" {
    seq 1000 >small
    same "$(explained engine needle small)" lazy-dfa
    same "$(explained kernel needle small)" sequential
    same "$(explained filter needle small)" none
    same "$(percent_run needle small)" 100
    same "$(pdgrep --explain needle small | tail -n 5)" "$(pdgrep --explain needle | tail -n 5)"
    same "$(explained states needle small)" 7
}

@test "a filter that works leaves no DFA to build" {
    seq 100000 >f
    same "$(explained filter needle f)" probes
    same "$(explained factors needle f)" '1, exact'
    same "$(explained engine needle f)" lazy-dfa
    same "$(percent_run needle f)" 0
    seq -f 'w%gord' 1000 1999 | rev >words
    same "$(explained filter -Ff words f)" hashes
    same "$(percent_run -Ff words f)" 0
}

@test "a filter that gives way is not reported, and the DFA that takes over is" {
    yes ab | head -n 300000 >f
    same "$(explained filter ab)" probes
    same "$(explained filter ab f)" none
    same "$(explained engine ab f)" dfa
    (($(percent_run -c ab f) > 90))
}

@test "a named kernel runs even a small file, with no filter" {
    seq 1000 >small
    same "$(explained kernel --kernel=interleaved needle small)" interleaved
    same "$(explained filter --kernel=interleaved needle small)" none
}

# --stats counts no transitions for the lazy DFA of a stream.
@test "membership builds its DFA only for a file that repays it" {
    seq 1000 >small
    seq 100000 >large
    same "$(explained engine -M '[0-9\n]*' small)" lazy-dfa
    same "$(percent_run -ME '([0-9]|\n)*' small)" 0
    same "$(explained engine -ME '([0-9]|\n)*' large)" dfa
    (($(percent_run -ME '([0-9]|\n)*' large) >= 100))
    same "$(explained engine -ME '([0-9]|\n)*1[0-9]{12}\n' large)" lazy-dfa
    same "$(percent_run -ME '([0-9]|\n)*1[0-9]{12}\n' large)" 0
    same "$(explained engine -ME '([0-9]|\n)*1[0-9]{12}\n')" dfa
}

@test "one long line is a stream, which has no filter" {
    repeat 600000 a >line
    same "$(explained engine needle line)" dfa
    same "$(explained filter needle line)" none
    (($(percent_run needle line) >= 100))
}

@test "a NUL ends a line of a binary file, but not under -a" {
    seq 100000 | tr '\n' '\0' >binary
    same "$(explained filter needle binary)" probes
    same "$(percent_run -c needle binary)" 0
    same "$(explained filter -a needle binary)" none
    (($(percent_run -ac needle binary) >= 100))
}

@test "the threads are the search's workers" {
    seq 1000 >small
    seq 1000000 >large
    for options in 'x small' 'x large' '-j3 x small' '--weights=1,1,1 x small' '--normalize x large'; do
        # shellcheck disable=SC2086 # a list of words
        same "$(explained threads $options)" "$(workers $options)"
    done
}

@test "many motifs make a FASTA file worth more threads" {
    { echo '>one' && repeat 600000 A; } >f.fa
    seq -f 'C-x(%g)-H' 64 >motifs
    same "$(explained threads --fasta --prosite -f motifs f.fa)" "$(workers --fasta --prosite -f motifs f.fa)"
    same "$(explained engine --fasta --prosite -f motifs f.fa)" motifs
    same "$(explained filter --fasta --prosite -f motifs f.fa)" bitmaps
    same "$(explained factors --fasta --prosite -f motifs f.fa)" 64
    same "$(explained chunks --weights=1,1 --fasta --prosite -f motifs f.fa)" ''
}

@test "a compressed file is planned for by its text, and is not divided" {
    needs_feature zlib
    yes 'some text' | head -n 600000 | gzip >f.gz
    same "$(explained filter --decompress needle f.gz)" probes
    same "$(percent_run --decompress needle f.gz)" 0
    same "$(explained threads --decompress needle f.gz)" "$(workers --decompress needle f.gz)"
    same "$(explained chunks --decompress --weights=1,1 needle f.gz)" ''
}

@test "a pipe is not read, and is planned for as a large input" {
    mkfifo pipe
    same "$(pdgrep --explain needle pipe)" "$(pdgrep --explain needle </dev/null)"
    same "$(echo kept | { pdgrep --explain needle - >/dev/null && cat; })" kept
}

@test "an empty file has a plan, and a missing one is an error" {
    : >empty
    same "$(explained engine needle empty)" lazy-dfa
    same "$(explained engine -M needle empty)" lazy-dfa
    refuses 'missing: No such file' --explain needle missing
}

@test "a compressed file gets the plan of its whole size" {
    needs_feature zlib
    seq 2000000 | tr 0-9 a-en-r >f
    gzip -1k f
    same "$(explained engine -j1 -E '[a-m].{10}[n-z]$' f)" dfa
    same "$(explained engine -j1 --decompress -E '[a-m].{10}[n-z]$' f.gz)" dfa
}

@test "of the parts of a list, the one with no filter is reported, in either order" {
    seq 100000 >f
    for patterns in $'needle\n\\(.\\)\\1' $'\\(.\\)\\1\nneedle' $'\\(needle\\)\\1\n[0-9]..$'; do
        same "$(explained engine "$patterns" f)" 'dfa + libc'
        same "$(explained filter "$patterns" f)" none
    done
}

@test "a giant line after a few short ones is reported as the stream that it is" {
    { seq 1000; repeat 3000000 a; } >f
    same "$(explained filter needle f)" none
    same "$(explained engine needle f)" dfa
    (($(percent_run -c needle f) > 90))
}

@test "names the engine of a pattern that has no small DFA" {
    seq -f '%.0f1234567890123456789012345678901234567890' 100000 160000 | tr 0-9 a-j >letters
    same "$(explained engine -E '[a-e].{20}[a-f].{20}[a-e]$' letters)" tails
    same "$(explained engine -E '[a-e].{0,9}[f-j].{30,32}[a-e].{1,2}[a-g]' letters)" bit-lanes
}
