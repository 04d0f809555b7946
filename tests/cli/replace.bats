#!/usr/bin/env bats
# shellcheck disable=SC2016 # the dollars are those of --replace
# --column and --replace.
load helpers

@test "--column gives the byte column of the first match, and implies -n" {
    given 'xx\néab ab\n'
    gives 0 '2:3:éab ab\n' --column ab
    gives 0 '2:3:5:ab\n2:6:8:ab\n' --column -ob ab
    gives 0 '(standard input):2:3:éab ab\n' --column -H ab
}

@test "an empty match has a column, and a line without a match has none" {
    given 'ab\nc\n'
    gives 0 '1:1:ab\n2:1:c\n' --column 'b*'
    gives 0 '1:3:ab\n2:2:c\n' --column '$'
    gives 0 '1:2:ab\n2-c\n' --column -A1 b
    gives 0 '1-2-ab\n2:c\n' --column -v -B1 b
}

@test "--column counts from the start of a line of any length" {
    { repeat 300000 a && echo b; } >long
    gives 0 '1:300001:b\n' --column -o b long
}

@test "--column changes no colours" {
    given 'ab\n'
    GREP_COLORS='ne:ln=:se=:ms=1' gives 0 '1:1:a\033[1mb\033[m\n' --column --color=always 'b*'
}

@test "--replace prints its text in place of each match" {
    given 'a-b-\nc\n'
    gives 0 'a[-]b[-]\n' --replace='[$0]' -e -
    gives 0 'ab\nc\n' --replace= -A1 -e -
    gives 0 '$-$\n$-$\n' --replace='$$${0}$' -o -e -
    gives 0 '1\n' --replace=x -c -e -
    GREP_COLORS='ne:ms=1' gives 0 '\033[1mx\033[m\n' --replace=x --color=always c
}

@test "--replace takes empty matches, but none directly after another match" {
    given 'abé\n\n'
    gives 0 '> abé\n> \n' --replace='> ' '^'
    gives 0 '-a-é-\n-\n' --replace=- 'b*'
    gives 0 '[b*] -a-é-\n[b*] -\n' --replace=- -e 'b*' -e x --show-rule
    gives 0 '-\n' --replace=- -o 'b*'
}

@test "an empty match is not inside a character, even where only ASCII is looked around for" {
    needs_feature pcre2
    given 'aé€b\n'
    gives 0 '-aé-€b-\n' -P --replace=- '(?!b)(?<!a)'
    gives 0 '-aé-€b-\n' -P --replace=- --multiline '(?!b)(?<!a)'
    gives 0 '-aé-€b-\n' -P --replace=- -e '(?!b)(?<!a)' -e x
    given 'aé\n'
    gives 0 '1:4:aé\n' -P --column '(?<!a)(?<!^)'
    given 'béb\né\n'
    gives 0 'é\n' -P '(?!b)(?<!b)'
    gives 0 'béb\n' -P '(?!^)(?!$)'
}

@test "--replace takes the empty matches of a back-reference" {
    given 'hello\n'
    gives 0 'XhXeXoX\n' --replace=X '\(l*\)\1'
    gives 0 'heXoX\n' -E --replace=X -e '(l)\1|$' -e zz
}

@test "--replace names groups under -P" {
    needs_feature pcre2
    given 'k=v x=\n'
    gives 0 'v:k :x\n' -P --replace='$2:$1' '(\w)=(\w)?'
    gives 0 'k_ x_\n' -P --replace='${key}_$key_$9' '(?<key>\w)=\w?'
    gives 0 '${a-b}\n${a-b}\n' -oP --replace='${a-b}' '='
    gives 0 'k=k x=x\n' -P --replace='$1' '(\w)=\K\w?'
    gives 0 '<v>\n<x>\n' -oP --replace='<$1>' -e 'k=(.)' -e '(x)'
    gives 0 'k=(v) x=\n' -Pwi --replace='($1)' '(V)'
}

@test "--replace names a grok pattern's fields, and its own groups" {
    needs_feature pcre2
    printf '_PAIR (\\w)\\1\n' >rules
    given 'xx-1yz\n'
    gives 0 'xx 1\n' --grok-file=rules --replace='${[a][b]} $1' '%{_PAIR:[a][b]}-(\d).*'
}

@test "captures are right in a line that ends in CRLF, or has invalid bytes or a byte-order mark" {
    needs_feature pcre2
    given '\xef\xbb\xbfab\r\n\xffcd\n'
    gives 0 'ba\ndc\n' -aoP --replace='$2$1' '(?:^|\b)(\w)(\w)$'
}

@test "--replace refuses a group outside -P" {
    refuses '--replace can name a group only with -P' -E --replace='$1' '(a)'
}
