#!/usr/bin/env bats
# --normalize: escape sequences, bare CRs and Unicode's form C.
# shellcheck disable=SC2154 # helpers set $stderr
load helpers

@test "colours and other control sequences are dropped" {
    given 'x.c: \e[1;35m\e[Kwarning: \e[m\e[Kunused\n\e[?25l\e[38:5:9mred\e[0 q\n'
    gives 0 '1:0:x.c: warning: unused\n2:21:red\n' --normalize -nb -e 'g: u' -e '^red$'
    gives 1 '' --normalize 35m
}

@test "so are titles, links and short escapes" {
    given '\e]0;title\aa\e]8;;file:///é\e\\b\e]8;;\e\\\e(Bc\e7d\ePq#0\e\\e\e=\n'
    gives 0 'abcde\n' --normalize -x abcde
}

@test "a sequence that is cut short ends with its line" {
    given 'a\e]0;title\nb\e[1;\nc\e\nd\e[é\e'
    gives 0 'a\nb\nc\ndé\n' --normalize ''
    given 'a\e]0;title\0b\0'
    gives 0 'a\0b\0' --normalize -z ''
}

@test "a bare CR ends a line, and CRLF stays" {
    given '10%\r\e[K99%\rdone\r\nnext\r\e[0m\nlast\r'
    gives 0 '1:10%\n2:99%\n3:done\r\n4:next\r\n5:last\n' --normalize -n ''
}

@test "with -z a bare CR becomes a newline inside its line" {
    given 'a\rb\0c\0'
    gives 0 'a\nb\0' --normalize -z a
}

@test "text is put in form C, and invalid bytes stay" {
    needs_feature utf8proc
    given 'the\e[1m\xcc\x81\n\xe1\x84\x92\xe1\x85\xa1\xe1\x86\xab\n\xe2\x84\xab\n'
    gives 0 'thé\n한\nÅ\n' --normalize -x -e thé -e 한 -e Å
    LC_ALL=C gives 0 'thé\n' --normalize thé
    given '\xffe\xcc\x81\xcc\n'
    gives 0 '\xffé\xcc\n' --normalize -a é
}

@test "it comes after decompression and decoding, whose faults are still reported" {
    needs_feature zlib
    printf '\xef\xbb\xbfa\e[1mb\rc\n' | iconv -f UTF-8 -t UTF-16LE | gzip >packed
    gives 0 'ab\n' --normalize --decompress -x ab packed
    head -c -4 packed >short
    gives 2 'ab\n' --normalize --decompress -x ab short
    contains "$stderr" 'cut short'
    given 'a\e[mb\n\x81\n'
    gives 2 'ab\n' --normalize --encoding=CP1252 ab
    contains "$stderr" 'byte 7 cannot be converted'
}

@test "membership is of the normalized text" {
    given '\e[32mok\e[0m\rok\n'
    gives 0 '(standard input): member\n' --normalize -M -E '(ok\n)*'
}

@test "a line of a live stream is not held back by an escape after it" {
    mkfifo live
    exec {writer}<>live
    printf 'ready\n' >&"$writer"
    { sleep 0.005 && printf '\e[0m'; } >&"$writer" &
    run -0 timeout 10 pdgrep --normalize -m1 ready live
    same "$output" ready
}

@test "patterns are put in form C too" {
    needs_feature utf8proc
    given 'café\ncafe\xcc\x81\nx\xcc\x81\nẃ\n'
    printf 'cafe\xcc\x81\n' >patterns
    gives 0 'café\ncafé\n' --normalize -F -f patterns
    gives 0 '2\n' --normalize -c $'caf[e\xcc\x81]$'
    gives 0 'x\xcc\x81\n' --normalize $'^\\w\xcc\x81'
}
