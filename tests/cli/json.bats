#!/usr/bin/env bats
# shellcheck disable=SC2154 # bats sets stderr
# --json. tests/log_scans.py compares it with a model, and with ripgrep.
load helpers

# messages FILTER ARGUMENT...: what jq makes of the messages, on one line.
messages() {
    local filter=$1 tuning outputs=()
    shift
    for tuning in "-j3 --chunk-size=3" ""; do
        # shellcheck disable=SC2086 # a list of words
        outputs+=("$(pdgrep --json $tuning "$@" <"${INPUT:-/dev/null}" | jq -c "$filter" | paste -sd' ')")
    done
    same "${outputs[0]}" "${outputs[1]}" && echo "${outputs[0]}"
}

@test "lines have ripgrep's fields, between a begin and an end" {
    printf 'ab\nc\nb' >file
    pdgrep --json -A1 b file >out
    same "$(head -n 4 out)" '{"type":"begin","data":{"path":{"text":"file"}}}
{"type":"match","data":{"path":{"text":"file"},"lines":{"text":"ab\n"},"line_number":1,"absolute_offset":0,"submatches":[{"match":{"text":"b"},"start":1,"end":2,"captures":{}}],"rules":["b"]}}
{"type":"context","data":{"path":{"text":"file"},"lines":{"text":"c\n"},"line_number":2,"absolute_offset":3,"submatches":[]}}
{"type":"match","data":{"path":{"text":"file"},"lines":{"text":"b"},"line_number":3,"absolute_offset":5,"submatches":[{"match":{"text":"b"},"start":0,"end":1,"captures":{}}],"rules":["b"]}}'
    same "$(jq -c 'select(.type == "end").data | del(.stats.elapsed, .path)' out)" \
        '{"binary_offset":null,"stats":{"searches":1,"searches_with_match":1,"bytes_searched":6,"bytes_printed":'"$(head -n 4 out | wc -c)"',"matched_lines":2,"matches":2}}'
}

@test "a file without a selected line has no messages, and counts in the summary" {
    echo a >a
    echo b >b
    same "$(messages '.type' a a b)" '"begin" "match" "end" "summary"'
    same "$(messages '.data.stats | select(.searches == 2).searches_with_match' a a b)" 1
    run -1 pdgrep --format=json x a
    same "$(jq -r .type <<<"$output")" summary
    gives 0 '' --json -q a a
    gives 0 'a\n' --json --format=text a a
}

@test "standard input has ripgrep's name, unless it is given one" {
    given 'a\n'
    same "$(messages 'select(.type == "begin").data.path.text' a)" '"<stdin>"'
    same "$(messages 'select(.type == "begin").data.path.text' --label=in a)" '"in"'
}

@test "names and text of any bytes give valid JSON" {
    printf '"\\\t\1\177é\n\377"\n\0"\n' >$'a"\n\377'
    same "$(messages 'select(.type == "match").data.lines' '"' a*)" \
        '{"text":"\"\\\t\u0001\u007fé\n"} {"bytes":"/yIK"} {"text":"\u0000\"\n"}'
    same "$(messages 'select(.type == "end").data | [.path, .binary_offset]' '"' a*)" '[{"bytes":"YSIK/w=="},11]'
    same "$(messages 'select(.type == "match").data.rules' -F $'\377"' a*)" '["�\""]'
    same "$(messages '.type' -I '"' a*)" '"summary"'
}

@test "a NUL is text even if nothing is printed" {
    printf 'a\0b\n' >file
    pdgrep --json a.b file >/dev/null
    gives 0 '' --json -q a.b file
    gives 1 '' --json -q ^b file
    gives 1 '' --json -qI a file
}

@test "every byte comes back, wherever it stands in a word" {
    python3 -c 'import sys; sys.stdout.buffer.write(b"".join(b"x" * n + bytes([c]) + b"y" * 9 + b"\n" for n in range(9) for c in range(1, 128)))' >bytes
    pdgrep --json '' bytes | jq -j 'select(.type == "match").data.lines.text' | cmp - bytes
    pdgrep --json '' bytes | python3 -c 'import json, sys; [json.loads(line) for line in sys.stdin.buffer]'
}

@test "a match names all of its rules, and a submatch its captures" {
    needs_feature pcre2
    printf '%s\n' 'login for %{WORD:[user][name]} from %{IP:ip}(?: via %{IP:ip})?' 'port port (?<port>\d+)(?<tls>s)?' \
        'never x{9}' >rules
    given 'for bob from 10.0.0.1 via ::1 port 22\nport 7s\n'
    same "$(messages 'select(.type == "match").data | [.rules, .submatches[].captures]' --rules=rules)" \
        '[["login","port"],{"[user][name]":"bob","ip":"10.0.0.1"},{"port":"22"}] [["port"],{"port":"7","tls":"s"}]'
}

@test "fields under -E get a hint" {
    run -0 --separate-stderr pdgrep --json --grok -E '%{INT:n}' <<<7
    same "$stderr" 'pdgrep: -E captures no fields; -P does'
    run -0 --separate-stderr pdgrep --json --grok -E '%{INT}' <<<7
    same "$stderr" ''
}

@test "a capture that is not valid UTF-8 is still a string" {
    needs_feature pcre2
    given 'a\377b\n'
    same "$(LC_ALL=C messages 'select(.type == "match").data.submatches[].captures' -P '(?<x>a.b)')" '{"x":"a�b"}'
}

@test "a line with very many matches is one message" {
    repeat 200000 a >long
    same "$(messages 'select(.type == "match").data.submatches | length' aa long)" 100000
}

@test "--replace adds a field, and -v leaves the matches to the context" {
    given 'a\nb\n'
    same "$(messages '.data.submatches[]?.replacement' --replace='<$$>' a)" '{"text":"<$>"}'
    same "$(messages 'select(.data.lines) | [.type, (.data.submatches | length), .data.rules]' -v -B1 a)" \
        '["context",1,null] ["match",0,[]]'
}

@test "verdicts and hits have types of their own" {
    printf 'ab\nac\n' >file
    gives 1 '{"type":"member","data":{"path":{"text":"file"},"member":false,"line_number":2,"column":2}}\n' \
        --json -ME '(ab\n)*' file
    printf '>p1\nMKV\n>p2\nAA\n' >seq
    gives 0 '{"type":"hit","data":{"path":{"text":"seq"},"record":{"text":"p1"},"rule":"KV","start":2,"end":3,"match":{"text":"KV"}}}\n' \
        --json --fasta KV seq
    gives 0 '{"type":"record","data":{"path":{"text":"seq"},"record":{"text":"p2"}}}\n' --json --fasta -v KV seq
}

@test "counts and names are refused" {
    refuses '--json (--format=json) has no meaning with -c' --json -c a
    refuses 'has no meaning with -L' --json -L a
    refuses "invalid --format 'xml'" --format=xml a
}
