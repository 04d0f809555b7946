# shellcheck shell=bash disable=SC2154 # bats sets status, output and stderr
# Each test runs in a folder of its own, with pdgrep on the PATH, in a UTF-8 locale.
bats_require_minimum_version 1.5.0

PDGREP=${PDGREP:-$BATS_TEST_DIRNAME/../../pdgrep}
PATH=$(dirname "$PDGREP"):$PATH
export LC_ALL=C.UTF-8
unset GREP_COLOR GREP_COLORS POSIXLY_CORRECT

setup() {
    cd "$BATS_TEST_TMPDIR" || return
}

same() {
    [[ $1 == "$2" ]] || {
        printf 'got:    %q\nwanted: %q\n' "$1" "$2"
        return 1
    }
}

contains() {
    [[ $1 == *"$2"* ]] || {
        printf 'got:     %q\nwithout: %q\n' "$1" "$2"
        return 1
    }
}

# gives STATUS OUTPUT ARGUMENT...
# Runs pdgrep on the input that was `given`, if any. OUTPUT is exact, with printf's %b
# escapes. Runs it again on several threads and tiny chunks. Leaves the messages in $stderr.
gives() {
    local wanted_status=$1 wanted=$2 tuning got
    shift 2
    printf '%b' "$wanted" >"$BATS_TEST_TMPDIR.wanted"
    for tuning in "-j3 --chunk-size=3" ""; do
        got=0
        # shellcheck disable=SC2086 # a list of words
        "${PROGRAM:-pdgrep}" $tuning "$@" <"${INPUT:-/dev/null}" \
            >"$BATS_TEST_TMPDIR.got" 2>"$BATS_TEST_TMPDIR.err" || got=$?
        if [[ $got != "$wanted_status" ]] || ! cmp -s "$BATS_TEST_TMPDIR".{got,wanted}; then
            echo "pdgrep $tuning $*: status $got, wanted $wanted_status; output, then wanted:"
            cat -A "$BATS_TEST_TMPDIR".{got,err}
            echo ---
            cat -A "$BATS_TEST_TMPDIR.wanted"
            return 1
        fi
    done
    IFS= read -rd '' stderr <"$BATS_TEST_TMPDIR.err" || true
    stderr=${stderr%$'\n'}
}

# Sets standard input for `gives`, with printf's %b escapes.
given() {
    INPUT=$BATS_TEST_TMPDIR.in
    printf '%b' "$1" >"$INPUT"
}

# refuses MESSAGE ARGUMENT...
refuses() {
    local message=$1
    shift
    gives 2 '' "$@" && contains "$stderr" "$message"
}

# repeat COUNT CHARACTER
repeat() {
    head -c "$1" /dev/zero | tr '\0' "$2"
}

# Writes the files of a page in the source: the fenced blocks that have a name after their language.
save_files_of() {
    awk '/^```/ { file = $2; next } file { print >file }' "$BATS_TEST_DIRNAME/../../$1"
}

# Sanitizers take memory of their own, and do not mix with preloaded libraries.
skip_if_sanitized() {
    [[ -z ${SANITIZED:-} ]] || skip "built with a sanitizer"
}

# Sets $FAULTS to the library of tests/faults.c.
build_fault_library() {
    FAULTS=$BATS_RUN_TMPDIR/faults.so
    # shellcheck disable=SC2086 # the compiler may be several words
    [[ -e $FAULTS ]] || ${CC:-cc} -D_GNU_SOURCE -shared -fPIC -o "$FAULTS" "$BATS_TEST_DIRNAME/../faults.c" -ldl
}

# Makes the libraries with these sonames fail to load, for the rest of the test.
break_libraries() {
    local soname
    export LD_LIBRARY_PATH=$BATS_TEST_TMPDIR.broken
    mkdir -p "$LD_LIBRARY_PATH"
    for soname; do
        echo 'no library' >"$LD_LIBRARY_PATH/$soname"
    done
}

# needs_call FUNCTION: skips unless pdgrep was built to call that function of the C library.
needs_call() {
    grep -qa "$1" "$PDGREP" || skip "built without $1"
}

has_feature() {
    [[ "$(pdgrep -V | sed -n 2p) " == *" $1 "* ]]
}

needs_feature() {
    has_feature "$1" || skip "built without $1"
}
