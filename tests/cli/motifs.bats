#!/usr/bin/env bats
# PROSITE notation and FASTA input.
# shellcheck disable=SC2154,SC2016 # helpers set $stderr; patterns are quoted as they are
load helpers

# spans PATTERN SEQUENCE [OPTION...]: the hits as START-END.
spans() {
    printf '>s\n%s\n' "$2" | pdgrep --fasta "${3:---prosite}" "$1" | cut -f2,3 | tr '\t' - | xargs
}

write_database() {
    cat >motifs.dat <<'END'
CC   A heading, which is no entry.
//
ID   FIRST; PATTERN.
AC   XX00001;
PA   N-{P}-
PA   [ST].
CC   /TAXO-RANGE=??E?V; /SKIP-FLAG=TRUE;
//
ID   SOME_PROFILE; MATRIX.
AC   XX00002;
MA   /GENERAL_SPEC: ALPHABET='ABC';
//
ID   SECOND; PATTERN.
AC   XX00003;
PA   <M-x.
//
END
}

# residues COUNT: so many pseudo-random nucleotides, the same each time.
residues() {
    awk -v count="$1" 'BEGIN {
        for (x = 1; count-- > 0;) {
            x = x * 16807 % 2147483647
            printf "%s", substr("ACGT", int(x / 256) % 4 + 1, 1)
        }
        print ""
    }'
}

# hits_one_by_one LIST ARGUMENT...: the hits of each motif alone, in the order of a search for all.
# The records' ids must be in sorted order.
hits_one_by_one() {
    local list=$1 motif
    shift
    while read -r motif; do
        pdgrep --fasta -e "$motif" "$@" || (($? == 1))
    done <"$list" | LC_ALL=C sort -s -k1,1
}

@test "a hit has the id, the place, the pattern and the residues, across line wraps" {
    given '>one first\nMKNA\nSQNG\nT\n>two\nAAA\n>three\nNKS'
    gives 0 'one\t3\t5\tN-{P}-[ST]\tNAS\none\t7\t9\tN-{P}-[ST]\tNGT\nthree\t1\t3\tN-{P}-[ST]\tNKS\n' \
        --fasta --prosite 'N-{P}-[ST]'
    gives 0 'one\t4\t6\tasq\tASQ\n' --fasta -F asq
    gives 1 '' --fasta -E 'TA|first'
    gives 0 'two\t1\t3\tA{3}|\\t\tAAA\n' --fasta -E $'A{3}|\t'
}

@test "layout makes no difference" {
    for text in '>s\r\nMK\r\n\r\nNA\r\n' '\xef\xbb\xbf\n; note\n> s x\nm-k\n;A\n n a*' '>s\rMK\rNA\r' '>r\nMK>s\nMKNA'; do
        given "$text"
        gives 0 's\t2\t4\tK-N-A>\tKNA\n' --fasta --prosite 'K-N-A>'
    done
}

@test "--no-ignore-case tells soft-masked letters apart" {
    given '>c\nACGTacgtac\ngtACGTACGTACGT\n'
    gives 0 'c\t5\t12\t[acgt]+\tacgtacgt\n' --fasta --no-ignore-case -E '[acgt]+'
    gives 0 'c\t11\t14\tgtAC\tgtAC\n' --fasta --no-ignore-case -F gtAC
    gives 0 'c\t12\t13\tx-A\ttA\nc\t16\t17\tx-A\tTA\nc\t20\t21\tx-A\tTA\n' --fasta --no-ignore-case --prosite x-A
    gives 1 'c:1:5: not a member\n' --fasta --no-ignore-case -ME '[ACGT]+'
    gives 0 'c: member\n' --fasta --no-ignore-case -i -ME '[ACGT]+'
}

@test "a match is a hit only if it ends past the last" {
    same "$(spans A-A AAAA)" '1-2 2-3 3-4'
    same "$(spans 'A-x(0,3)-C' AAACAC)" '1-4 2-6'
    same "$(spans 'A+' AAACA -E)" '1-3 5-5'
    same "$(spans 'A.*?C' AACAC -P)" '1-3 4-5'
    same "$(spans '\(.\)\1' AAACC -G)" '1-2 2-3 4-5'
}

@test "termini, and the ambiguous residues" {
    same "$(spans '<M-x(1,2)' MAMAA)" '1-3'
    same "$(spans 'L-[G>].' LGLAL)" '1-2 5-5'
    same "$(spans '<{C}*>' MAK)" '1-3'
    same "$(spans '[AN]' XBZNA)" '2-2 4-4 5-5'
    same "$(spans '{N}' XBN)" '1-1 2-2'
    same "$(spans 'B-Z' NQDEBZXX)" '1-2 3-4 5-6'
    same "$(spans '{B}' NDBX)" '4-4'
}

