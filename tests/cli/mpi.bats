#!/usr/bin/env bats
# pdgrep-mpi: how it divides a file, and shares the CPUs of a node. dealing.bats has many files.
# shellcheck disable=SC2154,SC2016 # bats sets $stderr; patterns are quoted as they are
load helpers
load mpi_helpers

@test "prints pdgrep's lines, counts and names" {
    printf 'a\n7777' >short
    : >empty
    agrees -n -C2 --color=always --chunk-size=999 777 numbers short empty missing
    agrees -j2 --chunk-size=999 -vc 1 numbers short
    agrees -m5 -ob --weights=1,9,9,9 -P '3\K.5(?=5$)' numbers
    agrees -L zzz numbers
}

@test "prints columns, replacements and JSON, and divides a query" {
    agrees --column --replace='<$1>' -P '7(.)7' numbers
    printf 7777 >>numbers
    same "$(mpi --json -A1 -e 777 -e 9999 numbers | jq -c 'del(.. | .elapsed?, .elapsed_total?)')" \
        "$(pdgrep --json -A1 -e 777 -e 9999 numbers | jq -c 'del(.. | .elapsed?, .elapsed_total?)')"
    agrees 7 --and=8 --and-not=9 numbers
}

@test "lines that need no earlier range are formatted where they are found" {
    agrees -HTb --color=always --show-rule -e 777 -e '^399' numbers
    agrees -o --replace='<$0>' --chunk-size=999 '7.7' numbers
    { cat numbers && printf '\0\n' && cat numbers; } >binary
    agrees 777 binary
}

@test "gives pdgrep's verdicts and positions" {
    head -n 19999 numbers >good
    head -c -3 good >early
    agrees --chunk-size=500 -M -E '([0-9]{1,4}\n|1[0-9]{4}\n)*19999' good numbers early
    agrees -j2 --chunk-size=777 --member=exact -E '((.|\n){101})*' numbers
    agrees --chunk-size=500 --member=contains '39998\n39999' numbers good
}

@test "the ranks need no rule file" {
    needs_feature pcre2
    printf '_pair (\\d)\\1\npairs ^%%{_pair}%%{_pair}$\n' >rules
    agrees -n --rules=rules numbers
    same "$(head -n 1 got)" 1100:1100
    agrees -M --grok '%{CSV}' numbers
    agrees --emit=grok --grok-file=rules
}

@test "output of any size streams" {
    seq 1200000 >many
    agrees -v 77 many
}

@test "the ranks of a node are adjacent, however they were placed" {
    needs_library mpich
    HOSTS=127.0.0.1,127.0.0.2 run -0 mpi --explain --weights=1,1,1,1 x numbers
    contains "$output" $'ranks: 4\nleaders: 0 2\ncapacities: 1 1 1 1\nchunks: 0-57222 57223-'
    HOSTS=127.0.0.1,127.0.0.2 agrees -M -E '([0-9]{1,4}\n|[12][0-9]{4}\n)*' numbers
}

# on_mock_node OPTION SETTINGS...
# Prints the working ranks and rank 0's threads. Each of the SETTINGS is one rank's environment.
on_mock_node() {
    local option=$1 settings ranks=()
    shift
    for settings; do
        # shellcheck disable=SC2206 # a list of words
        ranks+=(: -n 1 env LD_PRELOAD="$FAULTS" MOCK_ROOT=none $settings pdgrep-mpi "$option" --explain x)
    done
    HOSTS=127.0.0.1:$# launch "${ranks[@]:1}" | grep -E '^(ranks|threads):' | xargs
}

prepare_mock_node() {
    skip_if_sanitized
    build_fault_library
    needs_call sched_getaffinity
}

@test "the ranks of a node share the CPUs in their affinity masks" {
    prepare_mock_node
    same "$(on_mock_node -E MOCK_CPUS=8 MOCK_CPUS=8)" 'threads: 4 ranks: 2'
    same "$(on_mock_node -E MOCK_CPUS=4 'MOCK_FIRST=4 MOCK_CPUS=8')" 'threads: 4 ranks: 2'
    same "$(on_mock_node -E 'MOCK_FIRST=2 MOCK_CPUS=8' 'MOCK_FIRST=4 MOCK_CPUS=8')" 'threads: 3 ranks: 2'
}

@test "ranks share a quota if they share its group" {
    prepare_mock_node
    for root in a b; do
        mkdir -p $root/sys/fs/cgroup
        echo 600000 100000 >$root/sys/fs/cgroup/cpu.max
    done
    same "$(on_mock_node -E 'MOCK_CPUS=64 MOCK_ROOT='{a,a})" 'threads: 3 ranks: 2'
    same "$(on_mock_node -E 'MOCK_CPUS=64 MOCK_ROOT='{a,b})" 'threads: 6 ranks: 2'
}

@test "--spare-core leaves one of the job's cores free on each node" {
    prepare_mock_node
    same "$(on_mock_node --spare-core MOCK_CPUS=5)" 'threads: 4 ranks: 1'
    same "$(on_mock_node --spare-core MOCK_CPUS={3,3,3})" 'threads: 1 ranks: 2'
}

@test "a mistake is reported once, and what cannot be distributed is refused by name" {
    run -2 mpi 'a\(' numbers
    same "$(grep -c Unmatched <<<"$output")" 1
    run -2 mpi --progress x numbers
    same "$output" 'pdgrep-mpi: --progress cannot be distributed among ranks: use pdgrep'
    run -2 mpi x
    contains "$output" 'standard input cannot be distributed'
    mkfifo fifo
    run -2 mpi x fifo
    contains "$output" 'fifo: a pipe cannot be divided'
    run -2 mpi --weights=1,2 x numbers
    contains "$output" '2 capacities, for 4 working ranks'
}

@test "a rank that cannot read the file, or sees another size, gives an error and no verdict" {
    mkdir other
    apart=(-n 3 pdgrep-mpi --member=contains 1 numbers : -n 1 -wdir "$PWD/other" pdgrep-mpi)
    run -2 launch "${apart[@]}"
    same "$output" 'pdgrep-mpi: numbers (rank 3): No such file or directory'
    seq 5 >other/numbers
    run -2 launch "${apart[@]}"
    same "$output" 'pdgrep-mpi: numbers (rank 3): it has 10 bytes here, and 228894 on rank 0'
}

@test "a rank that dies ends the job" {
    skip_if_sanitized
    build_fault_library
    run launch -n 3 pdgrep-mpi -M -E '[0-9\n]*' numbers : -n 1 env LD_PRELOAD="$FAULTS" FAULT=kill FAULT_PATH=numbers pdgrep-mpi
    ((status > 1 && status != 124))
    [[ $output != *member* ]]
}

@test "output to a pipe has no colours or explanations, though Open MPI shows the ranks a terminal" {
    TERM=xterm agrees --color=auto 7777 numbers
    agrees -M 1 numbers
}

@test "with the flags that the manual gives for Open MPI, a rank has all cores, and status 1 is quiet" {
    needs_library openmpi
    same "$(BINDING=core launch -n 1 pdgrep-mpi --explain x | grep ^threads:)" 'threads: 1'
    same "$(launch -n 1 pdgrep-mpi --explain x | grep ^threads:)" "$(pdgrep --explain x | grep ^threads:)"
    run -1 mpi absent numbers
    same "$output" ''
}
