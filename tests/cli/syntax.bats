#!/usr/bin/env bats
# shellcheck disable=SC1003,SC2016,SC2154 # patterns are quoted as they are; helpers set $stderr
load helpers

@test "basic patterns take GNU's operators, and the rest literally" {
    given 'g++ (v2)\ngg v2\non|off\nkeys\nfizz\n'
    gives 0 'g++ (v2)\non|off\n' -e 'g++ (v2)' -e 'n|o'
    gives 0 'keys\nzz\n' -o '\(id\|key\)s\?\|z\{2,\}$'
}

@test "in a basic pattern, an operator or anchor out of place is a character" {
    given '*a\na^b\na$b\n{1}a\n'
    gives 0 '*a\n' '*a'
    gives 0 '*a\n' '^*'
    gives 0 'a^b\na$b\n' 'a^b\|a$b'
    gives 0 '{1}a\n' '\{1\}a'
}

@test "in an extended pattern, a brace or parenthesis that opens nothing is a character" {
    given 'cfg{ x\na{1\nb)\nqqr\n'
    gives 0 'cfg{ x\na{1\nb)\n' -E 'cfg{|a{1|b)'
    gives 0 'qqr\n' -Ex 'q{,2}r'
    given '{{2,1}a\n'
    gives 0 '1\n' -cE '{{2,1}a'
}

@test "a repeat operator with nothing to repeat gets GNU grep's warning and its spans" {
    given 'x {"a":1}\n'
    gives 0 'x {"a":1}\n' -E '*x'
    same "$stderr" 'pdgrep: warning: * at start of expression'
    gives 0 '"a":1}\n' -oE '{"a":1}'
}

@test "empty patterns and alternatives match everywhere" {
    given 'a\n\n'
    gives 0 '2\n' -c ''
    gives 0 '2\n' -cE 'x|'
    gives 0 '2\n' -cE '()'
    gives 0 '2\n' -cF $'x\n'
    gives 0 '2:\n' -nx ''
}

@test "bracket corner cases" {
    given ']\n-\n^\n\\\na\n'
    gives 0 ']\n-\n' '[]-]'
    gives 0 '-\n\\\na\n' '[^]^]'
    gives 0 '\\\n' '[\]'
    gives 0 '-\na\n' '[[.-.][=a=]]'
}

@test "word and buffer anchors" {
    given 'cat concat cats\n'
    gives 0 '0:cat\n11:cat\n' -ob '\<cat'
    gives 0 '0:cat\n7:cat\n' -ob 'cat\>'
    gives 0 '7:cat\n' -ob '\Bcat\b'
    gives 0 '0:c\n14:s\n' -ob "\\\`.\\|.\\'"
}

@test "back-references, with -i, -w, -x and other patterns" {
    given 'it is The the end\nthe theory\nabab\n1-1\n'
    gives 0 'The the\n1-1\n' -Eiow -e '([a-z]+) \1' -e '([0-9])-\1'
    gives 0 'the theory\nabab\n' -x -e '\(..\)\1' -e 'the.*'
    contains "$(pdgrep --explain -e '\(..\)\1' -e the)" 'engine: dfa + libc'
    given '--a\n'
    gives 0 '1\n' -cwE '^((-)\2)?'
}

@test "bad patterns get GNU grep's message" {
    refuses 'Unmatched ( or \(' -E 'a(b'
    refuses 'Unmatched ( or \(' -E '(*)'
    refuses 'Unmatched ) or \)' 'a\)'
    refuses 'Unmatched \{' 'a\{1'
    refuses 'Unmatched [, [^, [:, [., or [=' '[a'
    refuses 'Invalid content of \{\}' -E 'a{2,1}'
    refuses 'Invalid content of \{\}' -E 'a{1,2,3}'
    refuses 'invalid content of \{\}' 'a\b\{'
    refuses 'Invalid range end' '[b-a]'
    refuses 'Invalid range end' '[a-c-e]'
    refuses 'Invalid character class name' '[[:foo:]]'
    refuses 'Invalid collation character' '[[.ab.]]'
    refuses 'Invalid back reference' -E '(a)|\1'
    refuses 'Trailing backslash' 'a\'
    refuses 'Regular expression too big' -E 'a{32768}'
    refuses 'character class syntax is [[:space:]], not [:space:]' '[:digit:]'
}

