#!/usr/bin/env bats
# Each check that the docs recommend passes good files, and rejects bad ones.
# shellcheck disable=SC2030,SC2031 # each test sets its own $RECIPE
load helpers

ROOT=$BATS_TEST_DIRNAME/../..

# Sets $RECIPE to the one command of a page that checks a file or folder of this name.
# take_recipe PAGE NAME
take_recipe() {
    RECIPE=$(sed -n 's/^\(\.Dl \)\?\$ \(.*pdgrep .*\)/\2/p' "$ROOT/$1" | sed 's/\\e/\\/g' | grep -F -- "$2")
    same "$(grep -c pdgrep <<<"$RECIPE")" 1
    ln -sf "$PDGREP" .
    save_files_of "$1"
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

@test "whitespace and line endings" {
    needs_feature pcre2
    take_recipe docs/ci.md notes.txt
    judges 0 notes.txt '' 'a b\n\n' '\tcaf\xe9\n'
    judges 1 notes.txt 'a \n' 'a\t\n' 'a\r\n' 'a\rb\n' 'a\n \n' 'a\nb' 'a\n ' '\xe9 \n'
    printf 'length %s\n' "$(grep -oF '(?:.{0,100}\n)*' "$ROOT/docs/ci.md")" >>space.rules
    RECIPE=${RECIPE/=C/=C.UTF-8}
    judges 0 notes.txt "$(repeat 99 x)é\n"
    judges 1 notes.txt "$(repeat 101 x)\n"
}

@test "valid UTF-8" {
    needs_feature pcre2
    take_recipe docs/ci.md menu.txt
    judges 0 menu.txt '' 'café\r\n😀'
    judges 1 menu.txt 'caf\xe9\n' 'a\xc3' '\xc0\x80' '\xed\xa0\x80' '\xf4\x90\x80\x80' '\xef\xbb\xbfa\n' \
        '\xff\xfea\0\n\0' '\xfe\xff\0a\0\n' 'a\0\n\0' '\0\0\0a'
    RECIPE=${RECIPE/C.UTF-8/C}
    judges 2 menu.txt 'a\n'
}

@test "a licence header" {
    needs_feature pcre2
    take_recipe docs/ci.md licence.rules
    mkdir code
    local spdx='// SPDX-License-Identifier: MIT'
    judges 0 code/a.c "// Copyright 2026 Example\n$spdx\n" "// Copyright 1999-2026 \xe9\r\n$spdx\r\n\xff\0int a;" \
        "\xef\xbb\xbf// Copyright 2026 Example\n$spdx\n"
    judges 1 code/a.c '' "$spdx\n" "// Copyright 26 Example\n$spdx\n" "// Copyright 2026 \n$spdx\n" \
        '// Copyright 2026 Example\n' "int a;\n// Copyright 2026 Example\n$spdx\n"
}

@test "a CSV export" {
    needs_feature pcre2
    take_recipe docs/ci.md orders.csv
    local header='id,placed,item,price\n' start='1,2026-01-05T10:00:00Z'
    judges 0 orders.csv "$header" "$header$start"',"a,\n""é""",2.5\r\n'"$start,,3\n"
    judges 1 orders.csv '' "$start,a,2\n" "$header\n" "$header$start,a,2" "$header$start,a\n" "$header$start,a,2,3\n" \
        "$header$start"',"a,2\n' "$header$start"',a"b,2\n' "$header$start,a,two\n" "${header}1,2026-02-30 10:00,a,2\n"
}

@test "a secret scan" {
    needs_feature pcre2
    take_recipe docs/ci.md deploy.env
    judges 0 deploy.env '' "AKIA$(repeat 15 A)\n" 'BEGIN PUBLIC KEY\n' "$(sed 's/\\/&&/g' secrets.rules)"
    judges 1 deploy.env "k=AKIA$(repeat 16 A)" "\0ghp_$(repeat 36 x)\r\n" "$(repeat 5 -)BEGIN RSA PRIVATE KEY$(repeat 5 -)\n"
}

# Makes a repository with the files of docs/ci.md, and enters it.
enter_repository() {
    needs_feature pcre2
    export HOME=$PWD GIT_CONFIG_NOSYSTEM=1 GIT_AUTHOR_NAME=test GIT_COMMITTER_NAME=test EMAIL=test@example.com
    git init -q repository
    cd repository || return
    save_files_of docs/ci.md
}

@test "the workflow's command" {
    enter_repository
    RECIPE=$(sed -n 's/^ *- run: //p' secrets.yml)
    echo ignored >.gitignore
    judges 0 ignored "AKIA$(repeat 16 A)\n"
    judges 1 key "\nk=AKIA$(repeat 16 A)\n"
    same "$output" '::error file=key,line=2,col=3,title=aws-key::a secret'
    rm secrets.rules
    judges 2 key ''
}

@test "the pre-commit hook scans what is staged" {
    enter_repository
    install -D pre-commit .git/hooks/pre-commit
    git add . && git commit -qm good
    git commit -qm nothing --allow-empty
    mkdir 'a b'
    echo "AKIA$(repeat 16 A)" >'a b/key'
    git add . && echo mended >'a b/key'
    run -1 git commit -qm bad
    same "$output" 'a b/key:1:[aws-key] hidden'
    git add . && git rm -q space.rules && git commit -qm mended
}

@test "no recipe of docs/ci.md is left untested" {
    same "$(grep -c '^\$ .*pdgrep ' "$ROOT/docs/ci.md")" "$(grep -c '^ *take_recipe docs/ci.md' "$BATS_TEST_FILENAME")"
}
