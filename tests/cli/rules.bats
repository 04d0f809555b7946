#!/usr/bin/env bats
# Rule files, and %{NAME} in patterns.
# shellcheck disable=SC2154,SC2016 # bats sets $stderr; patterns are quoted as they are
load helpers

setup() {
    needs_feature pcre2
    cd "$BATS_TEST_TMPDIR" || return
}

# Writes the arguments to the file `rules`, one a line.
rules() {
    printf '%s\n' "$@" >rules
}

# finds PATTERN TEXT MATCHES [OPTION...]: with the definitions in `rules`, -o prints the matches.
finds() {
    given "$2\n"
    gives 0 "$3\n" -o --grok-file=rules -e "$1" "${@:4}"
}

# is_refused MESSAGE LINE...
is_refused() {
    rules "${@:2}"
    refuses "$1" --rules=rules
}

@test "version 1 of the format" {
    given 'Failed password for bob from 10.0.0.7 port 22#\nFailed password for bob from 10.0.0.7\n'
    gives 0 'Failed password for bob from 10.0.0.7 port 22#\n' --rules="$BATS_TEST_DIRNAME/rules-v1.grok"
    same "$(pdgrep --emit=grok --rules="$BATS_TEST_DIRNAME/rules-v1.grok" | tail -n 3 | tr -s ' ')" \
        '_OCTET (?:25[0-5]|2[0-4]\d|1?\d?\d)
ssh-fail Failed password for %{NOTSPACE:[user][name]}\ from %{_OCTET}(?:\.%{_OCTET}){3}%{_port.v1:port:int}
_port.v1 \ port \d+#?$'
}

@test "a rule file may come from Windows, a pipe or an archive" {
    printf '# é\r\n\r\n_A\tb\r\n \t\r\nr \t^é%%{_A}\r\n\tc$' >crlf
    { printf '\xef\xbb\xbf' && cat crlf; } >bom
    iconv -f UTF-8 -t UTF-16LE bom >utf16le
    iconv -f UTF-8 -t UTF-16BE bom >utf16be
    tr -d '\n' <crlf >cr
    printf 'ébc\nb\n' >text
    for file in crlf bom utf16le utf16be cr; do
        gives 0 'ébc\n' --rules=$file text
        gives 0 'ébc\n' -U --rules=$file text
    done
    INPUT=crlf gives 0 'ébc\n' --rules=- text
    iconv -f UTF-8 -t UTF-16LE crlf >bare
    refuses 'bare:2: this line has a NUL; a rule file in UTF-16 needs a byte-order mark' --rules=bare text
    needs_feature zlib
    gzip utf16le
    gives 0 'ébc\n' --decompress --rules=utf16le.gz text
    refuses 'utf16le.gz: it is compressed with gzip; --decompress' --rules=utf16le.gz text
}

@test "only a name without a _ in a file of --rules is a pattern" {
    rules '_a a' 'b b'
    given 'a\nb\nc\n'
    gives 0 'b\n' --rules=rules
    gives 0 'c\n' --grok-file=rules c
    rules '_a a'
    gives 1 '' --rules=rules
}

@test "a later definition replaces an earlier one, wherever it is used" {
    rules 'r %{NONE}' '_x a' 'r <%{_x}>' '_x b'
    echo '_x c' >later
    echo 'r d' >other
    given '<a>\n<b>\n<c>\nd\nx1\n'
    gives 0 '<b>\n' --rules=rules
    gives 0 '<c>\n' --rules=rules --grok-file=later
    gives 0 '<b>\n' --grok-file=later --rules=rules
    gives 0 'd\n' --rules=rules --rules=other
    gives 0 'd\n' --rules=rules --grok-file=other
    rules 'IPV4 x\d'
    gives 0 'x1\n' --grok-file=rules '%{IP}'
}

@test "a definition is one group, with flags of its own" {
    rules 'AB a|b' 'ANY_CASE (?i)k' 'SPACED a #b' 'LOOSE (?x) a b # (%{NONE}' 'QUOTED \Qa)'
    finds 'x%{AB}+y' 'xa by xaby' xaby
    finds '%{ANY_CASE}k' 'KK Kk' Kk
    finds '(?i)%{AB}' A A
    finds '(?x) x %{SPACED} y' 'xay xa #by' 'xa #by'
    finds '%{LOOSE} c' 'abc ab c' 'ab c'
    finds '%{QUOTED}+' 'a)a)' 'a)a)'
}

@test "%{ is no use where it is escaped, quoted, in brackets or a repeat" {
    rules 'A a' '404 gone'
    finds '\%{A}|%\{A\}' 'a %{A}' '%{A}'
    finds '\\%{A}' '\\a' '\\a'
    finds '\Q%{A}\E%{A}' 'aa %{A}a' '%{A}a'
    finds '[]%{A}[:digit:]\]%{B}]+%{A}' '{%1B}a' '{%1B}a'
    finds '(?#%{B}[)%{A}' a a
    finds '%{2}x%{1,}' '%%%x%' '%%x%'
    finds '%{404}' gone gone
}

