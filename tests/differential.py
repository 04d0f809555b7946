#!/usr/bin/env python3
"""Compare pdgrep with GNU grep on random patterns, options and inputs.

Each case comes from its own seed, so `--first N --cases 1` runs case N again. pdgrep runs with
random threads, chunk sizes and kernels, none of which may change its answer. A difference counts as
explained only if it is of a kind that docs/differences.md lists; any other makes the exit status 1.
"""
import argparse
import collections
import dataclasses
import itertools
import multiprocessing
import os
import random
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ASCII = [b"a", b"a", b"a", b"b", b"b", b"c", b"A", b"B", b"s", b"1", b"_", b" ", b" ", b"-", b"."]
WIDE = [c.encode() for c in "éÉяЯſ€😀"]
INVALID = [b"\xe9", b"\x80", b"\xe2\x82", b"\xff"]
PARTS = [b"\xc3", b"\xa9"]
CLASSES = [b"[:alpha:]", b"[:digit:]", b"[:upper:]", b"[:lower:]", b"[:space:]", b"[:punct:]"]
SOUP = rb"""a b ab . * + ? | ( ) { } [ ] ^ $ \ - , 1 2 : \( \) \{ \} \| \+ \? \1 \w \b \< \> [^ [: :]
            {1} {,2} {2,1} \{1\} \{1,\} [a-c] [[:alpha:]] [[.a.]] [[=a=]] [.""".split()
PERL_ATOMS = rb"\d \D \h \x61 \141 \Qa.\E \p{Lu} \pL [\w-] [^\d\s] \N \R (?i) (?-i) \K \A \z \Z".split()
FLAGS = """-i -i -v -v -w -w -x -c -l -L -o -o -o -n -n -b -H -h -q -s -a -a -I -z -Z -T -m1 -m2 -m0 -A1
           -B1 -C1 -A0 -B3 -2 --color=always --color=always --no-group-separator --group-separator=%
           --label=L --line-buffered --binary-files=without-match""".split()
COLORS = [None, None, "sl=1:cx=2", "mt=4:ne", "ms=:mc=5:rv:sl=7", "fn=:ln=3:se=", "sl=1:x=y:cx=2"]


@dataclasses.dataclass
class Case:
    locale: str
    dialect: str
    flags: list
    patterns: list
    files: dict
    colors: str
    tuning: list
    repeats_anchor: bool

    def arguments(self):
        patterns = [word for pattern in self.patterns for word in (b"-e", pattern)]
        return [self.dialect, *self.flags, *patterns, *self.files]