@test "an error points at its column, and names its file and line" {
    refuses $'pdgrep: Unmatched ( or \\(\n  éa(b\n    ^ column 3' -E 'éa(b'
    refuses $'pdgrep: missing closing parenthesis\n  a(b\n     ^ column 4' -P 'a(b'
    printf 'ok\n[z-a]\n' >patterns
    refuses 'pdgrep: patterns:2: Invalid range end' -e fine -f patterns
}

@test "called grep, bad patterns get GNU grep's messages alone" {
    ln -s "$PDGREP" grep
    printf 'ok\n[z-a]\n[:digit:]\na\\{1\n[z-a]\n' >list
    PROGRAM=./grep gives 2 '' -e 'a\(' -f list -e 'a\{x,'
    same "$stderr" 'grep: Unmatched ( or \(
grep: list:2: Invalid range end
grep: list:4: Unmatched \{
grep: Invalid content of \{\}'
    printf '*a\n[:digit:]\n+b\n' >list
    PROGRAM=./grep gives 2 '' -E -f list
    same "$stderr" 'grep: warning: * at start of expression
grep: character class syntax is [[:space:]], not [:space:]'
    needs_feature pcre2
    echo '(' >list
    PROGRAM=./grep gives 2 '' -P -f list
    same "$stderr" 'grep: missing closing parenthesis'
}

@test "patterns come from -e, -f and standard input, in any mix" {
    printf 'aa\nbb\ncc\ndd\n' >text
    printf 'bb' >patterns
    given 'aa\n'
    gives 0 'aa\nbb\ncc\n' -f - -e cc -f patterns text
    gives 1 '' -c -f /dev/null text
    gives 0 '4\n' -cv -f /dev/null text
}

@test "Perl patterns give leftmost-first spans, and POSIX ones the longest" {
    given 'Sunday rhost=a.b c\n'
    gives 0 'Sun\n' -oP '(?i)sun|sunday'
    gives 0 'Sunday\n' -oiE 'sun|sunday'
    gives 0 'a.b\n' -oP 'rhost=\K\S+'
}

@test "Perl constructs that are not regular" {
    given 'foobar\nfoobaz\naa\n(a(b))\n'
    gives 0 'foobaz\n' -P 'foo(?!bar)'
    gives 0 'aa\n' -P '^(.)\1$'
    gives 0 'b\nb\n' -oP '(?<=foo)b(?=a)'
    gives 0 'r\n' -oP '(?<=x)?(?<=ba)r(?=x)?|z(?<=foo)'
    gives 0 'aa\n' -xP '(?<=^)aa(?=$)'
    gives 1 '' -P '^a++a'
    gives 0 '(a(b))\n' -xP '(\((?:[^()]|(?1))*\))'
}

@test "Perl's escapes, flags and properties go to our own DFA" {
    given 'a.b\nΩ1\nK\n\xe2\x84\xaa\n'
    gives 0 'a.b\n' -P '(?x) \x61 \Q.\E \142 # comment'
    gives 0 'Ω1\n' -P '^\p{Greek}\d'
    gives 0 '2\n' -icP k
    contains "$(pdgrep --explain -P '^\p{Greek}[\d_]+?$')" $'engine: dfa\n'
}

@test '\Z holds before a final newline, and does not take it in' {
    given 'a\n\0'
    gives 0 '1\n' -zcP 'a\Z'
    gives 1 '0\n' -zxcP 'a\Z'
    gives 0 '1\n' -zxcP 'a\n\Z'
    printf 'a\n' >one
    printf 'a\n\n' >two
    gives 0 'one\n' -lP --member=contains -x 'a\Z' one
    gives 1 'one\n' -lP --member 'a\Z' one two
    gives 1 '' -lP --member=exact 'a\Z' one
    gives 1 '' -lP --member=exact '(?-m)a$' one
}

@test "a Perl pattern may turn UTF-8 on by itself, on invalid text too" {
    export LC_ALL=C
    given 'caf\xe9\ncafé\n\xfcber gr\xf6\xdfe\nü1\n'
    gives 0 'café\n' -oP '(*UTF)caf.'
    gives 0 'ü1\n' -P '(*UTF)(*UCP)\w+\d'
    gives 0 'ü1\n' -P '(*NO_JIT)(*UTF)(*UCP)\w+\d'
    given 'éa\n'
    gives 0 'a\n' -oP '(*UTF)[a-z]*'
}

@test "Perl's negated classes match characters beyond ASCII" {
    given 'café x\n'
    gives 0 'café\nx\n' -oP '\S+'
    given 'é-\xff\n'
    gives 0 'é\n-\n' -aoP '\W'
    given 'a\xff\n'
    gives 0 '1\n' -cP '\W++x|$'
}

@test "a limit of PCRE2's is an error, after the lines before it" {
    given "ab!\n$(repeat 60 a)!b\nab!\n"
    gives 0 'ab!\nab!\n' -P '^(a+)+(?![!a])|^ab'
    gives 2 'ab!\n' -P '^(a+)+(?![!a])\1?|^ab'
    contains "$stderr" "exceeded PCRE's backtracking limit"
}

@test "PCRE2's stack grows for a long line" {
    { repeat 300000 a && echo; } >long
    gives 0 '1\n' -cP '^(a|b)*\1$' long
}

@test "patterns with no small DFA answer" {
    given "GGA$(repeat 24 C)\nGGAC\nsome word here\n"
    gives 0 "GGA$(repeat 24 C)\n" -E 'A[ACGT]{24}$'
    gives 0 'some word here\n' -oE '.{0,70}word.{0,90}'
}

@test "100,000 strings, and thousands of regular expressions" {
    seq -f 'id%g;' 100000 >ids
    seq -f '^k%g=[a-z]+$' 3000 >regexes
    { seq -f 'x id%g;' 99990 120000 && echo k2999=abc && echo k3001=abc; } >text
    same "$(pdgrep -cFf ids text)" 11
    same "$(pdgrep -Ef regexes text)" k2999=abc
}

@test "a regular Perl pattern selects a line that the JIT of PCRE2 10.42 misses" {
    needs_feature pcre2
    given '  sAa-1ac \n'
    gives 0 '1\n' -cP '(^ |) \w* '
}

@test "(*UCP) gives the classes and \\b their Unicode meanings, in our automata too" {
    needs_feature pcre2
    given 'слово ٣ é_x\n'
    gives 0 'слово\n٣\né_x\n' -oP '(*UCP)\b\w+\b'
    gives 0 '٣\n_x\n' -oP -e '(*UCP)[\d]' -e '\b\w+'
    gives 0 'member\n' -hMP '(*UTF)(*UCP)[[:alpha:]]+\s\d\W\w\B..'
}

@test "a regular pattern has its spans where PCRE2 would reach its limit" {
    needs_feature pcre2
    given "$(repeat 60 a)! ab://x\n"
    gives 0 'ab://x\n' -oP '(?:\w+)+://(?=x).'
    gives 0 '//x\n' -oP -e '(?:\w+)+:\K//.' -e 'none'
}

@test "a back-reference matches in lines that PCRE2 cannot take, and where glibc matches too much" {
    needs_feature pcre2
    local many
    many=$(python3 -c 'print("".join(map(chr, range(0x4E00, 0x4F00))))')
    given "\xff ab ab\n$many ab ab\n$many ab ba\nЯд яД\n"
    gives 0 '2\n' -cE '\b(\w+) \1\b'
    gives 0 '3\n' -ciE '\b(\w+) \1\b'
    given 'ab b \n'
    gives 1 '' -E '.?(..)\1(\>)'
}

@test "choices between lookaheads that would multiply are left to PCRE2" {
    needs_feature pcre2
    given 'xab\n'
    gives 0 'xab\n' -P "$(printf '(?:(?=.*a)|(?=.*%d))' {1..30})x"
    refuses 'too many choices between lookarounds' -MP '(?:.(?=.{20}a)|.(?=.{20}b))*'
    gives 0 '' -qMP '(?:(?!.*a long phrase that is not there).|\n)*'
}