@test "a count may leave out either of its bounds" {
    same "$(spans 'C-x(2,)-K' CAKCAAKAK)" '1-9'
    same "$(spans 'C-x(2,)-K' CAK)" ''
    same "$(spans 'C-x(,3)-K' CKCAAAKCAAAAK)" '1-2 3-7'
    refuses 'as in x(3) or x(2,4)' --prosite 'x(,)'
    refuses 'at most 32767' --prosite 'x(32768,)'
}

@test "long gaps need no automaton" {
    same "$(spans '<x(10,115)-D-x(0,90)-K-x(0,90)-W' "$(repeat 100 D)$(repeat 80 K)W")" '1-181'
    same "$(spans 'A-x(0,40)-A-x(0,40)-A-x(0,40)-A-x(0,40)-A-x(0,40)-A-x(0,40)-{A}' "$(repeat 3000 A)")" ''
}

@test "prosite.dat gives its patterns, by accession" {
    write_database
    given '>a\nMNAS\n>b\nMK\n'
    gives 0 'a\t2\t4\tXX00001\tNAS\na\t1\t2\tXX00003\tMN\nb\t1\t2\tXX00003\tMK\n' --fasta --prosite -f motifs.dat
    sed -i 's/$/\r/' motifs.dat
    gives 0 'a\t1\t2\tXX00003\tMN\n' -m1 --fasta --prosite --skip-frequent -f motifs.dat
    printf 'A-S.\r\n\r\nK>\r\n' >list
    gives 0 'a\t3\t4\tA-S.\tAS\nb\t2\t2\tK>\tK\n' --fasta --prosite -f list
}

@test "a FASTA file gives a pattern for each record, named by its id" {
    given '>chr\nTTTTATCCTT\nGGGCCCATCC\n'
    printf '; primers\n\n>absent one\nGGGGGG\nATCC\n>wrapped\n1 ggg-ccc\n\n7 atcc*\n' >probes
    for syntax in -F -E -P; do
        gives 0 'chr\t11\t20\twrapped\tGGGCCCATCC\n' --fasta "$syntax" -f probes
    done
    tr '\n' '\r' <probes >old
    sed 's/$/\r/' probes >windows
    gives 0 'chr\t11\t20\twrapped\tGGGCCCATCC\n' --fasta -f old
    gives 0 'chr\t11\t20\twrapped\tGGGCCCATCC\n' --fasta -f windows
    printf '>class\nT[GC]\nG{2}\n' >regex
    gives 0 'chr\t10\t13\tclass\tTGGG\n' --fasta -E -f regex
    printf '>a\nAC\n>b\n>c\nAC\n' >gap
    refuses 'gap:3: this record has no sequence' --fasta -f gap
}

@test "a bad PROSITE pattern is pointed at" {
    refuses $'needs residues and a closing ]\n  A-[ST\n    ^ column 3' --prosite 'A-[ST'
    refuses 'first count is above' --prosite 'x(3,2)'
    refuses 'must follow an element' --prosite 'A-(3)'
    refuses 'nothing may follow' --prosite 'A>-C'
    refuses 'at least one element' --prosite ''
    write_database
    sed -i 's/<M-x/M-?/' motifs.dat
    refuses 'motifs.dat:15: this is not PROSITE' --fasta --prosite -f motifs.dat
}

@test "without --fasta, PROSITE is one more syntax" {
    given 'xNAS\nNPS\nnas\n'
    gives 0 '1:NAS\n3:nas\n' -noi --prosite 'N-{P}-[ST]'
    given 'MAAK\n'
    gives 0 '' -qM --prosite 'M-x(1,2)-K'
}

@test "-c, -l, -q, -m and -v go by records" {
    printf '>a\nACAC\n>b\nGG\n>empty\n>c\nAC\n' >one
    printf '>d\nTT\n' >two
    gives 0 'one:2\ntwo:0\n' --fasta -c AC one two
    gives 0 'one\n' --fasta -l AC one two
    gives 0 'two\n' --fasta -L AC one two
    gives 1 '' --fasta -q AC two
    gives 0 'a\t1\t2\tAC\tAC\na\t3\t4\tAC\tAC\n' --fasta -m1 AC one
    gives 0 'b\nempty\n' --fasta -v AC one
    gives 0 '4\n' --fasta -c 'W*' one
    gives 0 'one:c\t1\t2\tAC\tAC\n' --fasta -x AC one two
    refuses '-n has no meaning with --fasta' --fasta -n AC one
}

