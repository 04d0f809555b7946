#!/usr/bin/env bats
# Slow and endless input, readers that leave, and terminals. A timeout here only ends a hang.
# shellcheck disable=SC2016 # the inner shells expand their own text
load helpers

terminal() {
    "$BATS_TEST_DIRNAME/../terminal.py" "$@"
}

# Makes `log` a pipe that has this text, and stays open.
open_log() {
    mkfifo log
    exec {writer}<>log
    printf '%b' "$1" >&"$writer"
}

@test "a match shows at once with --line-buffered, and on a terminal" {
    open_log 'a\nx1\n'
    mkfifo results
    timeout 20 pdgrep -j2 --line-buffered -m2 x log >results 3>&- &
    {
        read -r first
        echo x2 >&"$writer"
        read -r second
    } <results
    wait $!
    same "$first $second" 'x1 x2'
    echo x3 >&"$writer"
    terminal x3 pdgrep x log
}

@test "-q, -l, -L and -m end the run while the input stays open" {
    # shellcheck disable=SC2086 # a list of words
    for options in -q -l -L -m1 '-j3 -q' '-j3 -l' '--member=contains' '--fasta -l'; do
        open_log '>a\nx\n>b\n'
        timeout 20 pdgrep $options x log >out
        printf '>a\nx\n>b\n' >&"$writer"
        timeout 20 pdgrep $options x <log >out
        rm log
    done
    same "$(yes | timeout 20 pdgrep -j3 -c -m100000 y)" 100000
}

@test "a binary match is told of while standard input stays open" {
    open_log 'x\0\n'
    mkfifo messages
    pdgrep --line-buffered x <log >out 2>messages 3>&- {writer}>&- &
    read -r -t 20 message <messages
    exec {writer}>&-
    wait $!
    same "$message" 'pdgrep: (standard input): binary file matches'
}

@test "standard input is used up, as by GNU grep" {
    seq 1000 >numbers
    for option in -c -l -q; do
        same "$({ pdgrep "$option" 2 >out && cat; } <numbers)" ''
    done
}

@test "a reader that leaves ends the run, even if nothing more matches" {
    same "$(timeout 20 sh -c 'yes | pdgrep y | head -n 1')" y
    run -0 timeout 20 bash -c '{ echo x; yes; } 2>/dev/null | pdgrep x | head -n 1; echo "${PIPESTATUS[1]}"'
    same "$output" $'x\n0'
}

@test "after -m, a seekable standard input stands just past the last selected line" {
    seq 1000000 >numbers
    for options in '' -c '-j3 --chunk-size=999' -A2 --weights=1,2 --mmap; do
        # shellcheck disable=SC2086 # a list of words
        same "$({ pdgrep $options -m2 77777 >out && head -n 1; } <numbers)" 177778
    done
}

@test "Ctrl-C leaves the terminal's colours clean" {
    yes 'some long line' 2>/dev/null | terminal line pdgrep --color=auto 'some.*' >screen
    same "$(tail -c 6 screen)" $'\e[m\e[K'
}

@test "progress shows on a terminal after a second, and is erased before a result" {
    terminal x-ray bash -c '{ for _ in {1..20}; do echo a; sleep 0.1; done; echo x-ray; } | pdgrep x' >screen
    contains "$(cat screen)" $'files done\r\e[Kx-ray'
    same "$(terminal over sh -c 'echo x-ray | pdgrep x; echo over')" $'x-ray\nover'
}

@test "--progress goes to standard error, wherever that is" {
    given 'x\n'
    gives 0 'x\n' --progress x
    # shellcheck disable=SC2154 # `gives` sets it
    [[ $stderr == 'pdgrep: 2 B at '*', 1 file done' ]]
}
