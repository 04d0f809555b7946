#!/usr/bin/env bats
# --gitignore, with git as the reference.
# shellcheck disable=SC2154 # bats sets $stderr
load helpers

# Each test starts at the top of a new repository, and git has no configuration.
setup() {
    command -v git >/dev/null || skip "git is not installed"
    unset "${!GIT_@}" XDG_CONFIG_HOME
    export HOME=$BATS_TEST_TMPDIR/home GIT_CONFIG_NOSYSTEM=1
    mkdir "$HOME"
    cd "$BATS_TEST_TMPDIR" || return
    git init -q top
    cd top || return
}

# files PATH...: makes files with the line `k`, and their directories.
files() {
    local path
    for path; do
        mkdir -p -- "$(dirname -- "$path")"
        echo k >"$path"
    done
}

# write FILE LINE...
write() {
    mkdir -p "$(dirname "$1")"
    printf '%s\n' "${@:2}" >"$1"
}

commit() {
    git -c user.name=test -c user.email=test@example.org commit -q --allow-empty -m message
}

# ends STATUS NAMES [ARGUMENT...]: those files are found, on one thread and on several. NAMES is
# sorted, with commas between. Leaves the messages in $stderr.
ends() {
    local threads messages=()
    for threads in 1 4; do
        run "-$1" --separate-stderr timeout 20 "${PROGRAM:-pdgrep}" -j$threads -rlx --gitignore k "${@:3}"
        same "$(sort <<<"$output" | paste -sd,)" "$2"
        messages+=("$stderr")
    done
    same "${messages[@]}"
}

# finds NAMES [ARGUMENT...]
finds() {
    ends 0 "$@"
    same "$stderr" ''
}

# both_find NAMES: git lists those files too, besides any that lack the line `k`.
both_find() {
    finds "$1"
    same "$(git ls-files -zco --exclude-standard | xargs -0 grep -slx k -- | sort | paste -sd,)" "$1"
}

# complains FILE REASON NAMES [ARGUMENT...]
complains() {
    ends 2 "${@:3}"
    same "$stderr" "pdgrep: $1: --gitignore cannot use it: $2"
}

@test "random trees agree with git" {
    "$BATS_TEST_DIRNAME/gitignore_trees.py" "$PDGREP" 40
}

@test "the deepest list decides, then info/exclude, then the global file" {
    files {,sub/}{a,b,c,d}
    write ~/.config/git/ignore a b c d
    write .git/info/exclude '!b' '!c' '!d'
    write .gitignore c d
    write sub/.gitignore '!d'
    both_find b,sub/b,sub/d
}

@test "nothing is included again below an ignored directory" {
    files {shut,open}/{a,b}
    write .gitignore shut/ '!shut/a' 'open/*' '!open/a'
    write shut/.gitignore '!b'
    both_find open/a
}

@test "slashes anchor a pattern, or ask for a directory, and two stars cross them" {
    files a x/a b/f x/b c/d x/c/d e/f e/x/y/f e/g x/y/h/i
    write .gitignore /a b/ c/d 'e/**/f' '**/h/**'
    both_find e/g,x/a,x/b,x/c/d
}

@test "no wildcard but two stars matches a slash" {
    files x/a/{b,c,d,e}
    write .gitignore 'x/a?b' 'x/a*c' 'x/a[!a]d' 'x/a[/]e'
    both_find x/a/b,x/a/c,x/a/d,x/a/e
}

@test "escapes, final blanks, CR LF and a byte-order mark" {
    files bom '#a' '#b' '!c' 'd ' d e f '*' g
    printf '\xEF\xBB\xBFbom\r\n#a\n\\#b\n\\!c\nd\\ \ne  \r\nf\t\n\\*\ng\\\n' >.gitignore
    both_find '#a,d,f,g'
}

@test "an ignored file leaves no trace" {
    files a.o a.c
    write .git/info/exclude '*.o'
    echo other >b.o
    ln -s nowhere dangling.o
    mkfifo fifo.o
    gives 0 'a.c:1\n' -Rc -D read --gitignore k
    gives 1 'a.c\n' -RL --gitignore absent
    run -0 pdgrep -r --gitignore --member 'k\n'
}

@test "outside a repository only .git is passed over, until one is entered" {
    cd ..
    files a .git/a sub/.git top/{a,b}
    write .gitignore a
    write ~/.config/git/ignore b
    finds a,top/a
    same "$(pdgrep -rlx k | sort | paste -sd,)" .git/a,a,sub/.git,top/a,top/b
}

