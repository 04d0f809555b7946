#!/usr/bin/env bats
# The manual, the completions and the examples in the docs say what the program does.
load helpers

ROOT=$BATS_TEST_DIRNAME/../..

# The distinct lines of standard input, sorted, on one line.
sorted() {
    sort -u | xargs
}

@test "--help, the manual and the completions name the same options" {
    wanted=$(pdgrep --help | grep '^  ' | cut -c1-30 | grep -oE -- '^  -\w\b|--[a-z-]+' | tr -d ' ' | sorted)
    (($(wc -w <<<"$wanted") > 100))
    same "$(sed -nE 's/ Ns .* Fl / , /; s/ Ns .*//; s/^\.It Fl //p' "$ROOT/man/pdgrep.1" |
        tr , '\n' | sed 's/^ */-/' | sorted)" "$wanted"
    same "$(sed -n "/choices='/,/'\$/{s/choices=//;s/[=']//g;p}" "$ROOT/completions/bash/pdgrep" |
        tr -s ' ' '\n' | sorted)" "$wanted"
    same "$(sed -nE "/^    ['{]/{s/\[.*//p}" "$ROOT/completions/zsh/_pdgrep" |
        grep -oE -- '--[a-z-]*[a-z]|[{'\'']-\w' | tr -d "{'" | sorted)" "$wanted"
    same "$(sed "s/ -[ad] '.*//" "$ROOT/completions/fish/pdgrep.fish" | grep -oE -- ' -[sl] \S+' |
        sed 's/ -s /-/; s/ -l /--/' | sorted)" "$wanted"
}

@test "every value that is offered is accepted" {
    sed -nE "s/.* -l (\S+) -[xf] -a '([^(']*).*/\1 \2/p" "$ROOT/completions/fish/pdgrep.fish" >offers
    (($(wc -l <offers) > 8))
    while read -r option values; do
        for value in $values; do
            pdgrep "--$option=$value" -q '' </dev/null >/dev/null || (($? == 1))
        done
    done <offers
}

@test "the manual is clean" {
    mandoc -T lint "$ROOT"/man/*.1
}

# completes_in SHELL SET-UP
completes_in() {
    touch patterns.txt
    "$ROOT/tests/completions.py" "$1" "$2" \
        --decom --decompress --member=ex --member=exact --kernel=seq --kernel=sequential \
        '-d rec' '-d recurse' --encoding=KOI8-T --encoding=KOI8-T '-f pat' '-f patterns.txt' \
        --dfa=pat --dfa=patterns.txt 'x pat' 'x patterns.txt'
}

@test "bash completes options, values and files" {
    completes_in bash ". '$ROOT/completions/bash/pdgrep'"
}

@test "zsh completes options, values and files" {
    completes_in zsh "fpath=('$ROOT/completions/zsh' \$fpath); autoload compinit; compinit -D -u"
}

@test "fish completes options, values and files" {
    touch patterns.txt
    run -0 env HOME="$PWD" fish --no-config -c "source '$ROOT/completions/fish/pdgrep.fish'
        for typed in --decom --member=ex --kernel=seq '-d rec' '-f pat'; complete -C \"pdgrep \$typed\" | head -n 1 | cut -f1; end"
    same "${lines[*]}" '--decompress --member=exact --kernel=sequential recurse patterns.txt'
}

# Runs the commands of a page's `console` blocks, and compares what they print.
check_examples() {
    # shellcheck disable=SC2016 # the backquotes are Markdown's
    sed -n '/^```console/,/^```$/{/^```/!p}' "$ROOT/$1" >examples
    has_feature mpi || sed -i '/mpiexec/,$d' examples
    [[ -s examples ]]
    save_files_of "$1"
    ln -sf "$PDGREP" "$PDGREP-mpi" .
    sed -n 's/^\$ //p' examples |
        sed "s|^mpiexec|'$BATS_TEST_DIRNAME/launch'|" >script
    same "$(bash script 2>&1 </dev/null)" "$(grep -v '^\$ ' examples)"
}

@test "the README's examples print what it shows" {
    needs_feature pcre2
    check_examples README.md
}

@test "the examples in docs/ print what they show" {
    needs_feature pcre2
    needs_feature libarchive
    for page in archives automata ci hints logs membership motifs rules; do
        check_examples "docs/$page.md"
    done
}
