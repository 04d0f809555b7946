#!/usr/bin/env bats
# shellcheck disable=SC2154 # helpers set $stderr
load helpers

@test "prints matching lines in order, and ends the last" {
    given 'abc\nx\nb'
    gives 0 'abc\nb\n' -E 'a*bc*'
    gives 0 'x\n' -v b
    gives 1 '' z
}

@test "counts, names and silence" {
    printf 'a\nb\na\n' >one
    printf 'b\n' >two
    gives 0 'one:2\ntwo:0\n' -c a one two
    gives 0 'one\n' -cl a one two
    gives 0 'two\n' -L a one two
    gives 1 'two\n' -L a two
    gives 0 '' -q a one two
    gives 0 'one\0two\0' -lZ b one two
}

@test "prefixes" {
    printf 'x\nyab\n' >f
    given 'ab\n'
    gives 0 'f:2:2:yab\n' -Hnb ab f
    gives 0 '2:3:ab\n' -nbo ab f
    gives 0 'yab\nab\n' -h ab f -
    gives 0 'in:ab\n' -H --label=in ab
    gives 0 'f:2:\tyab\n' -HnT ab f
    gives 0 'f\0yab\n' -HZ ab f
}

@test "-w tries later and shorter matches" {
    given 'ab-cd ab-c\nxab abab ab\nx_ab\n'
    gives 0 '0:ab\n6:ab-c\n20:ab\n' -obwE 'ab|ab-c'
}

@test "-m stops after so many lines, but finishes their context" {
    given 'a1\na2\na3\nb\n'
    gives 0 'a1\na2\n' -m2 a
    gives 0 '2\n' -cm2 a
    gives 0 '1:a1\n2-a2\n' -nm1 -A1 a
    gives 1 '' -cm0 a
}

@test "context is merged, and groups are kept apart across files too" {
    seq 12 >f
    gives 0 '2-2\n3:3\n4-4\n5:5\n6-6\n--\n8-8\n9:9\n10-10\n' -n -1 '^[359]' f
    gives 0 '3\n~\n3\n' -h -A0 --group-separator='~' 3 f f
    gives 0 '3\n4\n9\n10\n' -A1 --no-group-separator '[39]' f
    gives 0 '1\n2\n3\n' -B 1000000000000 3 f
    same "$(pdgrep -10 12 f | head -1) $(pdgrep -1 -0 12 f)" '2 12'
}

@test "-z makes NUL the end of a line" {
    given 'a\nb\0c\0'
    gives 0 '1:a\nb\0' -zn 'a.b$'
    gives 1 '' -z '^b'
}

@test "colours" {
    given 'a b\nc\n'
    gives 0 'a \033[01;31m\033[Kb\033[m\033[K\n' --color=always b
    gives 0 'a b\n' --color=auto b
    GREP_COLORS='ms=4:sl=1:cx=2:ne:ln=:se=' \
        gives 0 '1:\033[1m\033[4ma\033[m\033[1m b\033[m\n2-\033[2mc\033[m\n' --color=always -nA1 a
    GREP_COLOR=7 gives 0 '\033[7m\033[Kc\033[m\033[K\n' --color=always c
    contains "$stderr" "GREP_COLOR='7' is deprecated"
}

@test "a binary file's matches are only announced" {
    printf 'a\nb\0a\n' >f
    gives 0 '' a f
    same "$stderr" 'pdgrep: f: binary file matches'
    gives 0 'a\nb\0a\n' -a a f
    gives 1 '0\n' -cI a f
    gives 0 '3\n' -c '' f
}

@test "a NUL after 32 KiB makes the file binary from its line on" {
    { echo a1 && repeat 40000 '\n' && printf 'a2\na3\0\na4\n'; } >f
    gives 0 'a1\na2\n' a f
    same "$stderr" 'pdgrep: f: binary file matches'
    gives 0 'a1\na2\n' 'a[12]' f
    same "$stderr" ''
}

@test "a line that is not valid UTF-8 is hidden" {
    given 'a1\na\xff\na3\n'
    gives 0 'a1\na3\n' a
    same "$stderr" 'pdgrep: (standard input): binary file matches'
    gives 0 'a\na\na\n' -o a
    LC_ALL=C gives 0 'a1\na\xff\na3\n' a
}

@test "a giant line is searched and printed like any other" {
    { echo first && repeat 3000000 a && printf needle && repeat 500000 b && printf '\nlast\n'; } >f
    for jobs in 1 3; do
        same "$(pdgrep -j$jobs -nbo 'ne*dle' f)" 2:3000006:needle
        same "$(pdgrep -j$jobs -bo 'aan\|^a\|b$' f | xargs)" '6:a 3000004:aan 3500011:b'
        same "$(pdgrep -j$jobs -c '^a*needleb*$' f)" 1
        same "$(pdgrep -j$jobs -vn needle <(cat f))" $'1:first\n3:last'
        same "$(pdgrep -j$jobs 'a\(n\)\(e\)\2' f | wc -c)" 3500007
    done
}