class Generator:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.locale = self.random.choice(["C", "C.UTF-8"])
        self.dialect = self.random.choice(["-G", "-G", "-E", "-E", "-E", "-F", "-P", "-P"])
        self.letters = ASCII + (WIDE if self.chance(0.4) else [])
        self.letters += PARTS * 2 if self.chance(0.05) and self.dialect != "-P" else []
        self.groups = self.anchors = 0
        self.repeats_anchor = False

    def chance(self, probability):
        return self.random.random() < probability

    def operator(self, text):
        return re.sub(rb"[(){}|+?]", rb"\\\g<0>", text) if self.dialect == "-G" else text

    def bracket(self):
        items = [b"a-c", b"A-Z", b"0-9", *CLASSES, *(c for c in self.letters if c not in b"-.")]
        inside = b"".join(self.random.choices(items, k=self.random.randint(1, 3)))
        return b"[" + self.random.choice([b"", b"", b"^"]) + inside + b"]"

    def atom(self, depth):
        roll = self.random.random()
        if roll < 0.5:
            return self.random.choice(self.letters)
        if roll < 0.62:
            return self.bracket()
        if roll < 0.7:
            return self.random.choice([rb"\w", rb"\W", rb"\s", rb"\S", rb"\."])
        if roll < 0.73 and self.groups:
            return b"\\%d" % self.random.randint(1, min(self.groups, 9))
        if roll < 0.8 and self.dialect == "-P":
            return self.random.choice(PERL_ATOMS)
        if depth == 0:
            return b"."
        openers = [b"(", b"(", b"(?:", b"(?i:", b"(?=", b"(?!", b"(?>"] if self.dialect == "-P" else [b"("]
        opener = self.random.choice(openers)
        group = self.operator(opener) + self.alternatives(depth - 1) + self.operator(b")")
        self.groups += opener == b"("
        return group

    def piece(self, depth):
        if self.chance(0.12):
            self.anchors += 1
            words = [] if self.dialect == "-P" else [rb"\<", rb"\>", rb"\`", rb"\'"]
            return self.random.choice([b"^", b"^", b"$", b"$", rb"\b", rb"\B", *words])
        repeats = [b"*", b"*", b"+", b"?", b"{2}", b"{1,2}", b"{0,3}", b"{2,}"]
        repeats += [b"*?", b"+?", b"++"] if self.dialect == "-P" else []
        anchors_before, atom = self.anchors, self.atom(depth)
        if not self.chance(0.3):
            return atom
        self.repeats_anchor |= self.anchors > anchors_before
        return atom + self.operator(self.random.choice(repeats))

    def alternatives(self, depth):
        def branch():
            return b"".join(self.piece(depth) for _ in range(self.random.choice([0, *[1, 2, 3, 4] * 6])))

        return self.operator(b"|").join(branch() for _ in range(self.random.choice([1, 1, 1, 2, 3])))

    def pattern(self):
        self.groups = 0
        if self.dialect == "-F":
            return b"".join(self.random.choices(self.letters, k=self.random.choice([0, *[1, 2, 3] * 6])))
        if self.chance(0.15):
            return b"".join(self.random.choices(SOUP, k=self.random.randint(1, 5)))
        return self.alternatives(2)

    def text(self, terminator):
        letters = self.letters * 3 + (INVALID if self.chance(0.1) else [])
        letters += [b"\r", b"\t", b"\n", b"\0"] if self.chance(0.1) else []
        letters += [b"{", b"}", b"*", b"(", b")", b"^", b"$", b"+", b"|"] if self.chance(0.3) else []
        count = self.random.choice([0, 1, 5, 12, 12, 30, 30, 600])
        lines = [b"".join(self.random.choices(letters, k=self.random.randint(0, 12))) for _ in range(count)]
        return terminator.join(lines) + (terminator if lines and self.chance(0.85) else b"")

    def case(self, kernels):
        flags = self.random.sample(FLAGS, self.random.choice([0, 1, 1, 2, 2, 3, 4]))
        count = 1 if self.dialect == "-P" else self.random.choice([1, 1, 1, 1, 1, 1, 2, 3])
        count = 40 if self.dialect == "-F" and self.chance(0.1) else count
        names = self.random.choice([["-"], ["f"], ["f"], ["f", "g"], ["f", "-", "g"]])
        terminator = b"\0" if "-z" in flags else b"\n"
        tuning = [f"-j{self.random.randint(1, 4)}", f"--kernel={self.random.choice(kernels)}",
                  f"--chunk-size={self.random.choice([1, 3, 7, 64, 1500, 5000])}", "--mmap",
                  f"--lookahead={self.random.randint(0, 3)}", f"--simd={self.random.choice(['none', 'avx2'])}"]
        tuning = [option for option in tuning if self.chance(0.4)]
        if any("--kernel" in option for option in tuning):
            tuning = [option for option in tuning if "--simd" not in option]
        return Case(self.locale, self.dialect, flags, [self.pattern() for _ in range(count)],
                    {name: self.text(terminator) for name in names}, self.random.choice(COLORS), tuning,
                    self.repeats_anchor)


def run(command, case, folder):
    """The exit status, the output and the messages; or None if it takes too long."""
    env = {"LC_ALL": case.locale, **({"GREP_COLORS": case.colors} if case.colors else {})}
    try:
        done = subprocess.run(command, cwd=folder, env=env, input=case.files.get("-", b""),
                              capture_output=True, timeout=10, check=False)
    except subprocess.TimeoutExpired:
        return None
    if done.returncode == 2 and not done.stdout:
        return 2, b"", []
    # Only pdgrep shows where in the pattern an error is, on indented lines.
    messages = [line.partition(b": ")[2] for line in done.stderr.splitlines() if not line.startswith(b" ")]
    return done.returncode, done.stdout, [m for m in messages if not m.startswith(b"warning")]


def run_gnu(case, folder):
    return run([shutil.which("grep"), *case.arguments()], case, folder)


def is_utf8(text):
    return text.decode(errors="ignore").encode() == text


def has_stray_close(pattern):
    steps = [{b"(": 1, b")": -1}.get(token, 0) for token in re.findall(rb"\\.|[()]", pattern)]
    return min(itertools.accumulate(steps), default=0) < 0


