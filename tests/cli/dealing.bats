#!/usr/bin/env bats
# pdgrep-mpi over many files, which it deals to the ranks.
# shellcheck disable=SC2154 # bats sets $stderr
load helpers
load mpi_helpers

make_logs() {
    mkdir logs
    split -l 200 -d -a 3 numbers logs/
}

# The bytes that each rank has searched.
bytes_by_rank() {
    sed -n 's/^worker [0-9]*: \([0-9]*\) bytes.*/\1/p'
}

@test "every option of the table reaches the ranks" {
    for feature in pcre2 zlib libarchive; do
        needs_feature "$feature"
    done
    "$BATS_TEST_DIRNAME/../rank_options.py" "$BATS_TEST_DIRNAME/launch"
}

@test "every rank gets files, and the output is in pdgrep's order" {
    needs_feature zlib
    make_logs
    gzip logs/1*
    echo damaged >>logs/150.gz
    head -c 100 logs/160.gz >logs/160.cut
    agrees -r --decompress -n -C1 777 logs
    agrees -j2 --decompress --count-rules -e 7 -e '^1' logs/* logs missing
    agrees --decompress --format=sarif 7777 logs/*
    agrees -rq 39999 logs missing
    agrees -c 1 logs/* # with a hint, once
    mpi -r --stats --decompress -c 7 logs 2>&1 >/dev/null | bytes_by_rank >bytes
    same "$(grep -cv '^0$' bytes)" 4
}

@test "a large plain file among them is divided, and a large compressed one is not" {
    needs_feature zlib
    echo 7 >short
    gzip -k numbers
    agrees --chunk-size=500 --decompress -nA1 777 short numbers numbers.gz numbers short
    mpi --chunk-size=500 --stats --weights=1,1,1,1 -c 7 short numbers 2>&1 >/dev/null | bytes_by_rank >bytes
    same "$(awk '$1 > 50000' bytes | wc -l)" 4
    mpi --chunk-size=500 --stats --decompress -c 7 short numbers.gz 2>&1 >/dev/null | bytes_by_rank >bytes
    same "$(sort -n bytes | xargs)" '0 0 2 228894'
}

@test "output beyond a rank's share waits there for its turn" {
    needs_feature zlib
    seq 3000000 | gzip -1 >large
    cp large other
    for threads in 1 3; do
        same "$(launch -n 2 pdgrep-mpi -j$threads --decompress '' large other numbers large other other | cksum)" \
            "$(pdgrep --decompress '' large other numbers large other other | cksum)"
    done
}

@test "a slow file holds up neither the other ranks nor memory" {
    skip_if_sanitized
    needs_feature zlib
    build_fault_library
    make_logs
    echo first >held
    yes 'a line of some length' | head -n 1000000 | gzip -1 >part
    cat part part part part part part part part part part >large
    echo seen >last
    # The first file cannot be read until the last one has been.
    faults=(env LD_PRELOAD="$FAULTS" FAULT=hold FAULT_PATH=held RELEASING_PATH=last)
    launch -n 2 "${faults[@]}" pdgrep-mpi -j1 -c . held logs/* last >got
    same "$(wc -l <got) $(head -n 1 got)" '202 held:1'

    # It is held for a second, while another rank has 220 MB to print.
    rm released
    { sleep 1 && touch released; } 3>&- &
    launch -n 2 /usr/bin/time -a -o memory -f %M "${faults[@]}" pdgrep-mpi -j1 --decompress -h . held large | wc -l >got
    same "$(cat got)" 10000001
    (($(sort -n memory | tail -n 1) < 100 * 1024))
}

@test "a rank that does not see a file, or sees less of it, gives an error for that file" {
    mkdir other
    for name in a b c d; do
        seq 5 >"$name"
    done
    echo 1 >other/b
    run -2 --separate-stderr launch -n 1 pdgrep-mpi -j1 -c . a b c d : -n 1 -wdir "$PWD/other" pdgrep-mpi
    same "${lines[*]}" 'a:5 c:5'
    same "${stderr_lines[0]}" 'pdgrep-mpi: b (rank 1): it has 2 bytes here, and 10 on rank 0'
    same "${stderr_lines[1]}" 'pdgrep-mpi: d (rank 1): No such file or directory'
}

@test "a rank that dies over a dealt file ends the job, and no later file is printed" {
    skip_if_sanitized
    build_fault_library
    cp numbers fatal
    cp numbers later
    run launch -n 1 pdgrep-mpi -j1 -c . numbers fatal later : -n 1 env LD_PRELOAD="$FAULTS" FAULT=kill FAULT_PATH=fatal pdgrep-mpi
    ((status > 1 && status != 124))
    [[ $output != *later:* ]]
}

@test "a fatal error on a rank ends the search there" {
    needs_feature pcre2
    make_logs
    { repeat 40 a && echo '!b'; } >logs/100
    agrees -P '^(a+)+\1b|7777' logs/*
    contains "$(cat got.err)" logs/100:
}

@test "a search that meets its own output comes to an end" {
    seq 300000 >large
    cp large output
    # shellcheck disable=SC2094 # that is the mistake under test
    (ulimit -f 100000 && launch -n 2 pdgrep-mpi -j1 -h '' output large >>output)
    (($(wc -l <output) == 900000))
}