@test "a large file gives the same lines for every kernel and way of reading" {
    seq 400000 >f
    wanted=$(awk '/7.?7.?7.?7/ { print NR ":" $0 }' f)
    for kernel in auto $(pdgrep --kernel=list); do
        same "$(pdgrep --kernel="$kernel" -nE '7.?7.?7.?7' f)" "$wanted"
    done
    same "$(pdgrep --mmap -nE '7.?7.?7.?7' f)" "$wanted"
    same "$(seq 400000 | pdgrep -nE '7.?7.?7.?7')" "$wanted"
}

@test "output that outgrows a worker's buffer is still whole and in order" {
    repeat 60000 a | fold -w 50 >a-long-name
    same "$(pdgrep -j2 --chunk-size=9000 -Hbo a a-long-name | cksum)" \
        "$(awk 'BEGIN { for (i = 0; i < 60000; i++) print "a-long-name:" i + int(i / 50) ":a" }' | cksum)"
}

@test "a filter that was tuned on text unlike the rest misses nothing" {
    seq 100000 >text
    for _ in 1 2 3; do
        yes 'a line with QUIT and QUOTE in it, and some other words to thin them out' | head -n 20000
        echo QUOTA
    done >>text
    same "$(pdgrep -j1 -n QUOTA text | xargs)" '120001:QUOTA 140002:QUOTA 160003:QUOTA'
}

@test "a line with more matches than one result holds has one prefix and one end" {
    for count in 63 64 65 128 200; do
        given "$(repeat "$count" a | sed 's/a/-a/g')\r\n"
        gives 0 "$(yes 1:a | head -n "$count")\n" -no a
        GREP_COLORS='ms=1:sl=2:ln=:se=:ne' gives 0 \
            "1:$(repeat "$count" a | sed 's/a/\\033[2m-\\033[1ma\\033[m/g')\r\n" --color=always -n a
    done
}

@test "the last lines of a file are numbered, and counted under -v, wherever its last chunk starts" {
    printf 'a\nb\nc\nd\ne\n' >ended
    printf 'a\nb\nc\nd\ne' >open
    for file in ended open; do
        for size in 1 2 3 4 5 6 7 8 9 10 11 4096; do
            for threads in 1 2; do
                options=(-j"$threads" --chunk-size="$size")
                same "$(pdgrep "${options[@]}" -n e "$file")" 5:e
                same "$(pdgrep "${options[@]}" -nA2 c "$file" | xargs)" '3:c 4-d 5-e'
                same "$(pdgrep "${options[@]}" -cv a "$file")" 4
            done
        done
    done
}

@test "-o and colours on a giant line keep little of it in memory" {
    skip_if_sanitized
    { repeat 60000000 x && printf 'id=42;' && repeat 60000000 y && printf 'id=7\nid=8\n'; } >giant
    /usr/bin/time -f %M -o peak pdgrep -j2 -nboE 'id=[0-9]+' <(cat giant) >out
    same "$(cat out)" $'1:60000000:id=42\n1:120000006:id=7\n2:120000011:id=8'
    (($(cat peak) < 60000))
    /usr/bin/time -f %M -o peak pdgrep -j2 --color=always -E 'id=[0-9]+' giant >out
    cmp out <(sed 's/id=[0-9]*/\x1b[01;31m\x1b[K&\x1b[m\x1b[K/g' giant)
    (($(cat peak) < 60000))
    /usr/bin/time -f %M -o peak pdgrep -j2 -oE 'x{50}|y{50}' giant | wc -l >out
    same "$(cat out)" 2400000
    (($(cat peak) < 60000))
}

@test "the end of a giant line decides whether any of it is shown" {
    { echo ab && repeat 6000000 a && printf '\0\n'; } >late-nul
    run -0 pdgrep -o a late-nul
    same "$output" $'a\npdgrep: late-nul: binary file matches'
    same "$(pdgrep -ao a late-nul | wc -l)" 6000001
    { printf b && repeat 600000 a && printf '\xff\n'; } >late-invalid
    gives 0 '' --color=always b late-invalid
    contains "$stderr" 'binary file matches'
    gives 0 'b\n' -o b late-invalid
}

@test "a long line has its colours wherever the chunks end" {
    printf 'some text, a match, and more\r\nno match\nnothing but empty ones' >text
    export GREP_COLORS='sl=1:ms=2:ln=:se=:ne'
    gives 0 '1:\e[1msome text, \e[2ma match\e[m\e[1m, and more\e[m\r\n' -n --color=always 'a match' text
    printf '\xef\xbb\xbfa line with a mark, and a match\n' >marked
    gives 0 '\e[1m\xef\xbb\xbf\e[2ma line\e[m\e[1m with a mark, and a match\e[m\n' --color=always '^a line' marked
    gives 0 '3:a line\n27:a match\n' -obE '^a line|a match' marked
    tail -n1 text >last
    gives 0 '\e[1mnothing but empty ones\e[m\n' --color=always 'q*' last
}