@test "--member goes by records" {
    given '>a\nAC\nGT\n>b\nACN\n>c\nA\n'
    gives 1 'a: member\nb:1:3: not a member\nc:1:2: not a member\n' --fasta -M -E '[ACGT]{2,}'
    gives 1 'b\nc\n' --fasta -ML -E '[ACGT]{2,}'
    gives 0 '3\n' --fasta -Mc -E '[A-Z]+'
    gives 1 'a: member\nb: not a member\nc: not a member\n' --fasta --member=contains CG
}

@test "--member tells of junk in a sequence, once for each file" {
    given '>a\nM K\r\n;note\n\tA*\n>b\nMK1$NA\n>c\nM-K\n'
    gives 0 'a: member\nb: member\nc: member\n' --fasta -M -E '[A-Z]+'
    same "$stderr" "pdgrep: (standard input): warning: record b has '1', which is no residue; only its letters were tested"
    gives 0 '' --fasta -qM -E '[A-Z]+'
    contains "$stderr" "record b has '1'"
    for sequence in 'MK*A' 'MK**' '*\nM' 'M\xc3\xa9' 'M.' 'MK;NA'; do
        given ">ok\nM*\n>bad\n$sequence"
        gives 0 '2\n' --fasta -cM -E '[A-Z]+'
        contains "$stderr" 'record bad has'
    done
    gives 0 '2\n' --fasta -scM -E '[A-Z]+'
    same "$stderr" ''
    gives 0 '2\n' --fasta -c M
    same "$stderr" ''
}

@test "one huge record is searched in slices, in the same order" {
    {
        printf '>small\nGAATTC\n>huge\n'
        seq 200000 | tr -d '\n' | sed y/0123456789/ACGTACGTAT/ | fold -w 70
        printf '\n>last\nTTTTTTG\n'
    } >genome
    sed -n '/^>huge/,/^>last/{/>/!p}' genome | tr -d '\n' >line
    for syntax in -E -P; do
        pdgrep -j3 --fasta "$syntax" -e 'GT{4,9}G' -e 'CCG(AT)+G' -e GAATTC genome >hits
        same "$(grep ^huge hits | cut -f4 | uniq | xargs)" 'GT{4,9}G CCG(AT)+G GAATTC'
        same "$(grep '^huge.*GAATTC' hits | cut -f2)" "$(grep -ob GAATTC line | awk -F: '{print $1 + 1}')"
        same "$(grep -c '^huge.*GT{' hits)" "$(grep -oP 'G(?=T{4,9}G)' line | wc -l)"
        same "$(grep -c '^huge.*CCG(' hits)" "$(grep -oP 'C(?=CG(AT)+G)' line | wc -l)"
    done
    same "$(pdgrep -j3 --fasta -E 'A.*C' genome | cut -f1 | xargs)" 'small huge'
    same "$(pdgrep -j3 --fasta -c TTTTTT <genome)" 2
}

@test "a list of motifs has the hits that each has alone, in short records and in a long one" {
    residues 300000 >line
    {
        head -c 3000 line | fold -w 100 | awk '{ printf ">a%02d\n%s\n", NR, $0 }'
        printf '>b\nACGT\n>long\n%s\n>z\nGAATTC\n' "$(cat line)"
    } >genome
    {
        head -c 700 line | fold -w 14 | sed '3~5s/././7; 4~9s/./[AG]/3; 5~11s/./.{0,2}/12'
        printf '\n%s' GAATTC "$(cut -c 900-915 line)A*" 'CCGG(AT)+GG' 'GGGGGGGGGGGGGGGGGGGGT+'
        # These start before the border of a slice, and end after it.
        printf '\n%s' "$(cut -c 65530-65549 line)" "$(cut -c 65535-65536 line).{3,9}$(cut -c 65540-65559 line)"
        printf '\n%s\n' "$(tail -c 21 line)"
    } >list
    same "$(pdgrep --explain --fasta -E -f list genome | grep -c 'filter.*hashes')" 1
    hits_one_by_one list -E genome >wanted
    for threads in 1 3; do
        pdgrep -j$threads --fasta -E -f list genome | cmp - wanted
        same "$(pdgrep -j$threads --fasta -E -f list -c genome)" "$(cut -f1 wanted | uniq | wc -l)"
    done
    same "$(pdgrep --fasta -E -f list -v genome)" \
        "$(sed -n 's/^>//p' genome | grep -vxFf <(cut -f1 wanted))"
    needs_feature pcre2
    pdgrep -j3 --fasta -P -f list genome | cmp - wanted
}

