#!/usr/bin/env python3
"""Time several checks beside one, --keep-going, and a secret scan beside ripgrep. $RG names another ripgrep."""
import argparse
import os
import statistics
import tempfile
from pathlib import Path

import inputs
from timing import Runner, print_heading, print_row, race, reload_page_cache

RG = [os.environ.get("RG", "rg"), "--no-config"]
# The ways to run ripgrep: its engine, and how many rules one run takes. In pdgrep -P, \w and \b are ASCII too.
RG_WAYS = [(["--no-unicode"], 1000), (["--no-unicode"], 10), (["--no-unicode"], 1), (["-P", "--no-unicode"], 50)]

TEXT = {"utf8": r"[^\x00]*", "line-endings": r"(?:[^\r\n]*\n)*", "trailing-blanks": r"(?:(?:.*[^ \t\n])?\n)*"}
ROWS = {"rows": r'(?:%{INT},"(?:[^"]|"")*",%{INT}\n)*'}
# An input, and five checks that it passes.
CHECKS = [("table.csv", {**TEXT, **ROWS, "csv": "%{CSV}"}),
          ("table.csv", {**TEXT, **ROWS, "length-3000": r"(?:.{0,3000}\n)*"}),
          ("short-lines", {**TEXT, "no-tabs": r"[^\t]*", "length-120": r"(?:.{0,120}\n)*"})]
BAD_LINE_SPACINGS = [20000, 2000, 20]


def write_rules(path: Path, rules: dict[str, str]) -> str:
    path.write_text("".join(f"{name} {pattern}\n" for name, pattern in rules.items()))
    return f"--rules={path}"


def several_checks(options: argparse.Namespace, files: inputs.Inputs, folder: Path) -> None:
    print_heading("Five checks in one pass, in milliseconds",
                  ["checks", "--simd", "each alone", "five", "over their mean", "over the fastest", "over the slowest",
                   "five, --keep-going --why"])
    for name, rules in CHECKS:
        for simd in ("auto", "avx2"):
            command = [options.pdgrep, "--member=exact", f"--simd={simd}", str(files.get(name))]
            alone = [Runner([*command, write_rules(folder / rule, {rule: rules[rule]})]) for rule in rules]
            five = Runner([*command, write_rules(folder / "five", rules)])
            in_full = Runner([*five.command, "--keep-going", "--why"])
            if five.run().status == 1:
                raise SystemExit(f"{name} must pass every check, or the runs would end early")
            race([*alone, five, in_full], options.runs)
            if not five.dropped:
                times = [runner.median() for runner in alone]
                ratios = [five.median() / one for one in (statistics.mean(times), min(times), max(times))]
                print_row([", ".join(rules), simd, " ".join(runner.cell() for runner in alone), five.cell(),
                           *(f"{ratio:.2f}" for ratio in ratios), in_full.cell()])


def keep_going(options: argparse.Namespace, files: inputs.Inputs, folder: Path) -> None:
    print_heading("One check with --keep-going, in milliseconds", ["file", "plain", "--keep-going", "with --why"])
    good = files.get("table.csv")
    lines = good.read_bytes().splitlines(keepends=True)
    command = [options.pdgrep, "--member=exact", write_rules(folder / "rows", ROWS)]
    for spacing in [0, *BAD_LINE_SPACINGS]:
        path = folder / "bad.csv" if spacing else good
        if spacing:
            path.write_bytes(b"".join(line if n % spacing else b"x" + line for n, line in enumerate(lines, 1)))
            reload_page_cache(path)
        runners = [Runner([*command, *way, str(path)], has_answer=False)
                   for way in ((), ("--keep-going",), ("--keep-going", "--why"))]
        race(runners, options.runs)
        print_row([f"one bad line in {spacing:,}" if spacing else "good", *(runner.cell() for runner in runners)])


def scan_with_ripgrep(way: list[str], batches: list[list[str]], tree: Path, limit: float) -> tuple[float, set[bytes]]:
    """The seconds that all batches take, or at least the limit; and the lines that they find."""
    seconds, lines = 0.0, set[bytes]()
    for batch in batches:
        result = Runner([*RG, *way, "-uun", *(f"--regexp={rule}" for rule in batch)]).run(tree, limit - seconds)
        seconds += result.seconds
        lines.update(result.output.splitlines())
        if seconds >= limit:
            break
        if result.status not in (0, 1):
            raise SystemExit(result.errors)
    return seconds, lines


def secrets(options: argparse.Namespace, files: inputs.Inputs, folder: Path) -> None:
    if not options.secrets:
        raise inputs.MissingInput("name a file of patterns with --secrets")
    tree = files.get("tree")
    rules = options.secrets.read_text().splitlines()
    scan = [options.pdgrep, "--forbid", "-rnIP", "-f", str(options.secrets.resolve())]
    own = {"pdgrep": Runner(scan), "-j1": Runner([*scan, "-j1"]),
           "--format=sarif": Runner([*scan, "--format=sarif"], has_answer=False)}
    race(own.values(), options.runs, tree)
    found = set(own["pdgrep"].run(tree).output.splitlines())
    print_heading(f"A secret scan with {len(rules)} rules, in milliseconds", [*own, "lines found"])
    print_row([*(runner.cell() for runner in own.values()), len(found)])
    print_heading("The same by ripgrep, once", ["options", "rules in a run", "seconds", "lead", "lines that differ"])
    for way, size in RG_WAYS:
        batches = [rules[first:first + size] for first in range(0, len(rules), size)]
        seconds, lines = scan_with_ripgrep(way, batches, tree, options.limit)
        more = "over " if seconds >= options.limit else ""
        print_row([" ".join(way), len(batches[0]), f"{more}{seconds:.0f}",
                   f"{more}{seconds / own['pdgrep'].median():.0f}", "" if more else len(lines ^ found)])


def main() -> None:
    parts = {"checks": several_checks, "keep-going": keep_going, "secrets": secrets}
    parser = argparse.ArgumentParser(description=__doc__)
    inputs.add_arguments(parser)
    parser.add_argument("--secrets", type=Path, help="a file of Perl patterns for secrets, one a line")
    parser.add_argument("--limit", type=float, default=300, help="the seconds after which ripgrep is stopped")
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"{', '.join(parts)}; the default is all")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        for name in options.parts or parts:
            parts[name](options, inputs.Inputs(options), Path(folder))


if __name__ == "__main__":
    main()