@test "an operand takes the lists above it, and is searched even if it is ignored" {
    files a.o x/y/{a.o,b,c,d} build/{a.o,b} .git/more/a.o
    write .gitignore '*.o' build
    write x/.gitignore /y/b
    write x/y/.gitignore /c
    ln -s top/x/y ../link
    finds a.o,build/b,x/y/d a.o build x/y
    finds ../link/d ../link
    finds .git/more/a.o .git/more
    cd x/y
    both_find d
    finds ../y/d ..
}

@test "operands in different repositories each have their own lists" {
    git init -q ../other
    files {.,../other}/{x,y}/{a,b}
    write .gitignore a
    write ../other/.gitignore b
    finds ../other/x/a,x/b,y/b x ../other/x y
}

@test "--include, --exclude and --exclude-dir apply as well" {
    files {x,y}/{a.c,b.c,c.c,d.h}
    write .gitignore a.c
    finds x/c.c --include='*.c' --exclude=b.c --exclude-dir=y
}

@test "a tracked file is searched, with each kind of index" {
    for format in sha1 sha256; do
        git init -q --object-format=$format "../$format"
        cd "../$format"
        files a.o b.o c.o build/{x,y}/{a,b} build.o/a
        write .gitignore '*.o' build
        git add -f a.o c.o build/x/a
        git add -fN build/x/b
        for version in 3 4; do
            git update-index --index-version $version
            both_find a.o,build/x/a,build/x/b,c.o
        done
        git config splitIndex.maxPercentChange 100
        git update-index --split-index
        git rm -q --cached c.o
        git add -f b.o build/x/b
        both_find a.o,b.o,build/x/a,build/x/b
    done
}

@test "version 4 may drop much of the path before" {
    long=$(repeat 200 a)
    files "x/$long" x/b x/c
    git update-index --index-version 4 --add "x/$long" x/b
    write .gitignore x
    both_find "x/$long,x/b"
}

@test "a split index may delete long runs of paths" {
    echo k | tee {100..399} >last
    git add .
    git config splitIndex.maxPercentChange 100
    git update-index --split-index
    git rm -q --cached {230..399}
    write .gitignore '*'
    both_find "$(echo {100..229} last | tr ' ' ,)"
}

@test "what a sparse index has as a whole directory is taken to be tracked" {
    files {in,out}/a.o
    git add .
    commit
    git sparse-checkout set --cone --sparse-index in
    files {in,out}/{a,b}.o
    write .gitignore '*.o'
    finds in/a.o,out/a.o,out/b.o
}

@test "a nested repository has only its own lists, unless its directory is ignored" {
    for name in inner ignored module; do
        git init -q $name
        files $name/{a,b}
        write $name/.gitignore b
    done
    (cd module && commit && git checkout -q --detach)
    git add module 2>/dev/null
    files a b false/{a,b,.git/HEAD}
    write .gitignore a ignored module
    finds b,false/b,inner/a,module/a
}

@test "a linked worktree has the common info/exclude, and its own index and configuration" {
    commit
    git worktree add -q ../linked
    git config extensions.worktreeConfig true
    write .git/info/exclude a b
    write ~/mine c
    files {.,../linked}/{a,b,c}
    git add -f a
    git -C ../linked add -f b
    git -C ../linked config --worktree core.excludesFile ~/mine
    both_find a,c
    cd ../linked
    write .git 'gitdir: ../top/.git/worktrees/linked'
    both_find b
}

@test "each place of configuration overrides those before it" {
    files a b c d e f g
    for name in a b c d e f g; do write ~/$name '*' "!$name"; done
    export XDG_CONFIG_HOME=$HOME/xdg GIT_CONFIG_SYSTEM=$HOME/system
    write ~/xdg/git/ignore '*' '!a'
    write ~/system '[core]' 'excludesFile = ~/b'
    both_find a
    unset GIT_CONFIG_NOSYSTEM
    both_find b
    write ~/xdg/git/config '[core]' 'excludesFile = ~/c'
    both_find c
    write ~/.gitconfig '[core]' 'excludesFile = ~/d'
    both_find d
    GIT_CONFIG_GLOBAL=/dev/null both_find b
    git config core.excludesFile ../home/e
    both_find e
    GIT_CONFIG_COUNT=1 GIT_CONFIG_KEY_0=core.excludesFile GIT_CONFIG_VALUE_0=~/f both_find f
    git config core.excludesFile ''
    both_find a,b,c,d,e,f,g
}

