#!/usr/bin/env bats
# --entries. tests/log_scans.py compares it with a model.
load helpers

LOG='banner\n1 ERROR\n at Timeout\n2 INFO\n3 ERROR\n at Job\n at Main\n4 INFO Timeout\n'

@test "an entry is selected if its lines satisfy the query between them" {
    given "$LOG"
    gives 0 '2:1 ERROR\n3: at Timeout\n' -n --entries='^[0-9]' ERROR --and=Timeout
    gives 0 '3 ERROR\n at Job\n at Main\n' --entries='^[0-9]' ERROR --and-not=Timeout
    gives 0 'banner\n' --entries='^[0-9]' banner
    gives 0 'ERROR\nTimeout\n' -o --entries='^[0-9]' ERROR --and=Timeout
}

@test "-c, -v, -m and context go by entries" {
    given "$LOG"
    gives 0 '2\n' -c --entries='^[0-9]' 'at '
    gives 0 '3\n' -cv --entries='^[0-9]' 'at '
    gives 0 '1 ERROR\n at Timeout\n' -m1 --entries='^[0-9]' ERROR
    gives 0 '2-1 ERROR\n3- at Timeout\n4:2 INFO\n5-3 ERROR\n6- at Job\n7- at Main\n' -n -m1 -C1 --entries='^[0-9]' INFO
}

@test "a byte that differs from the terminator in its high bit ends no line" {
    given "$(printf '1 \\x8a2 \\x802 x\\n%.0s' {1..99})"
    LC_ALL=C gives 0 '99\n' -cv --entries='^[0-9]' y
    given "$(printf '1 \\x8a2 \\x802 x\\0000%.0s' {1..99})"
    LC_ALL=C gives 0 '99\n' -zcv --entries='^[0-9]' y
}

@test "START takes only the syntax" {
    given 'Ab\nx\nab\ny\n'
    gives 0 'Ab\nx\nab\ny\n' -ix --entries=A Y
    gives 0 'ab\ny\n' -E --entries='q|a' y
    refuses 'Unmatched' -E --entries='(' y
}

@test "rules name the lines that they match, and count entries" {
    given "$LOG"
    gives 0 '3 ERROR\n[Job]  at Job\n at Main\n' --show-rule --entries='^[0-9]' Job
    gives 0 '2\tat\n1\tJob\n' --count-rules --entries='^[0-9]' -e at -e Job
}

@test "a backtracker's limit counts wherever an entry lies" {
    needs_feature pcre2
    { printf 'S ok\nS ok\nS x\nS ok\nmore\n' && repeat 40 a && printf '!b\nS ok\n'; } >log
    gives 2 'S ok\nS ok\nS ok\nmore\n' -P 'ok|^(a+)+\1b' --entries='^S' log
    gives 2 'S ok\nS ok\n' -P 'ok|^(a+)+\1b' --entries='^S' --and-not=more log
    head -n 5 log >short
    gives 0 'S ok\nmore\n' -P ok --and='(r)e\1?' --and-not='(x)\1?' --entries='(S)\1?' short
}

@test "-m leaves standard input after the whole entry" {
    printf '%b' "$LOG" >log
    same "$({ pdgrep -c -m1 --chunk-size=4 --entries='^[0-9]' ERROR && head -n 1; } <log)" $'1\n2 INFO'
}

@test "entries come from compressed files" {
    needs_feature zlib
    printf '%b' "$LOG" | gzip >log.gz
    gives 0 '1 ERROR\n at Timeout\n' --decompress --entries='^[0-9]' ERROR --and=Timeout log.gz
}

@test "the lines of a selected entry are not held back in a live pipe" {
    mkfifo in out
    pdgrep --line-buffered --entries='^[0-9]' ERROR <in >out &
    exec 5>in 6<out
    printf '1 INFO\n2 start\n ERROR\n' >&5
    read -rt 20 first <&6
    read -rt 20 second <&6
    printf ' later\n' >&5
    read -rt 20 third <&6
    exec 5>&-
    wait $!
    same "$first $second $third" '2 start ERROR later'
}

@test "an entry of any size needs no memory under -c, -q and -l" {
    skip_if_sanitized
    huge() {
        echo '1 start'
        yes 'one line of the trace' | head -c 100M
        repeat 100M x
        echo end
    }
    for option in -c -q -l; do
        huge | /usr/bin/time -f %M -o peak pdgrep -j2 "$option" --entries='^[0-9]' start --and=end --and-not=never >out
        (($(<peak) < 50000))
    done
    same "$(huge | pdgrep --entries='^[0-9]' start --and=end | wc -c)" "$(huge | wc -c)"
}

@test "--en is still --encoding" {
    given 'caf\xe9\n'
    gives 0 'café\n' --en=latin1 caf
}