@test "a field may be any text, and may repeat" {
    rules 'A a' 'TWO (?<[x][y]>b)(?<[x][y]>c)'
    finds '%{A:[source][ip]}%{A:é (}%{A:é (:int}%{TWO}%{TWO}' aaabcbc aaabcbc
    finds '%{WORD:[w]} \k<[w]>' 'a b b' 'b b'
}

@test "references to groups keep their meaning" {
    rules 'PAIR (\w)\1' 'NAMED (?<c>\w)\k<c>' 'RELATIVE (x)(\w)\g{-1}\g-2' 'Q (?<quote>["/])' \
        'NEST \((?:\w|(?R))*\)' 'CALL (\d)-(?1)' 'IF (<)?a(?(1)>|!)' 'RESET (?|(a)|%{PAIR}(b))(c)\1\2' \
        'LATER (?:\1b|(a))+' 'UNNUMBERED (?n)(a)(?<b>b)\1' 'OCTAL \101\11'
    finds '%{PAIR}-%{PAIR}' 'aa-ba aa-bb' aa-bb
    finds '%{PAIR}(.)%{PAIR}\1' 'aa-bba aa-bb-' aa-bb-
    finds '(.)%{PAIR}\g{-1}' 'xaaa yaay' yaay
    finds '%{NAMED}%{NAMED}' 'aaba aabb' aabb
    finds '(-)%{RELATIVE}' '-xaax' -xaax
    finds '%{Q}\w+\k<quote>' '"a/ /b/' /b/
    finds 'f%{NEST}' 'f(a(b))' 'f(a(b))'
    finds '<(?:%{INT}|(?R))>' '<<1>>' '<<1>>'
    finds '(x)%{CALL}' 'x1-x x1-2' x1-2
    finds '(x)%{IF}' 'xa> xa! x<a>' 'xa!\nx<a>'
    finds '%{RESET}' 'acac xxbcbc xxbcxb' 'acac\nxxbcbc'
    finds '(x)%{LATER}' xaab xaab
    finds '%{UNNUMBERED}' 'aba abb' abb
    finds '%{PAIR}{0}%{OCTAL}' 'A\t' 'A\t'
    refuses 'non-existent subpattern' --grok-file=rules '%{PAIR}\1'
}

@test "-E expands to extended regexes" {
    rules 'AB a|ab' 'PAIR (.)\1' 'SMILE :)' 'SET [\]%{AB}'
    finds 'x%{AB}' xab xab -E
    finds '%{PAIR:f}(-)%{PAIR}\1' 'aa-ba- aa-bb-' aa-bb- -E
    finds '%{SMILE}+' ':):)' ':):)' -E
    finds '%{SET}' '\\a' '\\a' -E
    refuses 'rules:2: with the groups of the definitions this would be \10, and -E stops at \9' \
        -E --grok-file=rules '%{PAIR}%{PAIR}%{PAIR}%{PAIR}%{PAIR}'
    refuses 'Invalid back reference' -E --grok-file=rules '%{PAIR}\1'
}

@test "a wrong rule file is refused with its line and the cause" {
    is_refused 'rules:2: a line must start with a name' 'a a' 'b:c d'
    is_refused 'rules:1: a line must start with a name' '^a'
    is_refused 'rules:1: this name has no pattern' 'a  ' 'b b'
    is_refused 'rules:2: this name has no pattern' 'a a' b
    is_refused 'rules:2: a line that starts with a blank continues a pattern, and none is above' '#' ' a a'
    is_refused 'rules:2: %{NONE} is not defined' 'a a' '_unused %{NONE:f}'
    is_refused 'rules:3: these definitions make a cycle: _b -> _c -> _b' 'a %{_b}' '_b %{_c}' '_c %{_b}'
    is_refused 'rules:1: these definitions make a cycle: IPV4 -> IP -> IPV4' 'IPV4 %{IP}'
    is_refused 'rules:1: this %{ has no }' 'a %{INT'
    for use in '%{}' '%{INT:}' '%{:f}' '%{ INT}' '%{INT f}'; do
        is_refused 'rules:1: this is not %{NAME}' "a $use"
    done
    refuses 'missing: No such file' --grok-file=missing a
}

@test "a definition cannot reach out of its group" {
    is_refused 'rules:2: this ) has no (' 'a %{_b}' '_b x)(y'
    is_refused 'rules:2: this ( has no )' 'a %{_b}' '_b (x'
    is_refused 'rules:2: this [ has no ]' 'a %{_b}]' '_b [x'
    is_refused 'rules:2: the pattern ends in the middle of an escape' 'a %{_b}' "_b x\\"
}

