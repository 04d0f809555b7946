#!/usr/bin/env bats
# What each built-in definition takes and refuses, under -P and under -E.
# shellcheck disable=SC2016 # texts are quoted as they are
load helpers

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    SYNTAXES=(-E)
    if has_feature pcre2; then
        SYNTAXES+=(-P)
    fi
}

# takes NAME TEXT...: each text matches as a whole line, is a member, and is all of its first match.
takes() {
    local syntax
    printf '%s\n' "${@:2}" >texts
    for syntax in "${SYNTAXES[@]}"; do
        same "$(pdgrep "$syntax" --grok -x "%{$1}" texts)" "$(<texts)"
        same "$(pdgrep "$syntax" --grok -o "%{$1}" texts)" "$(<texts)"
        pdgrep "$syntax" --grok -q --member=exact "(%{$1}\\n)+" texts
    done
}

# rejects NAME TEXT...: no text matches as a whole line.
rejects() {
    local syntax
    printf '%s\n' "${@:2}" >texts
    for syntax in "${SYNTAXES[@]}"; do
        same "$(pdgrep "$syntax" --grok -vx "%{$1}" texts)" "$(<texts)"
    done
}

# finds NAME TEXT MATCH...
finds() {
    local syntax
    for syntax in "${SYNTAXES[@]}"; do
        same "$(pdgrep "$syntax" --grok -o "%{$1}" <<<"$2")" "$(printf '%s\n' "${@:3}")"
    done
}

# judges NAME STATUS TEXT...: --member gives the status for each text, with printf's %b escapes.
judges() {
    local syntax text
    for text in "${@:3}"; do
        printf '%b' "$text" >file
        for syntax in "${SYNTAXES[@]}"; do
            run "-$2" pdgrep "$syntax" --member --grok "%{$1}" file
        done
    done
}

@test "INT and NUMBER" {
    takes INT 0 -12 +007
    rejects INT '' - 1.5 1a
    takes NUMBER 1 -1.50 +.5
    rejects NUMBER . 1. 1.2.3 --1
    finds NUMBER 'took 12.5ms, then 3.' 12.5 3
}

@test "WORD, NOTSPACE, SPACE, DATA and GREEDYDATA" {
    takes WORD a_1 Z
    rejects WORD '' a-b
    takes NOTSPACE 'a-é/b'
    rejects NOTSPACE '' 'a b' $'a\tb'
    takes SPACE $' \t '
    rejects SPACE a
    takes GREEDYDATA 'a, b'
    given 'ab\na b\nacb\n'
    gives 0 'ab\na b\n' -E --grok 'a%{SPACE}b'
    gives 0 '3\n' -Ec --grok 'a%{DATA}b'
    needs_feature pcre2
    given '<a><b>\n'
    gives 0 '<a>\n<b>\n' -o --grok '<%{DATA}>'
    gives 0 '<a><b>\n' -o --grok '<%{GREEDYDATA}>'
}

@test "QUOTEDSTRING" {
    takes QUOTEDSTRING '""' '"a \" b\\"' "'a \" \\' b'" '`a`'
    rejects QUOTEDSTRING '"a' '"a\"' '"a"b"' "\"a'"
    finds QUOTEDSTRING 'x="a" y="b"' '"a"' '"b"'
}

@test "UUID and MAC" {
    takes UUID 123e4567-e89b-12d3-A456-426614174000 00000000-0000-0000-0000-000000000000
    rejects UUID 123e4567-e89b-12d3-a456-42661417400 123e4567e89b12d3a456426614174000 \
        g23e4567-e89b-12d3-a456-426614174000
    finds UUID job_123e4567-e89b-12d3-a456-426614174000.log 123e4567-e89b-12d3-a456-426614174000
    takes MAC 00:1a:2B:3c:4d:5e 00-1A-2B-3C-4D-5E 001a.2b3c.4d5e
    rejects MAC 00:1a:2b:3c:4d 00:1a-2b:3c:4d:5e 00:1a:2b:3c:4d:5g 001a.2b3c
    finds MAC '100:1a:2b:3c:4d:5e 00:1a:2b:3c:4d:5e6 (00:1a:2b:3c:4d:5f)' 00:1a:2b:3c:4d:5f
}

@test "IPV4" {
    takes IPV4 0.0.0.0 10.0.0.255 255.249.199.99
    rejects IPV4 256.1.1.1 1.1.1.256 1.1.1 1.1.1.1.1 01.1.1.1 1.1.1.a
    finds IPV4 '256.1.1.1 1.1.1.256 1.1.1.1000 10.0.0.255:80, 1.2.3.4.' 10.0.0.255 1.2.3.4
}

@test "IPV6 has :: in every place, for one group or more" {
    local groups=(1 a2 B03 4444 5 6 7 8) good=() bad=() IFS=: left right
    for left in {0..8}; do
        for right in {0..8}; do
            if ((left + right < 8)); then
                good+=("${groups[*]:0:left}::${groups[*]:0:right}")
            else
                bad+=("${groups[*]:0:left}::${groups[*]:0:right}")
            fi
            if ((left + right < 6)); then
                good+=("${groups[*]:0:left}::$(printf '%.*s' $((2 * right)) 1:2:3:4:5:)10.0.0.255")
            fi
        done
    done
    IFS=$' \t\n'
    takes IPV6 "${good[@]}" 1:2:3:4:5:6:7:8 1:2:3:4:5:6:1.2.3.4
    rejects IPV6 "${bad[@]}" 1:2:3:4:5:6:7 1:2:3:4:5:6:7:8:9 1::2::3 ::: 12345:: ::g ::1.2.3.256 1.2.3.4
    finds IPV6 'std::abs Face::decode 12:30:59 [2001:db8::1]:80 fe80::%eth0' 2001:db8::1 fe80::
}

