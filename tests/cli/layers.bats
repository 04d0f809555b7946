#!/usr/bin/env bats
# The check of the source's includes, on small trees that break its rules.
load helpers

# includes FILE [HEADER]
includes() {
    mkdir -p "$(dirname "src/$1")"
    printf '%s\n' "${2:+#include \"$2\"}" >>"src/$1"
}

check_layers() {
    "$BATS_TEST_DIRNAME/../layers.py" src
}

@test "includes may point down, and between the subfolders of a layer" {
    includes search/a/one.c search/a/one.h
    includes search/a/one.h search/b/two.h
    includes search/b/two.h match/c/three.h
    includes match/c/three.h
    check_layers
}

@test "an include that points up is found in a subfolder" {
    includes match/a/one.c search/b/two.h
    run -1 check_layers
    same "$output" 'match/a/one includes search/b/two, which is not in or below its layer'
}

@test "a circle is found, also where it runs through sources and not only headers" {
    includes search/a/one.c search/two.h
    includes search/two.h search/b/three.h
    includes search/b/three.c search/a/one.h
    run -1 check_layers
    same "$output" 'a circle: search/two -> search/b/three -> search/a/one -> search/two'
}

@test "in search/, only the ranks' own modules may include them" {
    includes search/ranks/one.c search/ranks/two.h
    includes cli/main.c search/ranks/two.h
    check_layers
    includes search/file.c search/ranks/two.h
    run -1 check_layers
    same "$output" "search/file includes search/ranks/two, and is not one of the ranks' modules"
}

@test "the files that docs/architecture.md names exist" {
    cd "$BATS_TEST_DIRNAME/../.."
    # shellcheck disable=SC2016 # the backquotes are Markdown's
    paths=$(grep -oE '`[a-z_/]+/[a-z_0-9]+\.[ch]`' docs/architecture.md | tr -d '`')
    contains "$paths" search/chunk_loop.c
    for path in $paths; do
        [[ -e src/$path || -e $path ]] || same "$path" 'a file'
    done
}