@test "the syntax of the configuration" {
    files a b
    write ~/'x; "y z' a
    printf '%s\r\n' $'\xEF\xBB\xBF# c' '[alias "s]\""] x = "[core]" ; c' \
        $'[CORE] ExcludesFile = ~/"x; "\\"\\' 'y z  # c' '[core "other"]' 'excludesFile = none' >~/.gitconfig
    both_find b
}

@test "includes, and their conditions" {
    files a b
    git symbolic-ref HEAD refs/heads/topic/one
    write ~/list a
    write ~/more/first '[include]' 'path = second' 'path = missing'
    write ~/more/second '[core]' 'excludesFile = ~/list'
    for condition in gitdir:top/ "gitdir:$(pwd -P)/.git" gitdir/i:TOP/.git onbranch:topic/; do
        write ~/.gitconfig "[includeIf \"$condition\"]" 'path = ~/more/first'
        both_find b
    done
    for condition in gitdir:TOP/ gitdir:op/ gitdir:~/ gitdir:./ onbranch:topic unknown:top/; do
        write ~/.gitconfig "[includeIf \"$condition\"]" 'path = ~/more/first'
        both_find a,b
    done
    mv ../top ~
    for condition in gitdir:~/top/ gitdir:./top/; do
        write ~/.gitconfig "[includeIf \"$condition\"]" 'path = more/first'
        both_find b
    done
}

@test "core.ignoreCase" {
    files a.O B.o Build/a c .GIT/a x
    write .gitignore '*.o' build/ '[W-Y]'
    git add -f B.o
    finds .GIT/a,B.o,Build/a,a.O,c,x
    printf '[core]\nignoreCase\n' >>.git/config
    both_find B.o,c
    printf 'ignoreCase = 0k\n' >>.git/config
    finds .GIT/a,B.o,Build/a,a.O,c,x
    printf 'ignoreCase = 1k\n' >>.git/config
    both_find B.o,c
}

@test "-R judges a link as a file, and what is below it by the path that led there" {
    files ../outside/{a,b.o}
    for name in kept ignored tracked; do ln -s ../outside $name; done
    ln -s . loop
    write .gitignore kept/ ignored tracked loop '*.o'
    git add -f tracked
    finds kept/a,tracked/a -R
}

@test "a .gitignore that is a link or a directory has no patterns" {
    files a x/{a,.gitignore/a}
    write list a
    ln -s list .gitignore
    finds a,x/.gitignore/a,x/a
}

@test "a FIFO in the place of one of git's files is an error, and no hang" {
    files a b
    write .gitignore b
    mkdir sub
    for name in sub/.gitignore .git/{info/exclude,config,index}; do
        rm -f "$name"
        mkfifo "$name"
        complains "$name" 'not a regular file' a
        rm "$name"
    done
}

@test "an ignore file that may not be read is an error" {
    files a
    write .git/info/exclude a
    chmod 0 .git/info/exclude
    if [[ -r .git/info/exclude ]]; then
        local drop=(setpriv '--bounding-set=-dac_override,-dac_read_search')
        "${drop[@]}" test ! -r .git/info/exclude || skip "root cannot give up reading every file"
        PROGRAM=$BATS_TEST_TMPDIR/unprivileged
        write "$PROGRAM" '#!/bin/sh' "exec ${drop[*]} pdgrep \"\$@\""
        chmod +x "$PROGRAM"
    fi
    complains .git/info/exclude 'Permission denied' a
    ends 2 a -s
    same "$stderr" ''
}

@test "a malformed configuration is an error" {
    files a
    for line in '[core' 'x = "open' 'x = \q' '= 1' 'ignoreCase = maybe' 'excludesFile'; do
        write ~/.gitconfig '[core]' "$line"
        run ! git ls-files
        complains ~/.gitconfig 'line 2 is not valid' a
    done
    write ~/.gitconfig '[include]' 'path = .gitconfig' 'path = .gitconfig'
    complains ~/.gitconfig 'includes are nested too deeply' a
}

