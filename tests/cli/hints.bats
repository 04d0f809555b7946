#!/usr/bin/env bats
# Hints: one line on standard error, where a file or a pattern is not what it was taken for.
# shellcheck disable=SC2154,SC2016 # helpers set $stderr; patterns are quoted as they are
load helpers

@test "a file that gives nothing gets a hint, where the cause is plain" {
    printf 'caf\xe9\n' >latin
    echo café | gzip >packed.gz
    echo café | iconv -f UTF-8 -t UTF-16BE >wide
    gives 1 '' café latin
    same "$stderr" 'pdgrep: latin: its text is not UTF-8; name its encoding, as in --encoding=latin1'
    gives 1 '0\n' -c café packed.gz
    same "$stderr" 'pdgrep: packed.gz: it is compressed with gzip; --decompress searches inside it'
    INPUT=wide gives 1 '' café
    contains "$stderr" '(standard input): it looks like UTF-16 without a byte-order mark; try --encoding=UTF-16BE'
    { seq 100000 && cat latin; } >late
    gives 1 '' café late
    contains "$stderr" --encoding
}

@test "there is no hint under -s, -q or -U, below a directory, or without a cause" {
    printf 'caf\xe9\n' >latin
    echo été >utf8
    head -c 999 /dev/zero >zeros
    for arguments in '-s café latin' '-q café latin' '-U café latin' '-r café' 'tea latin' 'café utf8 zeros'; do
        # shellcheck disable=SC2086 # a list of words
        gives 1 '' $arguments
        same "$stderr" ''
    done
}
