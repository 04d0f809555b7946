#!/usr/bin/env bats
# Lists of patterns that are matched apart, as a rule set.
load helpers

# A list that is long enough to be split: word0001 to word0200.
long_list() {
    seq -f 'word%04g' 200 >list
}

@test "-P takes any number of patterns, each with its own groups and flags" {
    needs_feature pcre2
    given 'aa\nbb\nAB\nab\nC\nc\n'
    gives 0 'aa\nbb\n' -P -e '(a)\1' -e '(b)\1'
    gives 0 'AB\nab\nc\n' -P -e '(?i)ab' -e c
    gives 0 'aa\nbb\n' -P -e '(?<x>a)\k<x>' -e '(?<x>b)\k<x>'
    gives 0 'ab\nc\n' -xP -e 'ab|a' -e c
}

@test "among Perl's matches at one start, the earliest pattern wins; among POSIX's, the longest" {
    needs_feature pcre2
    given 'abcd\n'
    gives 0 'ab\ncd\n' -oP -e ab -e abc -e cd
    gives 0 'abc\n' -oE -e ab -e abc -e cd -e '(x)\1'
    gives 0 'a\nc\n' -oP -e 'ab??' -e 'c(?=d)'
    gives 0 'cd\n' -oP -e b -e 'ab\Kcd'
}

@test "called grep, -P still takes one pattern" {
    needs_feature pcre2
    ln -s "$PDGREP" grep
    PROGRAM=./grep refuses 'the -P option only supports a single pattern' -P -e a -e b
}

@test "a wrong pattern in a list is refused before any output, even if no line needs it" {
    needs_feature pcre2
    long_list
    echo 'never(' >>list
    given 'word0001\n'
    refuses 'list:201: missing closing parenthesis' -P -f list
}

@test "a regular pattern that is too large for PCRE2 is matched, with Perl's spans" {
    needs_feature pcre2
    printf '\\b(?:%s|id0|id0x)x*?\n' "$(seq -f 'id%g' 10000 30000 | paste -sd '|')" >large
    given 'a id29999xx id0x\nid9\n'
    gives 0 '1\n' -cP -f large
    gives 0 'id29999\nid0\n' -oP -f large
    gives 0 '(standard input): member\n' --member=contains -P -f large
    sed -i 's/$/(?=x)/' large
    gives 0 'id29999\nid0\n' -oP -f large
    sed -i 's/$/(x)\\1/' large
    refuses 'regular expression is too large' -P -f large
}

@test "a backtracker's limit is an error only where the answer depends on its pattern" {
    needs_feature pcre2
    given "$(repeat 40 a)b\n"
    # shellcheck disable=SC2016 # the $ is the pattern's
    local slow='^(a+)+\1$(?<!b)|^(a|aa)+(?!b|a)'
    refuses "exceeded PCRE's backtracking limit, for the pattern $slow" -cP -e "$slow" -e z
    gives 0 '1\n' -cP -e "$slow" -e b
    gives 0 "[b] $(repeat 40 a)b\n" --show-rule -P -e b -e "$slow"
    refuses "exceeded PCRE's backtracking limit" --show-rule -P -e "$slow" -e b
    refuses "exceeded PCRE's backtracking limit" --count-rules -P -e b -e "$slow"
}

@test "a long list works with -w, -x, -i, -v, -o, -z and colours" {
    long_list
    given 'word0007\nsword0008 word0009s\nWORD0010 word0201\n'
    gives 0 'word0007\n' -wf list
    gives 0 'word0007\n' -xFf list
    gives 0 '3\n' -icf list
    gives 0 'WORD0010 word0201\n' -vf list
    gives 0 '0:word0007\n10:word0008\n19:word0009\n' -obFf list
    gives 0 '\e[01;31m\e[Kword0007\e[m\e[K\n' --color=always -wf list
    given 'a\nword0001\0b\0'
    gives 0 'a\nword0001\0' -zf list
}

@test "a dot in a list of addresses is still any character, of any length" {
    for third in {0..9}; do seq -f "10.200.$third.%g" 100 200; done >list
    given '10.200.7.150\n10x200é7€150\n10720077150\n10.200.7.1500\n10.200..150\n'
    gives 0 '10.200.7.150\n10x200é7€150\n' -wf list
    given '107200777150\n'
    gives 0 '107200777150\n' -wf list
}

@test "-w finds short numbers between long words, and none inside them" {
    python3 -c 'for n in range(5000): print(f"{n % 200 + 20}.{n % 7}.{n // 200}.{n % 93}")' >list
    yes "$(repeat 40 7)x20.0.0.0 20x0y0z0 $(repeat 40 7)" | head -n 5000 >f
    same "$(pdgrep -owf list f | uniq -c | xargs)" '5000 20x0y0z0'
}

