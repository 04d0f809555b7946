#!/usr/bin/env bats
# shellcheck disable=SC2154 # helpers set $stderr
load helpers

make_tree() {
    mkdir -p d/sub d/out
    echo k >d/a.c
    echo k >d/sub/b.h
    echo k >d/out/c.c
}

names() {
    pdgrep -l "$@" | sort | xargs
}

@test "-r names the files below a directory, and the working directory without ./" {
    make_tree
    gives 0 'd/sub/b.h:k\n' -r k d/sub//
    gives 0 'k\n' -r k d/a.c
    cd d/sub
    gives 0 'b.h:k\n' -r k
    gives 0 './b.h:k\n' -r k .
}

@test "the last glob that matches decides" {
    make_tree
    same "$(names -r --include='*.c' k d)" 'd/a.c d/out/c.c'
    same "$(names -r --include='*.c' --exclude='a*' k d)" 'd/out/c.c'
    same "$(names -r --exclude='*.c' --include='a*' k d)" 'd/a.c d/sub/b.h'
    same "$(names -r --exclude-dir=out/ k d)" 'd/a.c d/sub/b.h'
    same "$(names --exclude='sub/*' k d/a.c d/sub/b.h)" 'd/a.c'
    printf '*.h \r\n\nc.*\n' >globs
    same "$(names -r --exclude-from=globs k d)" 'd/a.c'
}

@test "-r passes over links and devices, and -R follows links but not loops" {
    make_tree
    ln -s ../a.c d/sub/link
    ln -s .. d/sub/up
    mkfifo d/out/fifo
    same "$(names -r k d)" 'd/a.c d/out/c.c d/sub/b.h'
    gives 0 '' -Rq -D skip --exclude='*.?' k d
    gives 1 '' -R -D skip none d
    same "$stderr" 'pdgrep: d/sub/up: warning: recursive directory loop'
}

@test "a directory without -r, and a missing file" {
    make_tree
    gives 2 'd:0\nd/a.c:1\n' -c k d d/a.c
    same "$stderr" 'pdgrep: d: Is a directory'
    gives 0 'd/a.c:k\n' -d skip k d d/a.c
    gives 2 'd/a.c:k\n' -s k gone d/a.c
    same "$stderr" ''
    gives 0 '' -q k gone d/a.c
    same "$stderr" 'pdgrep: gone: No such file or directory'
}

@test "a file that is also the output is refused" {
    echo k >f
    run bash -c 'pdgrep k f >>f'
    same "$status $output" '2 pdgrep: f: input file is also the output'
}

@test "many files come out in GNU grep's order, large and small alike" {
    mkdir -p t/{1..12}/{a,b}
    for folder in t/*/*; do
        for name in {1..9}; do printf 'x\nk%s\n' "$name" >"$folder/$name"; done
    done
    seq -f 'k%g' 400000 >t/5/a/large
    seq -f 'k%g' 200000 >t/7/b/middling
    for jobs in 1 2 16; do
        same "$(pdgrep -j$jobs -rnB1 k t | cksum)" "$(grep -rnB1 k t | cksum)"
    done
}
