#!/usr/bin/env bats
# No file is lost when descriptors run short.
# shellcheck disable=SC2154 # bats sets $stderr
load helpers

# limited LIMIT ARGUMENT...: runs pdgrep with only the standard descriptors open, and a hard limit.
limited() {
    python3 -S -c 'import os, resource, sys
os.closerange(3, 1024)
resource.setrlimit(resource.RLIMIT_NOFILE, (int(sys.argv[1]),) * 2)
os.execvp("pdgrep", ["pdgrep", *sys.argv[2:]])' "$@"
}

# finds_all LIMIT ARGUMENT...: the output is that of GNU grep, and there is no message.
finds_all() {
    grep "${@:3}" >wanted
    limited "$@" >got 2>&1
    cmp got wanted
}

# make_deep_tree NAME DEPTH: at each level, files and directories come before and after the way down.
make_deep_tree() {
    python3 -S -c 'import os, pathlib, sys
for level in range(int(sys.argv[2])):
    os.mkdir(sys.argv[1])
    os.chdir(sys.argv[1])
    os.mkdir(f"side{level}")
    for name in f"a{level}", f"z{level}", f"side{level}/f":
        pathlib.Path(name).write_text("k\n")' "$@"
}

@test "many threads lose no file of a wide tree" {
    mkdir -p wide/{1..600}
    echo k | tee wide/{1..600}/f >last
    # While this is searched, the other workers fill their batches.
    seq -f 'k%g' 200000 >large
    for limit in 5 16 40 256; do
        finds_all "$limit" -j64 -rc k large wide
    done
}

@test "a tree deeper than the limit, with paths longer than PATH_MAX" {
    name=$(repeat 50 d)
    make_deep_tree "$name" 120
    for limit in 5 12 64; do
        finds_all "$limit" -j8 -r k "$name"
    done
    same "$(wc -l <got)" 360
    cd "$name"
    same "$(limited 5 -rh k | wc -l)" 360
}

@test "-R finds its way back up through symbolic links" {
    mkdir -p flat/{1..40}
    for level in {1..39}; do
        ln -s "../$((level + 1))" "flat/$level/next"
        for name in a b y z; do echo k >"flat/$level/$name$level"; done
    done
    for limit in 5 64; do
        finds_all "$limit" -j4 -R k flat/1
    done
}

@test "a directory that is replaced while it is closed is an error, and is not searched" {
    mkdir -p top/{a,b} other
    mkfifo top/{a,b}/fifo
    limited 5 -R -D read k top >got 2>&1 3>&- &
    first=$(find top -name fifo | head -n 1)
    exec {writer}>"$first"
    mv "${first%/fifo}" other
    mv top old
    mkdir -p top/{a,b}
    echo k | tee top/{a,b}/f >&"$writer"
    exec {writer}>&-
    wait $! || status=$?
    same "$status $(cat got)" "2 $first:k"$'\npdgrep: top: No such file or directory'
}

@test "many compressed files, as operands and in a tree" {
    needs_feature zlib
    mkdir -p tree/{1..200}
    echo k | gzip | tee tree/{1..200}/f >last
    for limit in 6 20; do
        same "$(limited "$limit" -j32 --decompress -h k tree/*/f 2>&1 | uniq -c | xargs)" '200 k'
        same "$(limited "$limit" -j32 --decompress -rh k tree 2>&1 | uniq -c | xargs)" '200 k'
    done
}

@test "descriptors that were inherited are allowed for, and a soft limit is raised" {
    make_deep_tree d 60
    count=$(
        ulimit -n 100
        for fd in {5..95}; do eval "exec $fd<d"; done
        pdgrep -j16 -rh k d 2>&1 | uniq -c | xargs
    )
    same "$count" '180 k'
    (ulimit -Sn 30 && pdgrep -j8 --stats -rh k d >got 2>stats)
    contains "$(cat stats)" 'worker 7:'
}

@test "a lone worker starts no threads for small files" {
    skip_if_sanitized
    build_fault_library
    mkdir tree
    echo k | tee tree/{1..9} >last
    FAULT=thread FAULT_AT=1 LD_PRELOAD=$FAULTS limited 8 -j8 -r k tree >got
    same "$(wc -l <got)" 9
    [[ ! -e injected ]]
}