@test "a damaged index is one error, and is read only if a pattern matches" {
    files a {1..50}.o build/a
    git add .
    mv .git/index ../index
    for size in 0 11 40 100 $(($(wc -c <../index) - 1)); do
        head -c "$size" ../index >.git/index
        write .gitignore unmatched
        finds a,build/a --exclude='*.o'
        write .gitignore build
        complains .git/index 'the git index is damaged' a --exclude='*.o'
        write .gitignore '*.o'
        complains .git/index 'the git index is damaged' a,build/a
    done
}

@test "an index whose paths are out of order is damaged" {
    files first second
    git add .
    write .gitignore '*'
    LC_ALL=C sed -i s/first/third/ .git/index
    complains .git/index 'the git index is damaged' ''
}

@test "an index of an unknown kind, or without its shared part, is an error" {
    files a b
    write .gitignore b
    printf 'DIRC\0\0\0\5\0\0\0\0%020d' 0 >.git/index
    complains .git/index 'the git index has an unknown version' a
    printf 'DIRC\0\0\0\2\0\0\0\0next\0\0\0\0%020d' 0 >.git/index
    complains .git/index 'the git index needs an unknown extension' a
    rm .git/index
    git update-index --split-index --add b
    shared=$(echo .git/sharedindex.*)
    rm .git/sharedindex.*
    complains "$shared" 'No such file or directory' a
}

@test "an allocation that fails is an error" {
    skip_if_sanitized
    build_fault_library
    files sub/{a,b}.o
    git add sub/a.o
    write ~/.gitconfig '[includeIf "gitdir:top/"]' 'path = more'
    write ~/more '[core]' 'excludesFile = ~/list'
    write ~/list '*.[o]'
    "$BATS_TEST_DIRNAME/../each_allocation.py" "$FAULTS" 0 sub/a.o:k pdgrep -j2 -r --gitignore k sub
}

@test "many stars take no exponential time" {
    name=$(repeat 200 a)
    deep=$(printf 'a/%.0s' {1..60})c
    files "$name" "${name}b" "$deep"
    write .gitignore "$(printf '*a%.0s' {1..30})*b*" "$(printf '**/a/%.0s' {1..20})**/b*"
    finds "$deep,$name"
}

@test "each of thousands of patterns is found, and the last that matches decides" {
    for form in 'name%g' '*.x%g' 'start%g*' '/sub/*/in%g' '*mid%g-*' '!name%g5'; do
        seq -f "$form" 5000
    done >.gitignore
    files name{1,15,4999,5001} a.x{77,0} start{31a,a} sub/x/in{9,09} amid{4000-,-}
    both_find a.x0,amid-,name15,name5001,starta,sub/x/in09
}

# limited LIMIT ARGUMENT...: runs pdgrep with only the standard descriptors open, and a hard limit.
limited() {
    python3 -S -c 'import os, resource, sys
os.closerange(3, 1024)
resource.setrlimit(resource.RLIMIT_NOFILE, (int(sys.argv[1]),) * 2)
os.execvp("pdgrep", ["pdgrep", *sys.argv[2:]])' "$@"
}

@test "few descriptors are enough for many repositories" {
    files a.o b.o
    write .gitignore '*.o'
    git add -f a.o
    rm -rf .git/hooks
    mkdir ../many
    for copy in {1..40}; do cp -R . "../many/$copy"; done
    for limit in 5 16 40; do
        same "$(limited "$limit" -j16 -rhx --gitignore k ../many 2>&1 | uniq -c | xargs)" '40 k'
    done
}

@test "a tree with paths longer than PATH_MAX, and a repository at the bottom" {
    git init -q ../bottom
    files ../bottom/{a,b,c}
    write ../bottom/.gitignore a b
    git -C ../bottom add -f a
    top=$PWD
    name=$(repeat 200 d)
    for _ in {1..25}; do
        echo "/$name/ignored" >.gitignore
        mkdir "$name"
        cd -P "$name"
        echo k | tee kept >ignored
    done
    finds kept
    finds "../$name/kept" "../$name"
    mv "$top/../bottom" .
    cd "$top"
    for limit in 5 64; do
        limited "$limit" -j8 -rlx --gitignore --exclude-dir=bottom k >../got 2>&1
        same "$(sed 's|.*/||' ../got | uniq -c | xargs)" '25 kept'
    done
    limited 6 -j8 -rlx --gitignore k >../got 2>&1
    same "$(sed 's|.*/||' ../got | sort -u | xargs)" 'a c kept'
}