def explanation(case, got, grep):
    """The entry of docs/differences.md that covers the case, if any. `grep` runs a changed case."""
    patterns, texts = b"\n".join(case.patterns), b"\n".join(case.files.values())
    utf8, perl = case.locale != "C", case.dialect == "-P"
    spans = bool({"-o", "--color=always"} & set(case.flags))
    context = any(re.match(r"-[ABC\d]", flag) for flag in case.flags)
    has_word_anchor = re.search(rb"\\[bB<>]", patterns)
    if utf8 and perl and re.search(rb"\\[WDS]", patterns) and not texts.isascii():
        return r"-P: \W, \D and \S miss non-ASCII characters in GNU grep"
    if utf8 and perl and not is_utf8(texts):
        return "-P: assertions beside invalid UTF-8"
    if utf8 and context and not is_utf8(texts) and "-a" not in case.flags:
        return "context around a line that is hidden for invalid UTF-8"
    if perl:
        return "-P: a fault of PCRE2's JIT" if grep(patterns=[b"(*NO_JIT)" + patterns]) == got else None
    if spans and {"-w", "-x"} <= set(case.flags):
        return "-w with -x: GNU grep takes the newline into the match"
    if "-w" in case.flags and grep(flags=["-c"], files={"-": b"\n"})[0] == 0:
        return "-w with a pattern that matches the empty string"
    if spans and "-w" in case.flags and case.dialect != "-F":
        return "-w with -o: GNU grep tries shorter matches only at the start of a line"
    if spans and "-w" in case.flags and any(re.match(rb"\W", pattern) for pattern in case.patterns):
        return "-Fwo where a match directly follows a word that matched"
    if utf8 and "-w" in case.flags and has_word_anchor and not is_utf8(texts):
        return "-w together with a word anchor, beside invalid UTF-8"
    if utf8 and "-w" in case.flags and rb"\<" in patterns and not texts.isascii():
        return r"-w with \<: GNU grep cuts characters in two"
    if utf8 and not is_utf8(patterns) and (spans or {"-i", "-w"} & set(case.flags) or has_word_anchor):
        return "a part of a character, with -i, -o, -w, colours or a word anchor"
    if case.dialect == "-E" and {"-w", "-x"} & set(case.flags) and any(map(has_stray_close, case.patterns)):
        return "-E with -w or -x, and a ) that closes nothing"
    if case.repeats_anchor:
        return "an anchor inside a repeated group"
    if re.search(rb"(^|[\n(|^$]|\\[b<>])\\?[*+?{]", patterns):
        return "a repeat operator with nothing to repeat"
    return None


def judge(task):
    seed, as_grep, kernels = task
    case = Generator(seed).case(kernels)
    with tempfile.TemporaryDirectory() as folder:
        for name, text in case.files.items():
            Path(folder, name).write_bytes(text)
        wanted = run_gnu(case, folder)
        if not wanted or wanted[0] < 0:
            return "GNU grep hung or crashed", None
        got = run([as_grep, *case.tuning, *case.arguments()], case, folder)
        if got == wanted:
            return "same", None
        reason = explanation(case, got, lambda **changes: run_gnu(dataclasses.replace(case, **changes), folder))
    if reason:
        return reason, None
    lines = [set(result[1].splitlines()) if result else set() for result in (wanted, got)]
    return "UNEXPLAINED", (f"case {seed}: LC_ALL={case.locale} {case.tuning} {case.arguments()}\n"
                           f"  grep   {wanted[0]} {wanted[2]} {sorted(lines[0] - lines[1], key=len)[:3]}\n"
                           f"  pdgrep {got and got[0]} {got and got[2]} {sorted(lines[1] - lines[0], key=len)[:3]}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pdgrep", type=Path)
    parser.add_argument("--cases", type=int, default=1000)
    parser.add_argument("--first", type=int, default=0, help="the seed of the first case")
    options = parser.parse_args()
    kernels = subprocess.check_output([options.pdgrep.resolve(), "--kernel=list"], text=True).split()
    tally = collections.Counter()
    with tempfile.TemporaryDirectory() as folder, multiprocessing.Pool() as pool:
        as_grep = os.path.join(folder, "grep")
        os.symlink(options.pdgrep.resolve(), as_grep)
        tasks = ((seed, as_grep, kernels) for seed in range(options.first, options.first + options.cases))
        for verdict, report in pool.imap(judge, tasks, chunksize=20):
            tally[verdict] += 1
            if report:
                print(report, flush=True)
    for verdict, count in tally.most_common():
        print(f"{count:7} {verdict}")
    return 1 if tally["UNEXPLAINED"] or not tally["same"] else 0


if __name__ == "__main__":
    sys.exit(main())
