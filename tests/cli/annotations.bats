#!/usr/bin/env bats
# --format=github and --format=sarif.
# shellcheck disable=SC2154 # helpers set $stderr
load helpers

# sarif FILTER ARGUMENT...: what jq makes of each result, on one line.
sarif() {
    local filter=$1
    shift
    pdgrep --format=sarif "$@" >log || true
    pdgrep --format=sarif -j3 --chunk-size=3 "$@" | cmp - log
    jq -c "[.runs[0].results[] | .locations[0].physicalLocation as \$place | $filter]" log
}

@test "github has a command for each selected line, at the match of its rule" {
    needs_feature pcre2
    printf 'ok\nb a\r\nb\n' >f
    printf 'first a\nsecond b\n' >rules
    gives 0 '::error file=f,line=2,col=3,title=first::b a\n::error file=f,line=3,col=1,title=second::b\n' \
        --format=github --rules=rules f
    gives 1 '::error file=f,line=2,col=1,title=second::b\n::error file=f,line=2,col=3,title=first::a\n' \
        --format=github --forbid -om1 --rules=rules f
    gives 0 '::error file=f,line=1,col=1,title=selected-line::ok\n' --format=github -v b f
    gives 1 '' --format=github z f
}

@test "no name, rule or line can become a workflow command" {
    printf 'x\r::add-mask::%%0A\e[2J\0\xff\xc2\x9bé\n' >$'a,b:c\n::stop-commands::%'
    gives 0 '::error file=a%2Cb%3Ac%0A%3A%3Astop-commands%3A%3A%25,line=1,col=3,title=%3A%3A%2C*::x%0D::add-mask::%250A\\x1B[2J\\x00\\xFF\\x9Bé\n' \
        --format=github -s '::,*' a,b*
    gives 2 '' --format=github x $'gone\n::error::##[error]'
    same "$stderr" 'pdgrep: gone%0A::error::##%5Berror]: No such file or directory'
    echo '###[error]x' >f
    same "$(sarif .message.text x f)" '["###[error]x"]'
    run -1 grep -F '##[' log
}

@test "a very long line is cut around its match, between characters" {
    { repeat 5000 a | sed s/a/é/g && printf 'aKEY' && repeat 5000 a | sed s/a/é/g; } >f
    run -0 pdgrep --format=github KEY f
    [[ $output =~ ^::error\ file=f,line=1,col=10002,title=KEY::\.\.\.(é)+aKEY(é)+\.\.\.$ ]]
    ((${#output} < 600))
}

@test "-o with --replace keeps a secret out of the output" {
    echo 'key=hunter2' >f
    gives 0 '::error file=f,line=1,col=5,title=h.*::hidden\n' --format=github -o --replace=hidden 'h.*' f
    same "$(sarif .message.text -o --replace=hidden 'h.*' f)" '["hidden"]'
    run -1 grep hunter log
}

@test "sarif is one log, with no result, with many files, and after an error" {
    mkdir d
    for name in $(seq 100); do seq "$name" >"d/$name"; done
    same "$(sarif . zzz d/1)" '[]'
    same "$(sarif . -f /dev/null d/1)" '[]'
    same "$(jq -c '[.version, .runs[0].invocations[0].executionSuccessful]' log)" '["2.1.0",true]'
    same "$(sarif .ruleId -rx -e 99 -e 100 -e 99 d missing | jq -c sort)" '["100","99","99"]'
    same "$(jq -c '.runs[0] | [.tool.driver.rules[].id, .invocations[0].executionSuccessful]' log)" '["99","100",false]'
    gives 0 '' --format=sarif -q 1 d/1
}

@test "sarif counts columns in UTF-16, without a byte-order mark" {
    printf '\xef\xbb\xbfé😀 k€y\n\xffk€y\n' >f
    # shellcheck disable=SC2016 # jq's variable
    same "$(sarif '$place.region | [.startLine, .startColumn, .endColumn, .snippet.text]' 'k€y' f)" \
        '[[1,5,8,"k€y"],[2,2,5,"k€y"]]'
    same "$(jq -r '.runs[0].columnKind' log)" utf16CodeUnits
    # shellcheck disable=SC2016
    same "$(sarif '$place.region | [.startLine, .startColumn, .endLine, .endColumn]' -o --multiline 'y\n' f)" \
        '[[1,7,2,1],[2,4,3,1]]'
}

@test "in sarif, names are URIs, and text is neither a placeholder nor a link" {
    printf '%s\n' 'x {0} "[a](b)"' >'a b#é:%.c'
    # shellcheck disable=SC2016 # jq's variable
    same "$(sarif '$place.artifactLocation.uri, .message.text, $place.contextRegion.snippet.text' x a*.c)" \
        '["a%20b%23%C3%A9%3A%25.c","x {{0}} \"\\[a\\](b)\"","x {0} \"[a](b)\""]'
    # shellcheck disable=SC2016
    contains "$(sarif '$place.artifactLocation.uri' x "$PWD"/a*.c)" '["file:///'
}

@test "options that give no annotation are refused by name" {
    for option in -c -l -L -A1 -B1 -C1 -z --count-rules --fasta --replace=x; do
        refuses "--format=sarif has no meaning with ${option%%[1=]*}" --format=sarif "$option" a
    done
    refuses '--format=github has no meaning with -c' --format=github -c a
}

@test "a failure of membership explains itself, and a member has no annotation" {
    printf 'digits ([0-9😀]*\\n)*\n' >rules
    printf '1\n' >good
    printf '\xef\xbb\xbf😀x\n😀%%\n' >bad
    gives 1 "::error file=bad,line=1,col=8,title=digits::not a member\n::error file=bad,line=2,col=5,title=digits::not a member\n" \
        --format=github --no-why -ME --keep-going --rules=rules good bad
    # shellcheck disable=SC2016 # jq's variable
    same "$(sarif '[.ruleId, $place.region.startLine, $place.region.startColumn]' -ME --keep-going --rules=rules good bad)" \
        '[["digits",1,3],["digits",2,3]]'
    gives 1 "::error file=good,line=1,col=1,title=a::not a member: found '1', expected 'a'\n" --format=github -M a good
    gives 1 '::error file=good,title=member::not a member: no part of it matches\n' --format=github --member=contains -e a -e b good
    gives 1 '::error file=good,title=1::a member, which -v forbids\n' --format=github -vM 1 good bad
}

@test "sarif's columns hold for each of many matches in a line" {
    { printf '\xef\xbb\xbf' && repeat 1000 x | sed s/x/😀a/g; } >f
    for option in -a --multiline; do
        # shellcheck disable=SC2016 # jq's variable
        same "$(sarif '$place.region.startColumn' -o "$option" -E 'a|z\nz' f)" "[$(seq -s, 3 3 3000)]"
    done
}
