#!/usr/bin/env bats
# Hints about patterns and checks that cannot mean what was meant.
# shellcheck disable=SC2154,SC2016 # helpers set $stderr; patterns are quoted as they are
load helpers

@test "a pattern in a file that matches everything" {
    given 'alpha\nbeta\n'
    printf 'alpha\n\n\n' >list
    gives 0 '2\n' -c -f list
    same "$stderr" 'pdgrep: list:2: this pattern is empty, and so matches everything; -f takes each line as one'
    gives 1 '' -v -f list
    contains "$stderr" list:2
    echo >list
    gives 1 '' -v -f list
    contains "$stderr" list:1
    for pattern in 'x*' 'x|' '^' '(x|y)?$' $'\r'; do
        printf 'alpha\n%s\n' "$pattern" >list
        gives 0 '2\n' -cE -f list
        contains "$stderr" 'list:2: this pattern'
    done
    needs_feature pcre2
    printf '(?x)\n\\A // [ ] Copyright\n' >header
    gives 0 'member\n' -h --member=contains -P -f header
    contains "$stderr" 'header:1: this pattern matches everything'
}

@test "but not where it does not, or is in plain sight" {
    given 'alpha\n\n'
    printf 'alpha\n\n' >list
    printf 'alpha\n^$\n\\b\n(x*)\\1y\n' >others
    for arguments in '-x -f list' '-s -f list' '-U -f list' '-E -f others' '-e x*'; do
        # shellcheck disable=SC2086 # a list of words
        gives 0 '2\n' -c $arguments
        same "$stderr" ''
    done
    gives 1 '2:1: not a member\n' -hM -f list
    same "$stderr" ''
}

@test "under --fasta, a pattern that needs a non-letter" {
    given '>p\nMNASE\n'
    for syntax in -G -E -F; do
        gives 1 '' --fasta "$syntax" 'N-{P}-[ST]-{P}'
        contains "$stderr" '--prosite reads PROSITE notation'
    done
    gives 1 '0\n' --fasta -cE 'N[0-9]|E\*'
    same "$stderr" "pdgrep: the pattern 'N[0-9]|E\\*' needs a character that is no letter, and --fasta keeps only letters"
    gives 1 '' --fasta 'NAS|GA{2}'
    contains "$stderr" '; -E reads'
    printf 'NAS\nA-x(2)\n' >list
    gives 0 '1\n' --fasta -c -f list
    contains "$stderr" 'list:2: this pattern needs'
    gives 1 'p:1:2: not a member\n' --fasta -M 'M-x(4)'
    contains "$stderr" --prosite
    for pattern in 'N-?A' 'N[-A]' 'NA|-' 'N.S'; do
        gives 0 '1\n' --fasta -cE "$pattern"
        same "$stderr" ''
    done
}

@test "a file of patterns that is compressed" {
    needs_feature zlib
    echo alpha | gzip -n >list.gz
    given 'alpha\n'
    gives 1 '' -Ff list.gz
    same "$stderr" 'pdgrep: list.gz: it is compressed with gzip; --decompress reads the patterns inside it'
}

@test "a mode of --member that is not joined to it" {
    echo a >file
    gives 2 'file:1:1: not a member\n' -M exact a file
    contains "$stderr" "'exact' is not read as a mode here; write --member=exact"
    gives 2 'file: member\n' --member contains -e a file
    contains "$stderr" --member=contains
    gives 2 'file:1:1: not a member\n' -Mexact a file
    contains "$stderr" --member=exact
    cp file exact
    for arguments in '-M -e a exact' '-M -e exact -e a file' '--member=whole -v exact file'; do
        # shellcheck disable=SC2086 # a list of words
        run -0 --separate-stderr pdgrep $arguments
        same "$stderr" ''
    done
}

@test "a check that met no file" {
    mkdir code
    printf 'x\0' >code/a.c
    gives 0 '' -rM --include='*.cpp' x code
    contains "$stderr" '--member met no file'
    gives 0 '' --fasta -M x /dev/null
    contains "$stderr" '--member met no file or record'
    gives 0 '' -rMI x code
    contains "$stderr" '--member met no file'
    gives 0 'code/a.c: member\n' -r --member=contains x code
    same "$stderr" ''
    gives 1 '' -r --include='*.cpp' x code
    same "$stderr" ''
}
