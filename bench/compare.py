#!/usr/bin/env python3
"""Time pdgrep beside GNU grep, ripgrep and ugrep, and check that the answers agree.

A lead is the best peer's median wall time over pdgrep's. $RG and $UGREP name other peers than those
on the PATH. The exit status is 1 if pdgrep gives another answer than the peers.
"""
import argparse
import os
import shlex
import shutil
import statistics
import sys
import tomllib
from dataclasses import dataclass
from pathlib import Path

import chart
import inputs
import rule_sets
from timing import Runner, print_heading, print_row, race

TUNINGS: dict[str, list[str]] = {"pdgrep": [], "-j1": ["-j1"],
                                 "AVX2": ["--simd=avx2"], "AVX2 -j1": ["--simd=avx2", "-j1"]}
YARDSTICKS = ["read", "sequential", "Hyperscan"]
PEERS = ["rg", "ugrep", "grep"]
PATIENCE_SECONDS = 3


@dataclass
class Row:
    name: str
    input: str
    args: str
    rg: str = ""
    grep: str = ""
    locale: str = "C.UTF-8"
    needs: str = ""
    pipe: bool = False
    repeat: int = 1

    def runner(self, command: list[str], has_answer: bool = True) -> Runner:
        if self.pipe:
            return Runner(command, self.locale, ["cat", self.input], has_answer)
        return Runner([*command, self.input], self.locale, None, has_answer)


def peers_of(row: Row) -> dict[str, Runner]:
    args, in_bytes = shlex.split(row.args), row.locale == "C"
    rg = [os.environ.get("RG", "rg"), "--no-config"] + ["--no-unicode"] * in_bytes + ["--include-zero"] * ("-c" in args)
    rg += shlex.split(row.rg) or [word for word in args if word not in ("-E", "-r")]
    if row.input == "tree":
        commands = {"rg": [*rg, "-uu"], "rg -j1": [*rg, "-uu", "-j1"]}
    else:
        commands = {"rg": rg, "rg --no-mmap": [*rg, "--no-mmap"]}
    if "--member" not in row.args:
        commands["ugrep"] = [os.environ.get("UGREP", "ugrep")] + ["-U"] * in_bytes + args
    commands["grep"] = ["grep", *shlex.split(row.grep or row.args)]
    return {name: row.runner(command) for name, command in commands.items() if shutil.which(command[0])}


def hyperscan_for(row: Row, program: Path, pdgrep: str, folder: Path) -> Runner:
    """It only counts lines, so its answer is checked against pdgrep -c."""
    *flags, pattern = shlex.split(row.args)
    pattern = rf"\b{pattern}\b" if "-w" in flags else pattern.replace(r"\s", r"[^\S\n]")
    mode = "i" * ("-i" in flags) + "u" * (row.input == "russian")
    runner = row.runner([str(program), mode, pattern], has_answer=False)
    if runner.run(folder).output != row.runner([pdgrep, "-c", *shlex.split(row.args)]).run(folder).output:
        runner.dropped = "differs"
    return runner


def yardsticks_of(group: str, row: Row, options: argparse.Namespace) -> dict[str, Runner]:
    found = {}
    if row.input != "tree" and group != "small":
        found["sequential"] = row.runner([options.pdgrep, "-j1", "--kernel=sequential", *shlex.split(row.args)])
        if not row.pipe and (options.tools / "bare_read").exists():
            found["read"] = row.runner([str(options.tools / "bare_read")], has_answer=False)
    if group in ("automaton", "literal") and (options.tools / "hyperscan").exists():
        found["Hyperscan"] = hyperscan_for(row, options.tools / "hyperscan", options.pdgrep, options.folder)
    return found


def fastest(runners: dict[str, Runner], prefix: str) -> str:
    named = [runner for name, runner in runners.items() if name.startswith(prefix)]
    return min(named, key=lambda runner: float("inf") if runner.dropped else runner.median()).cell() if named else ""


def time_row(group: str, row: Row, options: argparse.Namespace) -> list[float]:
    """Print the row, and return its lead for each tuning."""
    peers = peers_of(row)
    ours = {name: row.runner([options.pdgrep, *tuning, *shlex.split(row.args)]) for name, tuning in TUNINGS.items()}
    everyone: dict[str, Runner] = peers | ours | yardsticks_of(group, row, options)
    race(everyone.values(), options.runs * row.repeat, options.folder, row.input == "tree", PATIENCE_SECONDS)
    if any(runner.dropped for runner in ours.values()):
        sys.exit(f"{row.name}: pdgrep: " + ", ".join(runner.dropped for runner in ours.values()))
    leads = []
    for tuning, runner in ours.items():
        # On a tree, the peers use threads too.
        rivals = [name for name in peers if row.input != "tree" or "-j1" not in tuning or name in ("rg -j1", "grep")]
        times = [peers[name].median() for name in rivals if not peers[name].dropped]
        leads.append(min(times, default=PATIENCE_SECONDS) / runner.median())
    cells = [runner.cell() for runner in ours.values()] + [fastest(everyone, name) for name in PEERS + YARDSTICKS]
    print_row([row.name, f"{leads[0]:.1f}", *cells])
    return leads


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    inputs.add_arguments(parser)
    rule_sets.add_arguments(parser)
    parser.add_argument("--workloads", type=Path, default=Path(__file__).with_name("workloads.toml"))
    parser.add_argument("--tools", type=lambda name: Path(name).resolve(), default="bench",
                        help="where the programs of bench/ were built")
    parser.add_argument("--chart", type=Path, help="an SVG file to write")
    parser.add_argument("only", nargs="*", help="groups or rows, or `rules` for the sets of --rules")
    options = parser.parse_args()
    store = inputs.Inputs(options)

    leads: dict[str, dict[str, list[float]]] = {}
    print_heading("Wall time in milliseconds", ["row", "lead", *TUNINGS, *PEERS, *YARDSTICKS])
    for group, table in tomllib.loads(options.workloads.read_text()).items():
        for row in (Row(**fields) for fields in table["rows"]):
            if options.only and not {group, row.name} & set(options.only):
                continue
            try:
                for name in filter(None, (row.input, row.needs)):
                    store.get(name)
            except inputs.MissingInput as remedy:
                print(f"{row.name} is left out: {remedy}", file=sys.stderr)
                continue
            leads.setdefault(group, {})[row.name] = time_row(group, row, options)

    print_heading("Lead over the best peer: geometric mean (worst row)", ["group", *TUNINGS])
    for group, rows in leads.items():
        by_tuning = zip(*rows.values())
        print_row([group, *(f"{statistics.geometric_mean(each):.2f} ({min(each):.2f})" for each in by_tuning)])
    if options.chart:
        options.chart.write_text(chart.draw(leads))
    if options.rules and (not options.only or "rules" in options.only):
        rule_sets.time_sets(options)


if __name__ == "__main__":
    main()