@test "a long record with more hits than can be held keeps their order" {
    { echo '>long' && residues 150000; } >genome
    printf '%s\n' 'GGGGGA+' A C 'TTTTTTG+' . GT T 'CCCCCCA+' >list
    hits_one_by_one list -E genome >wanted
    cut -f4 wanted | uniq | cmp - list
    for threads in 1 3; do
        pdgrep -j$threads --fasta -E -f list genome | cmp - wanted
    done
}

@test "more regexes than a worker keeps automata for are all found" {
    residues 30000 | fold -w 20 >pieces
    sed 's/.$/(&|NN)/' pieces >list
    printf '>%s\n%s\n' one "$(cat pieces)" two "$(tac pieces)" >genome
    same "$(pdgrep --fasta -E -f list genome | cut -f5)" "$(cat pieces pieces)"
}

@test "a backtracker's failure in a long record comes after the hits of the motifs before it" {
    needs_feature pcre2
    { echo '>long' && echo GT && repeat 70000 C && repeat 60 A && echo CGT; } >genome
    run --separate-stderr pdgrep --fasta -P -e GT -e '(A|AA|AAA){1,40}CG[^T]\1|CGT' -e CG genome
    same "$status" 2
    same "$(cut -f2,4 <<<"$output" | xargs)" '1 GT 70064 GT'
}

@test "long records may follow each other, and any number of short ones may follow them" {
    for shorts in 0 1 9000; do
        {
            printf '>long\n%sGT\n' "$(repeat 70000 A)" "$(repeat 70000 C)"
            seq "$shorts" | sed 's/.*/>short\nACGTACGTAC/'
        } >genome
        same "$(pdgrep -j3 --fasta -c GT genome)" $((shorts + 2))
    done
}

@test "input that is not FASTA is called that" {
    given '@read\nACGT\n+\nIIII\n'
    refuses "not FASTA: it does not start with a '>'" --fasta ACGT
    printf '>a\nACGT\n' | gzip >a.gz
    refuses '--decompress' --fasta ACGT a.gz
    needs_feature zlib
    gives 0 '1\n' --fasta --decompress -c ACGT a.gz
}

@test "the lines of a pattern file may end in a bare CR" {
    given '>s\nMACK\n'
    printf 'A-C\rC-K\r' >list
    gives 0 's\t2\t3\tA-C\tAC\ns\t3\t4\tC-K\tCK\n' --fasta --prosite -f list
    printf 'ID   ONE; PATTERN.\rAC   PS1;\rPA   A-\rPA   C.\r//\r' >old.dat
    gives 0 's\t2\t3\tPS1\tAC\n' --fasta --prosite -f old.dat
}

@test "a Perl pattern with no longest match takes linear time in the sequence" {
    needs_feature pcre2
    { echo '>s' && repeat 1000000 A && echo TNAATAT; } >long.fasta
    same "$(timeout 60 pdgrep --fasta -P 'A[AT]*T' long.fasta | cut -f 2,3)" $'1\t1000001\n1000003\t1000007'
    given '>s\nAATATNAT\n'
    gives 0 's\t1\t3\tA.*?T\tAAT\ns\t4\t5\tA.*?T\tAT\ns\t7\t8\tA.*?T\tAT\n' --fasta -P 'A.*?T'
}

@test "--stats times the workers and the commits, for short records and for a long one" {
    seq -f '>r%g' 20000 | sed 's/$/\nACGTACGTAC/' >short
    { echo '>long'; repeat 300000 A; } >long
    for arguments in 'GTA short' 'AAA long' '-M A.* short'; do
        # shellcheck disable=SC2086 # a list of words
        stats=$(set -f && pdgrep --fasta --stats -j1 $arguments 2>&1 >results)
        contains "$stats" 'worker 0: '
        [[ $stats != *' 0.000000 s'* ]]
    done
}

@test "a regular Perl motif has its hits where PCRE2 reaches its limit" {
    needs_feature pcre2
    given ">p\n$(repeat 40 A)CWWH\n"
    gives 0 'p\t42\t43\t(?:[AW]+)+(?=H)\tWW\n' --fasta -P '(?:[AW]+)+(?=H)'
}
