#!/usr/bin/env python3
"""Look for cliffs: grow a list, its input and the threads step by step, in text that does not repeat.

A step is out of proportion if the time grows much faster than the job, or falls when the input grows.
It is marked with `!`, and the exit status is then 1.
"""
import argparse
import itertools
import random
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import inputs
from timing import Runner, milliseconds, print_heading, print_row, race

PATTERNS = [1, 3, 10, 30, 100, 300, 1000, 3000, 10_000, 30_000, 100_000]
MEGABYTES = [1, 4, 16, 64, 250]
THREADS = [1, 2, 4, 8, 16, 32, 64]
# A step may take this many times what is in proportion, and this many seconds more.
TOLERANCE = 1.5
SLACK_SECONDS = 0.01
# One line in so many has a pattern of the longest list.
LINES_PER_MATCH = 1000

Chance = random.Random


def word(chance: Chance) -> str:
    return "".join(chance.choices("eeettaaooinnsshrdlcumwfgyp", k=chance.randint(5, 12)))


def address(chance: Chance) -> str:
    return ".".join(map(str, chance.randbytes(4)))


def digest(chance: Chance) -> str:
    return chance.randbytes(16).hex()


@dataclass
class Family:
    options: list[str]
    pattern: Callable[[Chance], str]


FAMILIES = {
    "digests": Family(["-F"], digest),
    "words": Family(["-wi"], word),
    "addresses": Family(["-w"], address),
    "templates": Family(["-E"], lambda chance: f"{word(chance)} .* {word(chance)}=[0-9]+"),
    "perl": Family(["-P", "-o"], lambda chance: rf"(?i:{word(chance)})_\d{{2,4}}\b"),
}


@dataclass(frozen=True)
class Job:
    family: str
    patterns: int
    megabytes: int
    threads: int = 2


def patterns_of(family: str) -> list[str]:
    chance = Chance(family)
    return [FAMILIES[family].pattern(chance) for _ in range(PATTERNS[-1])]


def match_of(pattern: str) -> str:
    return pattern.replace(".*", "x").replace("[0-9]+", "7").replace("(?i:", "").replace(r")_\d{2,4}\b", "_77")


def write_text(path: Path) -> None:
    chance = Chance(0)
    vocabulary = [word(chance) for _ in range(50_000)]
    matches = [match_of(pattern) for family in FAMILIES for pattern in patterns_of(family)]
    with path.open("w") as file:
        while file.tell() < MEGABYTES[-1] * 10**6:
            file.writelines(f"{address(chance)} {' '.join(chance.choices(vocabulary, k=6))} id={digest(chance)}\n"
                            for _ in range(LINES_PER_MATCH))
            file.writelines(f"seen {match}\n" for match in chance.choices(matches, k=len(FAMILIES)))


def write_files(folder: Path) -> None:
    if (folder / "done").exists():
        return
    folder.mkdir(parents=True, exist_ok=True)
    write_text(folder / "text")
    for megabytes in MEGABYTES:
        with (folder / "text").open("rb") as text:
            (folder / f"text-{megabytes}").write_bytes(text.read(megabytes * 10**6))
    for family in FAMILIES:
        patterns = patterns_of(family)
        for count in PATTERNS:
            (folder / f"{family}-{count}").write_text("\n".join(patterns[:count]) + "\n")
    (folder / "text").rename(folder / "done")
    (folder / "done").write_text("")


def is_in_proportion(axis: str, growth: float, before: float, after: float) -> bool:
    most = before * (1 if axis == "threads" else growth)
    is_no_faster = axis != "megabytes" or before <= after * TOLERANCE + SLACK_SECONDS
    return after <= most * TOLERANCE + SLACK_SECONDS and is_no_faster


def sweep(axis: str, steps: Sequence[int], start: Job, options: argparse.Namespace) -> int:
    """Print one row, and return how many of its steps are out of proportion."""
    jobs = [replace(start, **{axis: step}) for step in steps]
    runners = [Runner([options.pdgrep, *FAMILIES[job.family].options, f"-j{job.threads}", "-f",
                       f"{job.family}-{job.patterns}", f"text-{job.megabytes}"], has_answer=axis == "threads")
               for job in jobs]
    race(runners, options.runs, options.folder / "sweep")
    if any(runner.dropped for runner in runners):
        sys.exit(f"{start}: " + ", ".join(runner.cell() for runner in runners))
    times = [min(runner.times) for runner in runners]
    fits = [True] + [is_in_proportion(axis, large / small, before, after)
                     for (small, before), (large, after) in itertools.pairwise(zip(steps, times))]
    fixed = [f"{getattr(start, other):,} {unit}" for other, unit in (("patterns", "patterns"), ("megabytes", "MB"))
             if other != axis]
    print_row([", ".join([start.family, *fixed]),
               *(milliseconds(seconds) + "!" * (not fit) for seconds, fit in zip(times, fits))])
    return fits.count(False)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    inputs.add_arguments(parser)
    parser.add_argument("families", nargs="*", default=list(FAMILIES))
    options = parser.parse_args()
    if unknown := sorted(set(options.families) - set(FAMILIES)):
        parser.error(f"no family {unknown[0]}: choose from {', '.join(FAMILIES)}")
    write_files(options.folder / "sweep")
    cliffs = 0
    for axis, steps, starts in (("patterns", PATTERNS, [(1, 1), (1, 64)]),
                                ("megabytes", MEGABYTES, [(100, 1), (100_000, 1)]),
                                ("threads", THREADS, [(1000, 4), (100_000, 64)])):
        print_heading(f"Milliseconds by {axis}", ["job", *(f"{step:,}" for step in steps)])
        for family, (patterns, megabytes) in itertools.product(options.families, starts):
            cliffs += sweep(axis, steps, Job(family, patterns, megabytes), options)
    print(f"\n{cliffs} steps are out of proportion")
    return 1 if cliffs else 0


if __name__ == "__main__":
    sys.exit(main())
