#!/usr/bin/env bats
# shellcheck disable=SC2154 # helpers set $stderr
load helpers

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    printf 'fine\n' >good
    printf 'fine\nTODO x\n' >bad
}

@test "--forbid turns the status around, and leaves the output alone" {
    gives 0 '' --forbid TODO good
    gives 1 'bad:2:TODO x\n' --forbid -n TODO good bad
    gives 1 'good:0\nbad:1\n' --forbid -c TODO good bad
    gives 1 'good\n' --forbid -L TODO good bad
    gives 0 'good\n' --forbid -L TODO good
    gives 1 'TODO x\n' --forbid -v fine bad
    gives 0 '' --forbid TODO --and-not=x bad
    gives 1 '' --forbid -q TODO good bad
    run -1 bash -c 'pdgrep --forbid TODO bad >/dev/null'
}

@test "an error is status 2, whatever was found" {
    gives 2 '' --forbid TODO good missing
    gives 2 'bad:TODO x\n' --forbid TODO bad missing
    gives 2 '' --forbid -q TODO bad missing
    gives 2 '' --forbid -qs TODO missing bad
    gives 2 '' --forbid -f /dev/null missing
    gives 2 '' --forbid -E '(' good
}

@test "a match in a binary file is a failure, unless -I passes over it" {
    printf 'TODO\0' >binary
    gives 1 '' --forbid TODO binary
    contains "$stderr" 'binary file matches'
    gives 0 '' --forbid -I TODO binary
}

@test "rules have their names" {
    needs_feature pcre2
    printf 'to-do TODO\nfix-me FIXME\n' >rules
    gives 1 'bad:[to-do] TODO x\n' --forbid --rules=rules --show-rule good bad
    gives 1 '1\tto-do\n0\tfix-me\n' --forbid --rules=rules --count-rules good bad
}

@test "a ban that checks nothing says so" {
    gives 0 '' --forbid -r --include='*.c' TODO .
    contains "$stderr" '--forbid met no file'
    gives 0 '' --forbid -f /dev/null bad
    contains "$stderr" '--forbid has no pattern'
}

@test "-q does not wait for the end of a stream" {
    run -1 bash -c 'yes | timeout 20 pdgrep --forbid -q y'
}

@test "motifs can be banned, and members cannot" {
    given '>a\nMKV\n'
    gives 1 'a\t2\t3\tKV\tKV\n' --forbid --fasta KV
    gives 0 '' --forbid --fasta W
    refuses '--forbid has no meaning with --member' --forbid -M a
}

@test "a check reads all of a stream, even if nobody reads its output" {
    slow='for i in 1 2 3 4; do echo a; sleep 0.3; done; echo b'
    for check in '--forbid b' "--keep-going -ME '(a\n)*'"; do
        run bash -c "{ $slow; } | pdgrep --line-buffered $check | true; exit \${PIPESTATUS[1]}"
        ((status != 0))
    done
}
