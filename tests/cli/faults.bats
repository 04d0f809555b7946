#!/usr/bin/env bats
# Files that change or fail, calls that fail, and limits.
# shellcheck disable=SC2154,SC2016 # bats sets $stderr; patterns are quoted as they are
load helpers

# faulty FAULT AT ARGUMENT...: runs pdgrep with tests/faults.c, on the file `numbers`.
faulty() {
    rm -f injected
    FAULT=$1 FAULT_AT=$2 FAULT_PATH=numbers LD_PRELOAD=$FAULTS pdgrep "${@:3}"
}

prepare() {
    skip_if_sanitized
    build_fault_library
    seq 100000 199999 >numbers
}

@test "a truncated file gives its whole lines, and an error" {
    prepare
    for options in --no-mmap --mmap '--mmap -j3 --chunk-size=5000' --weights=1,1; do
        seq 100000 199999 >numbers
        # shellcheck disable=SC2086 # a list of words
        run -2 --separate-stderr faulty truncate 490003 $options -e '^169...$' -e '^.\{0,5\}$' numbers
        same "$output" "$(seq 169000 169999)"
        same "$stderr" 'pdgrep: numbers: file truncated while it was being read'
    done
    seq 100000 199999 >numbers
    run -2 faulty truncate 490000 --mmap -M '[0-9\n]*' numbers
    same "$output" 'pdgrep: numbers: file truncated while it was being read'
}

@test "a file that grows or is replaced gives only lines that it had" {
    prepare
    for how in --mmap --no-mmap; do
        for fault in grow replace; do
            seq 100000 199999 >numbers
            faulty "$fault" 0 "$how" -j2 '' numbers >got
            [[ -e injected ]]
            grep -vx added got | cmp - <(seq 100000 199999)
        done
    done
}

@test "short and interrupted reads and writes lose nothing" {
    prepare
    faulty short 0 -j3 -v 7 numbers | cmp - <(grep -v 7 numbers)
    [[ -e injected ]]
    seq 100000 199999 | faulty short 0 -j3 -v 7 | cmp - <(grep -v 7 numbers)
}

@test "an I/O error comes after the lines before it, and leaves no verdict" {
    prepare
    for options in -j1 -j3 --weights=1,1,1; do
        run -2 faulty eio 350003 "$options" -e 149999 -e '^150' numbers
        same "$output" $'149999\npdgrep: numbers: Input/output error'
        run -2 faulty eio 690000 "$options" -M '[0-9\n]*' numbers
        same "$output" 'pdgrep: numbers: Input/output error'
    done
}

@test "a thread that cannot start means fewer threads" {
    prepare
    for options in '-j4 -n 777 numbers numbers' '--weights=1,2,3,4 -M [0-9\n]* numbers'; do
        for at in 1 2 3; do
            # shellcheck disable=SC2086 # a list of words
            same "$(faulty thread "$at" $options)" "$(pdgrep $options)"
            [[ -e injected ]]
        done
    done
}

# fail_each_allocation STATUS OUTPUT ARGUMENT...
# Each allocation in turn fails. The result is this one, or an error about memory.
fail_each_allocation() {
    "$BATS_TEST_DIRNAME/../each_allocation.py" "$FAULTS" "$1" "$2" pdgrep "${@:3}"
}

@test "an allocation that fails is an error, at every site of a line search" {
    prepare
    mkdir tree
    seq 300 >tree/a
    fail_each_allocation 0 "$(grep -rnC1 --color=always -E '1[0-9]?7' tree)" \
        -j2 --chunk-size=400 -rnC1 --color=always -E '1[0-9]?7' tree
    fail_each_allocation 0 57 -j2 --chunk-size=400 -c 7 tree/a
}

@test "an allocation that fails is an error, at every site of decoding" {
    prepare
    needs_feature zlib
    printf '\xff\xfe1\x007\x00' | gzip >packed
    fail_each_allocation 0 1:17 -n --decompress 7 packed
}

