#!/usr/bin/env python3
"""Measure how time and memory grow, and the share of the work that is serial."""
import argparse
import random
import re
import shlex
import statistics
import tempfile
import tomllib
from pathlib import Path

import inputs
from timing import Runner, milliseconds, print_heading, print_row


def measure(command: list[str], pipe_from: list[str] | None = None) -> list[str]:
    """Its time and its peak memory, as cells."""
    result = Runner(["/usr/bin/time", "-f", "%M", *command], pipe_from=pipe_from).run()
    refusal = " (refused)" if result.status == 2 else ""
    return [milliseconds(result.seconds) + refusal, str(int(result.errors.split()[-1]) // 1024)]


def growth(pdgrep: str, english: Path, scratch: Path) -> None:
    print_heading("Ten times the job", ["job", "ms", "MB", "ten times: ms", "MB"])
    for options in (["-c", "-E", r"\w{9} \w{9}"], ["-n", "-C2", "whale"], ["-M", r"\(.*\n\)*.*"]):
        cells = [measure([pdgrep, *options], ["cat", *[str(english)] * copies]) for copies in (1, 10)]
        print_row([f"250 MB through a pipe, `{' '.join(options)}`", *cells[0], *cells[1]])
    generator = random.Random(0)
    for dialect, usual, form in (("-F", 10_000, "{}{}"), ("-E", 1000, "{}[a-z]*{}")):
        cells = []
        for count in (usual, 10 * usual):
            halves = (["".join(generator.choices("etaoinshrdlu", k=6)) for _ in "12"] for _ in range(count))
            (scratch / "patterns").write_text("".join(form.format(*pair) + "\n" for pair in halves))
            cells.append(measure([pdgrep, "-c", dialect, "-f", str(scratch / "patterns"), str(english)]))
        print_row([f"{usual:,} patterns, `{dialect}`", *cells[0], *cells[1]])


def extremes(pdgrep: str, scratch: Path) -> None:
    print_heading("Extremes", ["job", "ms", "MB"])
    for option in ("-c", "-q", "-l", "--member"):
        pattern = "[^x]*" if option == "--member" else "[0-9]x"
        print_row([f"a 10 GB line through a pipe, `{option}`",
                   *measure([pdgrep, option, pattern], ["sh", "-c", "head -c 10G /dev/zero | tr '\\0' a"])])
    for name, pattern in (("`((a{1000}){1000}){1000}`", "((a{1000}){1000}){1000}"),
                          ("`(a{1000}){1000}`", "(a{1000}){1000}"), ("200,000 open parentheses", "(" * 200_000)):
        (scratch / "patterns").write_text(pattern + "\n")
        print_row([name, *measure([pdgrep, "-E", "-f", str(scratch / "patterns")], ["echo", "aaa"])])


def share_in_order(runner: Runner) -> float:
    in_order, *workers = map(float, re.findall(r"(?:order:|transitions,) (\S+) s", runner.run().errors))
    return in_order / sum(workers)


def serial_share(options: argparse.Namespace, store: inputs.Inputs) -> None:
    """Commits run one at a time, so their share of all the work bounds the speed-up."""
    print_heading("The share of the work that is done in order",
                  ["row", "output to a file", "output thrown away", "bound on 64 cores, then"])
    groups = tomllib.loads(Path(__file__).with_name("workloads.toml").read_text())
    for row in (row for group in groups.values() for row in group["rows"]):
        if row["name"] in ("csv-shape", "ipv4", "one-huge-line", "rare", "context", "extract", "invert"):
            command = [options.pdgrep, "--stats", *shlex.split(row["args"]), str(store.get(row["input"]))]
            # Not /dev/null, for which a grep stops at the first match.
            runners = [Runner(each, row.get("locale", "C.UTF-8"))
                       for each in (command, ["sh", "-c", '"$@" >/dev/zero', "sh", *command])]
            written, alone = (statistics.median(share_in_order(runner) for _ in range(options.runs))
                              for runner in runners)
            print_row([row["name"], f"{written:.1%}", f"{alone:.1%}", f"{min(1 / alone, 64):.0f}"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    inputs.add_arguments(parser)
    options = parser.parse_args()
    store = inputs.Inputs(options)
    serial_share(options, store)
    with tempfile.TemporaryDirectory() as scratch:
        growth(options.pdgrep, store.get("english"), Path(scratch))
        extremes(options.pdgrep, Path(scratch))


if __name__ == "__main__":
    main()
