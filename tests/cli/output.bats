#!/usr/bin/env bats
# Output that must be neither lost nor late. A timeout here only ends a hang.
# shellcheck disable=SC2154 # bats and the helpers set $stderr
load helpers

# waits ARGUMENT...: pdgrep gives the same bytes and status on a full, non-blocking pipe.
waits() {
    [[ -e /proc/self/stat ]] || skip "there is no /proc"
    local got=0 wanted=0
    "$BATS_TEST_DIRNAME/full_pipe.py" pdgrep "$@" >got || got=$?
    pdgrep "$@" >wanted 2>&1 || wanted=$?
    [[ -s wanted ]] && cmp got wanted && same "$got" "$wanted"
}

@test "messages wait for a non-blocking standard error" {
    seq 10 >numbers
    waits
    waits x missing
    waits --no-such-option
    waits -m
    waits -m many x
    waits -E '*x' numbers
    run -1 "$BATS_TEST_DIRNAME/full_pipe.py" pdgrep --stats x numbers
    [[ $output == 'bytes: 21'*'worker 0: 21 bytes'* ]]
}

@test "a wrong option is named in glibc's words" {
    refuses "pdgrep: invalid option -- '@'" --count -@n
    refuses "pdgrep: invalid option -- ':'" x -n:
    refuses "pdgrep: option requires an argument -- 'e'" -ne
    refuses "pdgrep: unrecognized option '--none=1'" x --none=1
    refuses "pdgrep: option '--count' doesn't allow an argument" --count=1
    refuses "pdgrep: option '--exclude' requires an argument" --exclude
    refuses "pdgrep: option '--files-w' is ambiguous; possibilities: '--files-with" --files-w
}

@test "every mode waits for a non-blocking standard output" {
    seq 50000 >numbers
    printf '>s\nMACD\n' >fasta
    waits --help
    waits --version
    waits --kernel=list
    waits --explain x
    waits --emit=grail -E '.{100}'
    waits --emit=dot x
    waits -j3 --chunk-size=9999 -n 1 numbers
    waits --weights=1,1 -c 1 numbers
    waits --member=exact x numbers
    waits --fasta AC fasta
}

@test "an error at the close of standard output is a write error" {
    skip_if_sanitized
    build_fault_library
    echo x >file
    for options in x none '-c x' '-m0 x' '-M x.' '--weights=1,1 x' '--emit=dot x' '--explain x' --version; do
        run -2 sh -c "FAULT=close LD_PRELOAD=$FAULTS pdgrep $options file >out"
        same "$output" 'pdgrep: write error: Disk quota exceeded'
    done
    run -2 sh -c "FAULT=close LD_PRELOAD=$FAULTS pdgrep x file >/dev/full"
    same "$output" 'pdgrep: write error: No space left on device'
    run -0 sh -c "FAULT=close LD_PRELOAD=$FAULTS pdgrep -q x file >out"
}

@test "a closed standard output is an error only if there is something to write" {
    echo x >file
    run -0 sh -c 'pdgrep -q x file >&-'
    same "$output" ''
    run -1 sh -c 'pdgrep none file >&-'
    same "$output" ''
    for options in x '-c none' --help; do
        run -2 sh -c "pdgrep $options file >&-"
        same "$output" 'pdgrep: write error: Bad file descriptor'
    done
}

# arrives MODE INPUT FIRST-LINE ARGUMENT...
# Under stdbuf's MODE, the line comes out while standard input is still open.
arrives() {
    local line=''
    rm -f input results
    mkfifo input results
    _STDBUF_O=$1 pdgrep "${@:4}" <input >results 3>&- &
    exec {writer}>input {reader}<results
    printf '%b' "$2" >&"$writer"
    read -r -t 20 -u "$reader" line || true
    exec {writer}>&-
    cat <&"$reader" >rest
    exec {reader}<&-
    wait $! || same "status $?" 'status 1' || return
    same "$line" "$3"
}

@test "stdbuf's settings are honoured in every mode" {
    echo x >file
    for mode in L 0 1; do
        arrives "$mode" 'a\nx1\n' x1 x
    done
    arrives 4096 "$(seq 2000)" 1 ''
    arrives L 'a\nx1\n' 2:x -j3 -no x
    arrives L 'x1\n' x1 --weights=1,1 x
    arrives L 'x1\n' x1 --decompress x
    arrives L '' file:1 -c x file -
    arrives L '' file -j2 -rl x file -
    arrives L '' 'file: member' --member=contains x file -
    arrives L '>s\nMACD\n>t\n' $'s\t2\t3\tAC\tAC' --fasta AC
    arrives L '>s\nMACD\n>t\n' 's: member' --fasta --member=contains AC
}
