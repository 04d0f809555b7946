# shellcheck shell=bash
# For the tests of pdgrep-mpi. Under MPICH, it runs on two simulated nodes.

launch() {
    "$BATS_TEST_DIRNAME/launch" "$@"
}

setup() {
    needs_feature mpi
    [[ $(launch --which) != other ]] || skip "the library is neither MPICH nor Open MPI 4"
    cd "$BATS_TEST_TMPDIR" || return
    seq 40000 >numbers
}

needs_library() {
    [[ $(launch --which) == "$1" ]] || skip "the library is not $1"
}

mpi() {
    launch -n 4 pdgrep-mpi "$@"
}

# Compares output, messages and status with pdgrep's, and leaves the output in the file `got`.
agrees() {
    local got=0 wanted=0
    mpi "$@" >got 2>got.err || got=$?
    pdgrep "$@" >wanted 2>wanted.err || wanted=$?
    cmp got wanted && same "$got" "$wanted" && same "$(sed s/^pdgrep-mpi/pdgrep/ got.err)" "$(cat wanted.err)"
}
