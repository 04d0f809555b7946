#!/usr/bin/env bats
# The default number of threads, on machines that tests/faults.c mocks.
load helpers

setup() {
    skip_if_sanitized
    build_fault_library
    cd "$BATS_TEST_TMPDIR" || return
    mkdir -p root/proc/self
    export MOCK_ROOT=$PWD/root MOCK_CPUS=64
    needs_call sched_getaffinity
}

threads() {
    LD_PRELOAD=$FAULTS pdgrep --explain x | sed -n 's/^threads: //p'
}

# in_groups LINE...
in_groups() {
    printf '%s\n' "$@" >root/proc/self/cgroup
}

# quota_v1 DIRECTORY MICROSECONDS, of each 100,000
quota_v1() {
    mkdir -p "root/sys/fs/cgroup/$1"
    echo "$2" >"root/sys/fs/cgroup/$1/cpu.cfs_quota_us"
    echo 100000 >"root/sys/fs/cgroup/$1/cpu.cfs_period_us"
}

# quota_v2 DIRECTORY MICROSECONDS, of each 100,000
quota_v2() {
    mkdir -p "root/sys/fs/cgroup/$1"
    echo "$2 100000" >"root/sys/fs/cgroup/$1/cpu.max"
}

@test "the tightest quota of a group and its ancestors counts, in cgroups v1" {
    in_groups 5:cpuset:/other 4:cpuacct,cpu:/a/b:c 3:cpuacct:/other 0::/
    quota_v1 cpuacct,cpu -1
    quota_v1 cpuacct,cpu/other 100000
    quota_v1 cpuacct,cpu/a/b:c -1
    same "$(threads)" 64
    quota_v1 cpuacct,cpu/a/b:c 650000
    same "$(threads)" 7
    quota_v1 cpuacct,cpu/a 300000
    same "$(threads)" 3
    mv root/sys/fs/cgroup/{cpuacct\,cpu,cpu}
    same "$(threads)" 3
}

@test "the tightest quota of a group and its ancestors counts, in cgroups v2" {
    in_groups "10:name=$(repeat 5000 x):/x0::/other" 0::/a/b/c
    mkdir -p root/sys/fs/cgroup/a/b/c
    quota_v2 other 100000
    quota_v2 a/b max
    same "$(threads)" 64
    quota_v2 a/b 500000
    quota_v2 a 900000
    same "$(threads)" 5
    quota_v2 . 1000
    same "$(threads)" 1
}

@test "a quota counts in cgroups v2 beside v1" {
    in_groups 2:memory:/a 0::/a
    quota_v2 unified/a 200000
    same "$(threads)" 2
}

@test "a container may have only its own part of the groups mounted, or no /proc" {
    quota_v1 cpu 600000
    same "$(threads)" 6
    in_groups 4:cpu,cpuacct:/docker/1234
    same "$(threads)" 6
    in_groups 4:cpu,cpuacct:/docker/1234/service
    quota_v1 cpu/service 200000
    same "$(threads)" 2
    in_groups 4:cpu,cpuacct:/../service
    same "$(threads)" 64
}

@test "a quota adds no CPUs" {
    in_groups 0::/
    quota_v2 . 9223372036854775807
    same "$(threads)" 64
}

@test "a machine may have more than 1,024 CPUs" {
    same "$(MOCK_CPUS=1025 threads)" 1025
    export MOCK_CPUS=5000
    in_groups 0::/
    quota_v2 . 150000000
    same "$(threads)" 1500
    seq 10000 >numbers
    for options in '-j3 --chunk-size=999' --weights=1,1,1; do
        # shellcheck disable=SC2086 # a list of words
        same "$(LD_PRELOAD=$FAULTS pdgrep $options -c 777 numbers)" 19
    done
}