@test "under -i, a list finds the long s and the Kelvin sign, and other scripts" {
    needs_feature pcre2
    { seq -f 'task%04g' 100 && seq -f 'задача%04g' 100; } >list
    given 'TAſK0007\nЗАДАЧА0008\nзадача0101\n'
    gives 0 'TAſK0007\nЗАДАЧА0008\n' -iPf list
}

@test "--member=contains finds a rule at any border, on one line or across several" {
    long_list
    printf '%s\n' 'begin.*end' 'one\ntwo' 'from[^!]*to' '^last$' >>list
    for text in word0200 'begin and end' 'one\ntwo' 'from\n\n\nto' '\nlast'; do
        given "$(repeat 100 x)$text"
        gives 0 '' -q --member=contains -f list
    done
    given 'word0201 begin\nend one two from!to last\n'
    gives 1 '' -q --member=contains -f list
    given '\xef\xbb\xbflast\n'
    gives 0 '' -q --member=contains -f list
    pdgrep -q --member=contains --weights=1,1 -f list "$INPUT"
}

@test "a line that is longer than a chunk is matched whole" {
    long_list
    echo 'begin.*end' >>list
    { printf begin && repeat 700000 x && printf 'end\nx\n' && repeat 700000 y && echo word0100; } >f
    same "$(pdgrep -c -f list f)" 2
    same "$(pdgrep -j3 --count-rules -f list f | grep -v '^0' | xargs)" '1 list:100 1 list:201'
}

@test "a long line is matched in pieces, so -q need not wait for its end" {
    long_list
    printf '%s\n' '^xxstart' 'finish$' >>list
    given "$(repeat 300 x)word0200$(repeat 300 x)\nxxstart$(repeat 300 y)\n$(repeat 300 y)finish\r\n"
    gives 0 '3\n' -cf list
    gives 0 '3\n' --chunk-size=100 -cf list
    given "$(repeat 300 x)xxstart finish $(repeat 300 x)word020\n"
    gives 1 '0\n' --chunk-size=100 -cf list
    run timeout 20 pdgrep -qf list < <(printf word0001 && yes | tr -d '\n')
    same "$status" 0
}

@test "a program that would backtrack for ever gives way to an automaton" {
    long_list
    echo 'trouble(a*)*(a*)*b' >>list
    given "trouble$(repeat 3000 a)\ntrouble$(repeat 3000 a)b\n"
    gives 0 '1\n' -cEf list
    gives 0 "trouble$(repeat 3000 a)b\n" -oEf list
}

@test "-o gives the same matches where they are so many that the union takes over" {
    for count in {1..120}; do repeat "$count" a && echo; done >list
    given "b$(repeat 250 a)b\naaa\n"
    gives 0 "1:$(repeat 120 a)\n121:$(repeat 120 a)\n241:$(repeat 10 a)\n253:aaa\n" -obf list
}

@test "-o does not ask a Perl pattern that an earlier one has beaten" {
    needs_feature pcre2
    given "x$(repeat 40 a)cab\n"
    gives 0 "x$(repeat 40 a)cab\n" -oP -e '.+' -e '(a|aa|a*)*b'
}

@test "a list of common words, which is faster as a union, gives what GNU grep does" {
    seq 3 400 >list
    seq 100000 7 1500000 | sed 's/.../& /' | paste -d ' ' - - - >f
    for options in -wc -won -xv -ob; do
        grep "$options" -f list f >wanted
        pdgrep -j1 "$options" -f list f | cmp - wanted
        pdgrep -j3 "$options" -f list <f | cmp - wanted
    done
    needs_feature pcre2
    grep -ob -P "$(paste -sd '|' list)" f >wanted
    pdgrep -ob -P "$(paste -sd '|' list)" f | cmp - wanted
}

@test "a line need not fit in memory, even for a long list with a gap" {
    skip_if_sanitized
    long_list
    echo 'begin.*end$' >>list
    giant() { printf 'x\n%s' "$1" && head -c 200000000 /dev/zero | tr '\0' x && printf 'end\n'; }
    giant begin | /usr/bin/time -f %M -o peak pdgrep -j2 -cf list >count
    same "$(cat count)" 1
    (($(cat peak) < 100 * 1024))
    giant begin | /usr/bin/time -f %M -o peak pdgrep -j2 -q --member=contains -f list
    (($(cat peak) < 100 * 1024))
    same "$(giant begi | pdgrep -j2 -cf list)" 0
}

@test "a rule's search from within a line does not inherit what it knew of an earlier line" {
    needs_feature pcre2
    printf 'a bb bb\n' >unix
    printf 'a   bb\r\n' >windows
    gives 0 'a\nbb\na\nbb\n' -hoP -e '^a' -e '(b)\1$' unix windows
}