@test "an error in a regex is shown where it was written" {
    is_refused '' 'a %{IP} %{_b}' '_b (x)' '# comment' '   [z-a]' '   y'
    same "$stderr" 'pdgrep: rules:4: range out of order in character class
     [z-a]
        ^ column 7'
    rules '_b x' 'a %{_b}' ' %{_b}y{2,1}'
    refuses 'rules:3: numbers out of order' --rules=rules
    rules '_b [[:none:]]' 'a %{_b}'
    refuses 'rules:1: Invalid character class name' -E --rules=rules
    rules 'A a' 'B \Gb'
    refuses 'rules:2: membership needs a regular pattern' -M --grok-file=rules '%{A}%{B}'
    echo '%{NONE}' >list
    refuses 'list:1: %{NONE} is not defined' --grok -f list
    refuses $'  %{IP}[z-a]\n          ^ column 9' --grok '%{IP}[z-a]'
}

@test "definitions that grow without end are refused" {
    awk 'BEGIN { print "_0 a"; for (i = 1; i <= 60; i++) print "_" i, "%{_" i - 1 "}%{_" i - 1 "}" }' >doubling
    refuses 'doubling:18: the definitions make this pattern grow by over 1 MiB' --grok-file=doubling '%{_60}'
    { head -n 17 doubling && seq -f 'r%g %%{_16}' 1000; } >many
    refuses 'the definitions make the patterns up to this one grow by over 128 MiB' --rules=many
    awk 'BEGIN { print "_0 a"; for (i = 1; i <= 100000; i++) print "_" i, "%{_" i - 1 "}" }' >chain
    refuses 'chain:201: definitions nest more than 200 deep' --grok-file=chain a
    tac chain >reversed
    refuses 'reversed:200: definitions nest more than 200 deep' --grok-file=reversed a
    head -n 199 chain >rules
    finds '%{_198}' a a
}

@test "--emit=grok prints a rule file that loads again" {
    seq -f 'r%g x%%{INT} ' 100000 >rules
    pdgrep --emit=grok --rules=rules >first
    same "$(tail -n 1 first)" 'r100000             x%{INT} '
    pdgrep --emit=grok --grok-file=first | cmp - first
    pdgrep -E --emit=grok | cmp - <(head -n -100000 first)
}

@test "options that have no meaning with definitions are refused by name" {
    rules 'a a'
    refuses '-F has no meaning with --grok:' -F --grok a
    refuses '-G has no meaning with --rules' -G --rules=rules
    refuses '--prosite has no meaning with --grok-file' --prosite --grok-file=rules A
    refuses '--dfa has no meaning with --grok' --dfa=rules --grok
    refuses '-F has no meaning with --emit=grok' -F --emit=grok
    refuses '-c has no meaning with --emit' -c --emit=grok
    refuses '--emit prints one automaton' --member --rules=rules --emit=dot
}

@test "without --grok, %{NAME} is text, and --gro is still --group-separator" {
    given '%{INT}\n1\n2\n%{INT}\n'
    for option in --g --gr --gro; do
        gives 0 '%{INT}\n=\n%{INT}\n' "$option" = -A0 -P '%{INT}'
    done
    gives 0 '2\n' --rec --reg=2 -h -
}

@test "a FASTA hit is named by its rule, or by its pattern as it was typed" {
    rules '_base [ACGT]' 'start ATG%{_base}'
    echo 'C%{_base}' >list
    given '>s\nAT\nGCC\n'
    same "$(pdgrep --fasta --rules=rules -f list <"$INPUT" | cut -f4 | xargs)" 'start C%{_base}'
}

@test "a rule that matches everything gets a hint" {
    rules '_a a' 'all %{_a}*'
    given 'b\n'
    gives 0 'b\n' --rules=rules
    contains "$stderr" 'rules:2: this pattern matches everything; --grok-file, or a _ before its name'
}

@test "each rule of a file is a pattern, with its own groups and flags" {
    rules '_pair (\w)\1' 'twice ^%{_pair}%{_pair}$' 'any-case (?i)^k$' 'ip from %{IPV4}' 'again ^(-)x\1$'
    given 'aabb\naaba\nK\nFROM 1.2.3.4\nfrom 1.2.3.4\n-x-\n'
    gives 0 'aabb\nK\nfrom 1.2.3.4\n-x-\n' --rules=rules
}

@test "--rules, -e and -f give their patterns in the order of the command line" {
    rules 'two ab'
    echo abc >list
    given 'abc\n'
    gives 0 'ab\n' -o --rules=rules -e a -f list
    gives 0 'a\n' -o -e a --rules=rules -f list
    gives 0 'abc\n' -o -f list -e a --rules=rules
}

@test "a rule that is replaced keeps its first place" {
    rules 'first x' 'second ab' 'first a'
    given 'ab\nx\n'
    gives 0 'a\n' -o --rules=rules
}

@test "an error in one of many rules names its line" {
    is_refused 'rules:3: range out of order' 'a a' 'b %{_c}' '_c [z-a]' 'd d'
}

@test "a pattern is named by its rule, its place or its text" {
    rules '_n \d' 'number n%{_n}'
    printf 'x\nf%%{_n}\n' >list
    given 'n1\nf2\ne3\n'
    gives 0 '[number] n1\n[list:2] f2\n[e%{_n}] e3\n' --show-rule --rules=rules -f list -e 'e%{_n}'
}
