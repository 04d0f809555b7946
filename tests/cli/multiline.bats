#!/usr/bin/env bats
# shellcheck disable=SC2016,SC2154 # the dollars are those of --replace; bats sets stderr
# --multiline. tests/log_scans.py compares it with a model.
load helpers

@test "every line that a match touches is selected" {
    given 'a\nxb\ncx\nd\n'
    gives 0 '2:xb\n3:cx\n' -n --multiline 'b\nc'
    gives 0 'xb\n' --multiline 'b\n'
    gives 0 '2\n' -c --multiline 'b[^x]c'
    gives 0 'a\nd\n' -v --multiline 'b\sc'
    gives 0 '1-a\n2:xb\n3-cx\n' -n -m1 -C1 --multiline 'b\nc'
    gives 1 '' --multiline 'b.c'
}

@test "matches do not overlap" {
    given 'a\nb\nc\n'
    gives 0 'a\nb\n' --multiline -E 'a\nb|b\nc'
}

@test "-o prints the whole match, and colours stop at each line's end" {
    given 'xb\ncx b\nc\n'
    gives 0 '1:2:1:b\nc\n2:4:6:b\nc\n' -ob --column --multiline 'b\nc'
    given 'xb\ncx\n'
    GREP_COLORS='ne:ms=1' gives 0 'x\033[1mb\033[m\n\033[1mc\033[mx\n' --color=always --multiline 'b\nc'
}

@test "anchors hold at the edges of lines, or of the file" {
    given '\xef\xbb\xbfa\r\nb\r\na\nb'
    gives 0 '4\n' -c --multiline -E '^a$\s+^b$'
    gives 0 '1\n' -c --multiline '\`a'
    gives 0 'b\n' --multiline "\\'"
    gives 0 '1\n' -c --multiline -E 'b\r?\n'
}

@test "an empty match selects its line, and there is no line after the last newline" {
    given 'a\n\n\nb\n'
    gives 0 '2:\n3:\n' -n --multiline '^\s*$'
    gives 1 '' --multiline "\\'"
}

@test "a NUL is text under -a, and otherwise makes the file binary" {
    given 'a\0\nb\0'
    gives 0 '\0\nb\0\n' -ao --multiline '.\nb.'
    gives 0 '' --multiline '\nb'
    contains "$stderr" 'binary file matches'
}

@test "--replace joins the lines of a match" {
    needs_feature pcre2
    given 'k=\n v;\nx=\r\n y\r\n'
    gives 0 '1:k:v;\n3:x:y\r\n' -nP --multiline --replace='$1:$2' '(\w)=$\s+(\w)'
    gives 0 'K\n' --multiline --replace=K 'k=\n'
    gives 0 'k=\n' --multiline --replace='$0' 'k=\n'
    given 'cd\n'
    gives 0 'c[d|]\n' -P --multiline --replace='[$1|$2]' '(?-m)(d)$|(d)'
}

@test "--replace goes on with the next selected line where it has replaced a newline" {
    given 'a,\nb,\nc\nd,\n'
    gives 0 '1:a b \n4:d \n' -n --multiline --replace=' ' ',\n'
    gives 0 '1:a \n' -n -m1 --multiline --replace=' ' ',\n'
}

@test "--json has one message for lines in a row, with rules and captures" {
    needs_feature pcre2
    printf 'a\nb\nc\nx\nc\n' >file
    same "$(pdgrep --json --multiline -P -e '(?<=^a\n)(?<one>b)(?=\n(?<next>.))' -e c file |
        jq -c 'select(.type == "match").data | [.line_number, .lines.text, .submatches[].captures, (.rules | length)]')" \
        '[2,"b\nc\n",{"one":"b","next":"c"},{},2]
[5,"c\n",{},1]'
}

@test "a rule set may span lines" {
    needs_feature pcre2
    { seq -f 'none%g' 40 && printf '%s\n' 'a\s+b' '(?s)c.*?d'; } >list
    given 'a\n\nb\nx\nc\nd\n'
    gives 0 '[list:41] a\n\nb\n[list:42] c\nd\n' -oP --show-rule --multiline -f list
}

@test "a match in a live pipe is printed once it is decided" {
    mkfifo in out
    pdgrep --line-buffered --multiline 'a\nb' <in >out &
    exec 5>in 6<out
    printf 'x\na\nb\n' >&5
    read -rt 20 first <&6
    read -rt 20 second <&6
    exec 5>&-
    wait $!
    same "$first $second" 'a b'
}

@test "-q and -l stop at the first match" {
    mkfifo in
    timeout 60 pdgrep -q --multiline 'b[^z]*' <in &
    exec 5>in
    printf 'a\nb\n' >&5
    wait $!
    exec 5>&-
    yes sshd | head -n 1000000 >many
    same "$(timeout 60 pdgrep -l -j2 --multiline -E 'sshd[^~]*zzzq|sshd' many)" many
}

@test "the file is not held in memory" {
    skip_if_sanitized
    needs_feature pcre2
    { yes $'BEGIN\nbody of the block\nEND' | head -n 9000000 && repeat 100M x; } >big
    for options in -c -o -n; do
        head -n 9000000 big | /usr/bin/time -f %M -o peak pdgrep -j2 "$options" --multiline -P '(?s)BEGIN.*?END' | wc -l >out
        (($(<peak) < 50000))
    done
    same "$(/usr/bin/time -f %M -o peak pdgrep -j2 -c --multiline 'D\n[Bx]' big)" 6000000
    (($(<peak) < 50000))
}

@test "a start that never closes does not hold the rest of the file" {
    needs_feature pcre2
    { echo 'BEGIN END BEGIN' && yes 'body of the block' | head -n 5000000; } >big
    same "$(/usr/bin/time -f %M -o peak pdgrep -j2 -vc --multiline -P '(?s)(?<!x)BEGIN.*?END' big)" 5000000
    [[ -n ${SANITIZED:-} ]] || (($(<peak) < 50000))
    { head -n 400000 big && printf 'END'; } >closed
    same "$(pdgrep -c --multiline -P '(?s)BEGIN.*?END' closed)" 400001
    same "$(pdgrep -c --multiline -P '(?s)(?<=END )BEGIN.*?END\z' closed)" 400001
}

@test "what cannot span lines is refused by name" {
    refuses '--multiline needs a regular pattern' --multiline '\(a\)\1'
    refuses '--and cannot be used with --multiline' --multiline a --and=b
    refuses '--entries cannot be used with --multiline' --multiline a --entries=b
    refuses '-z has no meaning with --multiline' --multiline -z a
}
