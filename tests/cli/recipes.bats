#!/usr/bin/env bats
# Each check that the docs recommend passes good files, and rejects bad ones.
load helpers

ROOT=$BATS_TEST_DIRNAME/../..

# Sets $RECIPE to the one command of a page that checks a file or folder of this name.
# take_recipe PAGE NAME
take_recipe() {
    RECIPE=$(sed -n 's/^\(\.Dl \)\?\$ \(.*pdgrep .*\)/\2/p' "$ROOT/$1" | sed 's/\\e/\\/g' | grep -F -- "$2")
    same "$(grep -c pdgrep <<<"$RECIPE")" 1
    ln -sf "$PDGREP" .
}

# judges STATUS FILE TEXT...: the recipe ends with that status for each text in the file.
judges() {
    local wanted=$1 file=$2 text
    shift 2
    for text; do
        printf '%b' "$text" >"$file"
        run bash -c "$RECIPE"
        same "$text: $status" "$text: $wanted"
    done
}

@test "keys and values" {
    for page in README.md man/pdgrep.1; do
        take_recipe "$page" app.conf
        judges 0 app.conf '' 'a=1\nb_c=\n'
        judges 1 app.conf 'a=1\n\n' '\n' 'a=1\n\r\n' '\na=1\n' 'a=1\nb\n' '=1\n' 'a=1\nb'
    done
}

@test "the length of lines" {
    take_recipe docs/ci.md "*' notes.txt"
    judges 0 notes.txt '' "$(repeat 20 x)\n\n" 'no newline'
    judges 1 notes.txt "$(repeat 21 x)" "ok\n$(repeat 21 x)\n" "\n$(repeat 21 ' ')\r\n"
}

@test "trailing blanks" {
    take_recipe docs/ci.md list.txt
    : >notes.txt
    judges 0 list.txt '' 'a b\n\n' 'a\r\n\r\n'
    judges 1 list.txt 'a \n' 'a\t\n' 'a \r\n' 'a\n \n' 'a\nb' 'a\n '
}

@test "valid UTF-8" {
    needs_feature pcre2
    take_recipe docs/ci.md menu.txt
    judges 0 menu.txt '' 'café\r\n😀' '\xef\xbb\xbfa\n'
    judges 1 menu.txt 'caf\xe9\n' 'a\xc3' '\xc0\x80' '\xed\xa0\x80' '\xf4\x90\x80\x80' \
        '\xff\xfea\0\n\0' '\xfe\xff\0a\0\n' 'a\0\n\0' '\0\0\0a'
}

@test "a CSV file" {
    take_recipe docs/ci.md table.csv
    local header='id,name,size\n'
    judges 0 table.csv "$header" "$header"'1,"a,\n""b""",2\n'
    judges 1 table.csv '' '1,a,2\n' "$header\n" "$header"'1,a,2\n\n' "$header"'1,a\n' \
        "$header"'1,a,2,3\n' "$header"'1,"a,2\n' "$header"'1,a"b,2\n'
}

@test "a licence line" {
    needs_feature pcre2
    take_recipe docs/ci.md SPDX
    mkdir code
    judges 0 code/a.c '// SPDX-License-Identifier: MIT\n'
    judges 1 code/a.c '' 'int a;\n// SPDX-License-Identifier: MIT\n' ' // SPDX-License-Identifier: MIT\n'
}

@test "merge conflicts" {
    take_recipe docs/ci.md '<{7}'
    mkdir code
    judges 0 code/a.c '' 'Title\n=======\n'
    judges 1 code/a.c '<<<<<<< HEAD\n=======\n' 'a\n<<<<<<< HEAD\ncaf\xe9\n=======' \
        '<<<<<<< HEAD\r\na\r\n=======\r\n'
}

@test "no recipe of docs/ci.md is left untested" {
    same "$(grep -c '^\$ .*pdgrep ' "$ROOT/docs/ci.md")" "$(grep -c '^ *take_recipe docs/ci.md' "$BATS_TEST_FILENAME")"
}