@test "IP and HOSTNAME" {
    takes IP 10.0.0.1 ::1 ::ffff:10.0.0.1
    rejects IP 10.0.0 host
    takes HOSTNAME a 3com.example a-b.c--d.org "$(repeat 63 a).b"
    rejects HOSTNAME '' -a a- a..b a.-b a_b a. "$(repeat 64 a).b"
    finds HOSTNAME '(www.example.org.)' www.example.org
}

@test "EMAILADDRESS" {
    takes EMAILADDRESS a@b first.last+tag@mail.example.org "o'neil@example.org" '"a \" b"@example.org' \
        'a@[10.0.0.1]' 'a@[IPv6:::1]'
    rejects EMAILADDRESS a @b a@ a..b@c .a@b a.@b a@b@c 'a b@c' a@-b 'a@[300.0.0.1]'
    finds EMAILADDRESS 'to=<bob@example.org>, ann@example.net.' bob@example.org ann@example.net
}

@test "URI" {
    takes URI http://a 'https://u:p@example.org:8080/a/b%20c;d?x=1&y=/?#top' file:///etc/hosts \
        'svn+ssh://[::1]:22/' 'x://[v1.a:b]' 'http://10.0.0.1?q'
    rejects URI example.org/a http:// ://a 1a://b 'http://a b' http://a/%2 http://a:b 'http://[1]' 'http://a#b#c'
    finds URI 'error:none <http://a/b> "ftp://c"' http://a/b ftp://c
}

@test "TIMESTAMP_ISO8601 and SYSLOGTIMESTAMP" {
    takes TIMESTAMP_ISO8601 2024-02-29T23:59:60Z '2024-12-31 00:00:00,123' 2024-04-30T10:00 \
        2024-01-01T10:00:00.5+05:30 2024-01-01T10:00:00-0800 2024-01-01T10:00+01
    rejects TIMESTAMP_ISO8601 2024-01-01 2024-13-01T10:00 2024-02-30T10:00 2024-04-31T10:00 \
        2024-01-00T10:00 2024-01-01T24:00 2024-01-01T10:60 2024-01-01T10:00:61 24-01-01T10:00
    takes SYSLOGTIMESTAMP 'Jan  1 00:00:00' 'Feb 01 10:00:00' 'Mar 1 10:00:00.123' 'Dec 31 23:59:59'
    rejects SYSLOGTIMESTAMP 'Jan 32 00:00:00' 'Jan  0 00:00:00' 'Foo  1 00:00:00' 'Jan  1 24:00:00' 'Jan  1 00:00'
}

@test "LOGLEVEL" {
    takes LOGLEVEL {EMERG,Emergency,alert,CRIT,critical,ERR,Error,warn,WARNING,Notice,INFO} \
        {Information,informational,DEBUG,trace,FATAL,SEVERE,panic}
    rejects LOGLEVEL '' eRROR WARNI LOUD
    finds LOGLEVEL 'terror [ERROR] errors level=warning' ERROR warning
}

@test "COMBINEDAPACHELOG" {
    local time='[10/Oct/2024:13:55:36 -0700]'
    takes COMBINEDAPACHELOG "10.0.0.1 - ann $time \"GET /a?b=\\\" HTTP/1.1\" 200 2326 \"http://a/\" \"b \\\"c\\\"\"" \
        "::1 - - $time \"-\" 408 - \"-\" \"-\"" "a.example - - $time \"\\x16\\x03\" 400 0 \"\" \"\""
    rejects COMBINEDAPACHELOG "10.0.0.1 - - $time \"GET / HTTP/1.1\" 200 1" \
        "10.0.0.1 - - $time \"GET / HTTP/1.1\" OK 1 \"-\" \"-\"" '10.0.0.1 - - [now] "-" 200 1 "-" "-"'
    same "$(pdgrep --emit=grok | grep -i apache | grep -oE ':[a-z]+}' | tr -d ':}' | sort | xargs)" \
        'agent auth bytes clientip httpversion ident rawrequest referrer request response timestamp verb'
}

@test "CSV" {
    judges CSV 0 '' 'a,b\r\n1,2\r\n' 'a,b\nrn,é' ',\n,\n' '"a,""b""\r\nc",d\te\n'
    judges CSV 1 'a"b\n' '"a\n' '"a"b\n' 'a, "b"\n' 'a\rb\n' 'a\0\n'
}

@test "FASTA" {
    judges FASTA 0 '>a b\nACGT\nac-*\n>c\nMK' '>a\r\nAC\r\n\r\n>b\r\nGT\r\n\r\n'
    judges FASTA 1 '' 'ACGT\n' '>a\n' '>a\n>b\nAC\n' '>a\nAC1\n' '>a\nAC>b\nAC\n' '>a\nA C\n'
}
