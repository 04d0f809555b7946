#!/usr/bin/env bats
load helpers

setup_file() {
    mkdir "$BATS_FILE_TMPDIR/locales"
    localedef -i de_DE -f ISO-8859-1 "$BATS_FILE_TMPDIR/locales/de_DE.ISO-8859-1" &
    localedef -i ja_JP -f SHIFT_JIS --no-warnings=ascii "$BATS_FILE_TMPDIR/locales/ja_JP.SJIS" &
    localedef -i en_US -f UTF-8 "$BATS_FILE_TMPDIR/locales/en_US.UTF-8"
    wait
}

# in_locale LOCALE ARGUMENT... is `gives` for one of those.
in_locale() {
    printf '#!/bin/sh\nLOCPATH=%q LC_ALL=%q exec %q "$@"\n' "$BATS_FILE_TMPDIR/locales" "$1" "$PDGREP" >run
    chmod +x run
    shift
    PROGRAM=./run gives "$@"
}

@test "a dot is a character in UTF-8, and a byte in C" {
    given 'é\nab\n\xe9\n'
    gives 0 '1:é\n' -anx .
    LC_ALL=C gives 0 '3:\xe9\n' -nx .
}

@test "classes and words know all of Unicode" {
    given 'état\n«tat»\nПривет\n'
    gives 0 '«tat»\n' -w tat
    gives 0 'Привет\n' -x '[[:upper:]]\w*'
}

@test "-i folds as GNU grep does" {
    given 'ÉTÉ\nΟΔΌΣ\nſ\n\xe2\x84\xaa\n_\n'
    gives 0 'ÉTÉ\nΟΔΌΣ\nſ\n' -i -e été -e οδός -e s -e k
    gives 1 '' -ix '[A-z]\{0\}_[A-z]'
    gives 0 'ſ\n' -ix '[A-z]'
}

@test "an invalid byte in the text matches only itself" {
    given 'a\xe9b\n\xc3\xa9\n'
    gives 1 '0\n' -c 'a.b'
    gives 0 '1\n' -c $'a\xe9'
    gives 0 '1\n' -cw b
    gives 1 '0\n' -c '\<b'
}

@test "an invalid byte is a letter to a word anchor and not to -w, even in one search" {
    given 'caf\xe9\n'
    gives 0 '1\n' -cw -e caf -e '\bzzz'
    gives 0 '1\n' -cw '\bcaf'
    gives 1 '0\n' -cw 'caf\b'
}

@test "an invalid byte in the pattern also finds a part of a character" {
    given 'café\n😀!\nжx\n€\xc3\n'
    gives 0 '2:😀!\n' -nF $'\xf0\x9f'
    gives 0 '1:café\n' -n $'\xa9$'
    gives 0 '1:café\n' -n $'\\w\xc3'
    gives 0 '1:café\n4:€\xc3\n' -an $'[^a]\xc3'
    gives 0 '3:жx\n' -nE $'^.x|^\xa9'
    gives 0 '1:café\n' -n $'\\(f\\)\\1*\xc3'
    gives 1 '' $'f\xc3.'
}

@test "one pattern does not change what another selects" {
    given 'café xx\nя\n'
    gives 0 '1\n' -c -e $'\xc3' -e '\bzzz'
    gives 0 '0:c\n3:\xc3\n6:xx\n9:я\n' -aob -e '\<c' -e $'\xc3' -e '\(x\)\1' -e x -e '[а-я]'
    gives 0 '2:я\n' -n -e '\(z\)\1' -e '[а-я]'
    printf 'a\n\\(z\\)\\1[а-я]\n' >list
    refuses 'list:2: Invalid collation character' -f list
}

@test "an invalid byte at the end of a range stands for that character of Latin-1" {
    given 'café\nж\nx\xe9\n'
    gives 0 'café\n' $'[\x80-\xff]'
    gives 0 'café\n' -Ui $'[\xc0-\xd0]'
    refuses 'Invalid range end' $'[\xff-\x80]'
}

@test "a range beyond ASCII goes by code in C.UTF-8, where GNU grep refuses it" {
    given 'я\nz\n'
    gives 0 'я\n' '[а-я]'
    refuses 'Invalid collation character' -U '[а-я]'
}

@test "ranges and equivalence classes follow the locale's order" {
    given 'é\nE\ne\n1\n'
    in_locale en_US.UTF-8 0 'é\ne\n' '[a-z]'
    in_locale en_US.UTF-8 0 'é\nE\ne\n' -i '[a-z]'
    in_locale en_US.UTF-8 0 'é\nE\ne\n' '[[=e=]]'
}

@test "a single-byte locale" {
    given '\xc4\n\xd7\n'
    in_locale de_DE.ISO-8859-1 0 '\xc4\n' -i $'\xe4'
    in_locale de_DE.ISO-8859-1 0 '\xc4\n' '\w'
}

@test "in Shift JIS, the second byte of a character is not a character" {
    given '\x83\x41\nA\n'
    in_locale ja_JP.SJIS 0 'A\n' -F A
    in_locale ja_JP.SJIS 0 '2\n' -cx .
}
