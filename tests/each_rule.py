#!/usr/bin/env python3
"""Check that a list of patterns gives the lines, names and counts that its patterns give alone.

usage: each_rule.py PDGREP --cases N               random lists and texts
       each_rule.py PDGREP OPTIONS PATTERNS FILE   a list of your own, as with OPTIONS = -Ei

The list is searched on several threads, ranks and chunk sizes, from a file and from a pipe.
"""
import os
import random
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

TUNINGS = [[], ["-j1"], ["-j3", "--chunk-size=61"], ["-j64", "--chunk-size=5000"], ["--weights=1,2,1"],
           ["--simd=none", "--mmap"], ["--kernel=sequential"]]
WORDS = "open close read user root disk full error Warn séance ключ 10.0.0.7 404 sshd[7]: key=".split()
PIECES = [".*", " ", " ", "[0-9]+", "(a|on|off)", "\\w+ ", "s?", ".", "\\b", "[A-F]{2}", "$"]


def run(command, pipe_from=None):
    done = subprocess.run(command, input=pipe_from and pipe_from.read_bytes(), capture_output=True,
                          env={**os.environ, "LC_ALL": "C.UTF-8"})
    if done.returncode > 1:
        sys.exit(f"{command}: status {done.returncode}: {done.stderr.decode(errors='replace')}")
    return done.stdout


def lines_of(text):
    return text.removesuffix(b"\n").split(b"\n") if text else []


def wanted_outputs(command, patterns, path):
    """What each way of asking must print, given what each pattern finds alone."""
    def numbers(pattern):
        return [int(line.partition(b":")[0]) for line in lines_of(run([*command, "-n", "-e", pattern, path]))]

    with ThreadPoolExecutor(2) as pool:
        alone = list(pool.map(numbers, lines_of(patterns.read_bytes())))
    names = [b"%s:%d" % (bytes(patterns), rule + 1) for rule in range(len(alone))]
    first = {number: name for name, found in reversed(list(zip(names, alone))) for number in found}
    lines = list(enumerate(lines_of(path.read_bytes()), 1))
    return {("-c",): b"%d\n" % len(first),
            ("-v",): b"".join(line + b"\n" for number, line in lines if number not in first),
            ("-n", "--show-rule"): b"".join(b"%d:[%s] %s\n" % (number, first[number], line)
                                            for number, line in lines if number in first),
            ("--count-rules",): b"".join(b"%d\t%s\n" % (len(found), name) for name, found in zip(names, alone))}


def check(pdgrep, options, patterns, path, label):
    """Return how many lines match."""
    command = [pdgrep, "-as", options]
    wanted = wanted_outputs(command, patterns, path)
    for asked, output in wanted.items():
        whole = [*command, *asked, "-f", patterns]
        for tuning in TUNINGS:
            if run([*whole, *tuning, path]) != output:
                sys.exit(f"{label}: {options} {' '.join([*asked, *tuning])} differs from the patterns alone")
        if run(whole, pipe_from=path) != output:
            sys.exit(f"{label}: {options} {' '.join(asked)} differs on a pipe")
    return int(wanted["-c",])


def random_pattern(chance):
    parts = [chance.choice(WORDS).replace("[", "\\[") + chance.choice(PIECES) for _ in range(chance.randint(1, 3))]
    odd = chance.choice(["^", "(o)\\1", "[0-9]{3}|"]) if chance.random() < 0.1 else ""
    return odd + "".join(parts).replace("$", "") + "$" * parts[-1].endswith("$")


def random_line(chance):
    words = [chance.choice([*WORDS, "on", "AB", "7", "oo"]) for _ in range(chance.choice([0, 2, 5, 9, 60]))]
    return chance.choice([" ", " ", ""]).join(words) + chance.choice(["\n"] * 9 + ["\r\n"])


def check_random(pdgrep, seed, folder):
    chance = random.Random(seed)
    patterns, path = folder / "patterns", folder / "text"
    patterns.write_text("".join(random_pattern(chance) + "\n" for _ in range(chance.choice([2, 6, 40, 70]))))
    path.write_bytes("".join(random_line(chance) for _ in range(400)).encode())
    return check(pdgrep, chance.choice(["-E", "-Ei", "-Ew"]), patterns, path, f"seed {seed}")


def main():
    pdgrep, *arguments = sys.argv[1:]
    if arguments[0] == "--cases":
        with tempfile.TemporaryDirectory() as folder:
            matching = sum(check_random(pdgrep, seed, Path(folder)) for seed in range(int(arguments[1])))
    else:
        options, patterns, path = arguments
        matching = check(pdgrep, options, Path(patterns), Path(path), patterns)
    print(f"each rule: {matching} matching lines agree")
    return 0 if matching else "no line matched, so little was checked"


if __name__ == "__main__":
    sys.exit(main())