@test "an allocation that fails is an error, at every site of membership and motifs" {
    prepare
    seq 300 >short
    printf '>s\nMACD\n' >fasta
    fail_each_allocation 0 'short: member' --weights=1,1 -M -E '([0-9]+\n)*' short
    fail_each_allocation 1 'short:100:3: not a member' --weights=1,1 -M -E '([0-9]{1,2}\n)*' short
    fail_each_allocation 0 $'s\t2\t4\tA-x(0,1)-D\tACD\ns\t1\t4\tM-x*-D\tMACD' \
        --fasta --prosite -e 'A-x(0,1)-D' -e 'M-x*-D' fasta
}

@test "an allocation that fails is an error, at every site of backtracking" {
    prepare
    printf '122\n12\n' >twins
    fail_each_allocation 0 22 -o '\(.\)\1' twins
    fail_each_allocation 0 1 -c '\(.\)\1' twins
    needs_feature pcre2
    printf '211\n311\n2334\n' >twins
    fail_each_allocation 0 $'11\n33' -oP '(?<=2)(.)\1' twins
}

@test "a locale that cannot be loaded for lack of memory is an error" {
    prepare
    run -2 faulty locale 1 -c 1 numbers
    same "$output" 'pdgrep: memory exhausted'
}

@test "a write error is status 2" {
    seq 100000 >numbers
    for options in 1 '-c 1' '-M 1' '--weights=1,1 1' '--emit=dot 1' --help; do
        run -2 sh -c "pdgrep $options numbers >/dev/full"
        same "$output" 'pdgrep: write error: No space left on device'
    done
}

@test "files in /proc and /sys, and FIFOs" {
    [[ -r /proc/self/status ]] || skip "there is no /proc"
    gives 0 '1\n' --mmap -c '^Name:' /proc/self/status
    file=/sys/devices/system/cpu/online
    [[ ! -r $file ]] || gives 0 "$(cat "$file")\n" --mmap '[0-9]' "$file"
    [[ ! -r $file ]] || same "$(pdgrep --weights=1,1 -c '' "$file")" 1
    mkfifo fifo
    seq 100000 >fifo 3>&- &
    same "$(pdgrep -j2 --mmap -n 99999 fifo)" 99999:99999
}

@test "a sparse file, with offsets past 4 GiB" {
    skip_if_sanitized
    truncate -s 4100M sparse
    printf '\nneedle\n' >>sparse
    for ((at = 20; at < 4100; at += 20)); do
        echo | dd of=sparse bs=1M seek="$at" conv=notrunc status=none
    done
    same "$(pdgrep -anb --weights=1,1 needle sparse)" 206:4299161601:needle
}

@test "a slow reader holds the workers back" {
    skip_if_sanitized
    yes 0123456789abcdefghijklmnopqrstuvwxyz 2>/dev/null | head -c 200M >big
    for options in -j8 --weights=1,1,1,1; do
        /usr/bin/time -f %M -o peak pdgrep "$options" -n 0 big | { sleep 0.5 && wc -l >count; }
        same "$(cat count)" 5667979
        (($(cat peak) < 128 * 1024))
    done
}

@test "past the limits comes an answer or a refusal, within 2 GB" {
    skip_if_sanitized
    ulimit -v 2000000
    given 'aaa\n'
    refuses 'Regular expression too big' -E '((a{1000}){1000}){1000}'
    refuses 'Regular expression too big' -E 'a{32768}'
    gives 1 '' -E '(a{1000}){1000}'
    repeat 200000 '(' >patterns
    refuses 'nested more than 1000 deep' -E -f patterns
    gives 0 'aaa\n' -E "$(repeat 1000 '(')a$(repeat 1000 ')')"
    repeat 200000 '*' | sed 's/^/a/' >patterns
    gives 0 'aaa\n' -f patterns
}
