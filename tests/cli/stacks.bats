#!/usr/bin/env bats
# The stacks of threads, and what a crash looks like.
# shellcheck disable=SC2016 # the inner shells expand their own text
load helpers

setup() {
    skip_if_sanitized
    build_fault_library
    cd "$BATS_TEST_TMPDIR" || return
    ulimit -c 0
    seq 1000 >numbers
}

needs_unlimited_stack() {
    [[ $(ulimit -Hs) == unlimited && $(ulimit -v) == unlimited ]] || skip "a hard limit is in the way"
}

# stacks ULIMIT-ARGUMENT...: prints the sizes in MiB of two workers' stacks.
stacks() (
    ulimit -S "$@"
    MOCK_ROOT=root SHOW_STACKS=1 LD_PRELOAD=$FAULTS pdgrep -j3 -c x numbers numbers 2>&1 >counts | head -n 2 | xargs
)

@test "a worker's stack is as large as the main thread's, and at least 8 MiB" {
    needs_unlimited_stack
    same "$(stacks -s 512)" '8 8'
    same "$(stacks -s 40960)" '40 40'
    same "$(stacks -s unlimited)" '1024 1024'
}

@test "stacks without a limit leave most of a limited address space to the heap" {
    needs_unlimited_stack
    same "$(stacks -s unlimited -v 2097152)" '128 64'
    same "$(stacks -s unlimited -d 1048576)" '64 32'
    mkdir -p root/proc/sys/vm
    echo 2 >root/proc/sys/vm/overcommit_memory
    read -r first _ <<<"$(stacks -s unlimited)"
    ((first <= $(getconf _PHYS_PAGES) * $(getconf PAGESIZE) / 2 ** 20 / 32))
}

# glibc recurses for each a. The anchor keeps the pattern from PCRE2.
DEEP="^(a)\\1*\\'"

@test "a deep match succeeds on any thread when the stack has no limit" {
    needs_unlimited_stack
    { repeat 5000 a && echo; } >long
    same "$(ulimit -s unlimited && LC_ALL=C pdgrep -j2 -hcE "$DEEP" long long long | xargs)" '1 1 1'
}

@test "an overflow in a deep match is a message and status 2" {
    { repeat 5000 a && echo; } >long
    run -2 sh -c 'ulimit -Ss 256 && LC_ALL=C exec pdgrep -cE "$0" long' "$DEEP"
    same "$output" 'pdgrep: stack overflow'
}

@test "workers that overflow together give one message" {
    ulimit -Ss 8192
    run -2 env FAULT=overflow FAULT_PATH=numbers LD_PRELOAD="$FAULTS" pdgrep --weights=1,1,1,1 x numbers
    same "$output" 'pdgrep: stack overflow'
}

@test "an overflow while a pattern is compiled is told of too" {
    pattern="$(repeat 990 '(')a$(repeat 990 ')')\\1"
    run -2 sh -c 'ulimit -Ss 64 && exec pdgrep -E "$0" numbers' "$pattern"
    same "$output" 'pdgrep: stack overflow'
}

# crashes FAULT SIGNAL ARGUMENT...
crashes() {
    local got=0
    FAULT=$1 FAULT_PATH=numbers LD_PRELOAD=$FAULTS pdgrep "${@:3}" numbers >printed 2>&1 || got=$?
    same "$got:$(cat printed)" "$((128 + $(kill -l "$2"))):"
}

@test "any other crash kills the process, even after an allocation has failed" {
    for limit in 8192 "$(ulimit -Hs)"; do
        ulimit -Ss "$limit"
        for options in x '-E (.)\1x' '-j3 -E (.)\1x first' '--fasta --prosite A-x'; do
            echo >first
            read -ra words <<<"$options"
            crashes segv SEGV "${words[@]}"
            crashes wild SEGV "${words[@]}"
            crashes abort ABRT "${words[@]}"
        done
    done
}
