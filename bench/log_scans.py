#!/usr/bin/env python3
"""Time queries, --entries, --multiline, --json and --gitignore. $RG and $UGREP name other peers."""
import argparse
import itertools
import os
import shlex
import statistics
import subprocess
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import inputs
from timing import Runner, print_heading, print_row, race

RG = [os.environ.get("RG", "rg"), "--no-config"]
UGREP = os.environ.get("UGREP", "ugrep")
START = r"^\d{4}-"
ADDRESS = r"([0-9]{1,3}\.){3}[0-9]{1,3}"

# An input, two terms that must match, and one that must not.
QUERIES = [("logs", "sshd", "Failed", "invalid"), ("logs", "INFO", "blk_", "Received"),
           ("logs", ADDRESS, "error|fail", "root"), ("traces", "WARN", "[0-9a-f]{8}-[0-9a-f]{4}", "GET"),
           ("english", "the", "[A-Z][a-z]+ing", "of"), ("russian", "что", "жизн", "не")]
ENTRIES = [["ERROR"], ["-n", "ERROR"], ["-c", "ERROR", "--and=Timeout"], ["-c", "INFO"], ["INFO"], ["-c", ADDRESS],
           ["-n", "-C1", "Timeout"], ["-cv", "DEBUG"], ["Failed password"]]
MULTILINE = [("traces", r"ERROR.*\n.*Timeout"), ("traces", r"Exception.*\n(\tat .*\n)+"),
             ("traces", r"(?s)TimeoutException.*?\n2026"), ("logs", r"Failed password.*\n.*disconnect"),
             ("logs", r"[0-9]{3}\n[A-Z][a-z]{2} "), ("english", r"\bof\s+the\s+[A-Z][a-z]+"),
             ("english", r"[a-z]+-\n\s*[a-z]+")]
JSON = [("logs", "ERROR"), ("logs", "INFO"), ("logs", ADDRESS), ("traces", r"\w+Exception"),
        ("english", "[A-Z][a-z]+ing"), ("russian", "жизн")]
IN_TREE = [["PM_RESUME"], ["-n", "[A-Z]+_SUSPEND"], ["-l", "static"]]


@dataclass
class Bench:
    pdgrep: str
    inputs: inputs.Inputs
    runs: int

    def path(self, name: str) -> str:
        return str(self.inputs.get(name))


def best(runners: list[Runner]) -> Runner:
    return min((runner for runner in runners if not runner.dropped), key=Runner.median, default=runners[0])


def ratio(slower: Runner, faster: Runner) -> float:
    return float("nan") if slower.dropped or faster.dropped else slower.median() / faster.median()


def cell(words: list[str]) -> str:
    return "`" + " ".join(words).replace("|", "\\|") + "`"


def print_mean(ratios: list[float]) -> None:
    print(f"\nGeometric mean {statistics.geometric_mean(ratios):.2f}, from {min(ratios):.2f} to {max(ratios):.2f}")


def pipeline(stages: tuple[list[str], ...], path: str) -> Runner:
    first, *others = (shlex.join([*RG, *stage]) for stage in stages)
    return Runner(["sh", "-c", " | ".join([f"{first} {shlex.quote(path)}", *others])])


def queries(bench: Bench) -> None:
    print_heading("Queries: milliseconds, and leads", ["input", "A, B, not C", "pdgrep", "best rg pipeline", "lead",
                                                       "ugrep", "lead", "-c A or B"])
    leads = []
    for name, first, second, third in QUERIES:
        path = bench.path(name)
        ours = Runner([bench.pdgrep, "-E", first, f"--and={second}", f"--and-not={third}", path])
        ugrep = Runner([UGREP, "-E", "-e", first, "--and", second, "--andnot", third, path])
        pipelines = [pipeline(order, path) for order in itertools.permutations([[first], [second], ["-v", third]])]
        race([ours, *pipelines], 1)
        ripgreps = Runner(best(pipelines).command)
        alone = [Runner([bench.pdgrep, "-cE", term, path], has_answer=False) for term in (first, second)]
        race([ours, ripgreps, ugrep, *alone], bench.runs)
        leads.append(ratio(best([ripgreps, ugrep]), ours))
        print_row([name, cell([first, second, third]), ours.cell(), ripgreps.cell(), f"{ratio(ripgreps, ours):.2f}",
                   ugrep.cell(), f"{ratio(ugrep, ours):.2f}", best(alone).cell()])
    print_mean(leads)


def entries(bench: Bench) -> None:
    print_heading("--entries on traces: milliseconds", ["search", "lines", "entries", "ratio"])
    ratios = []
    for words in ENTRIES:
        command = [bench.pdgrep, "-P", *words, bench.path("traces")]
        by_lines, by_entries = Runner(command), Runner([*command, f"--entries={START}"], has_answer=False)
        race([by_lines, by_entries], bench.runs)
        ratios.append(ratio(by_entries, by_lines))
        print_row([cell(words), by_lines.cell(), by_entries.cell(), f"{ratios[-1]:.2f}"])
    print_mean(ratios)


def beside_ripgrep(bench: Bench, option: str, cases: list[tuple[str, str]]) -> None:
    """JSON has times in it, so only the exit statuses can be compared there."""
    print_heading(f"{option}: milliseconds", ["input", "pattern", "pdgrep", "ripgrep", "lead"])
    leads = []
    for name, pattern in cases:
        words = ["-n", option, "-e", pattern, bench.path(name)]
        ours, theirs = (Runner([*command, *words], has_answer=option != "--json")
                        for command in ([bench.pdgrep, "-P"], RG))
        race([ours, theirs], bench.runs)
        leads.append(ratio(theirs, ours))
        print_row([name, cell([pattern]), ours.cell(), theirs.cell(), f"{leads[-1]:.2f}"])
    print_mean(leads)


def make_repository(tree: Path, folder: Path) -> None:
    """Links to the tree's files, all tracked, and an ignored object file beside every fifth source."""
    subprocess.run(["cp", "-al", tree, folder], check=True)
    # Debian's own lines, at the end, ignore everything.
    patterns = (folder / ".gitignore").read_text().partition("\n#\n# Debian packaging")[0]
    (folder / ".gitignore").unlink()
    (folder / ".gitignore").write_text(patterns)
    for command in (["init", "-q"], ["add", "."]):
        subprocess.run(["git", "-c", "core.looseCompression=0", *command], cwd=folder, check=True)
    for source in sorted(folder.rglob("*.c"))[::5]:
        source.with_suffix(".o").write_text("PM_RESUME\n")


def gitignore(bench: Bench) -> None:
    print_heading("-r --gitignore in Linux: milliseconds", ["search", "pdgrep", "rg --hidden", "lead"])
    leads = []
    with tempfile.TemporaryDirectory(dir=bench.inputs.folder) as scratch:
        folder = Path(scratch, "linux")
        make_repository(bench.inputs.get("tree"), folder)
        os.sync()
        for words in IN_TREE:
            ours = Runner([bench.pdgrep, "-rIE", "--gitignore", *words, "."])
            theirs = Runner([*RG, "--hidden", "--glob=!.git", *words, "."])
            race([ours, theirs], bench.runs, folder, any_order=True)
            leads.append(ratio(theirs, ours))
            print_row([cell(words), ours.cell(), theirs.cell(), f"{leads[-1]:.2f}"])
    print_mean(leads)


def main() -> None:
    parts: dict[str, Callable[[Bench], None]] = {
        "queries": queries, "entries": entries,
        "multiline": lambda bench: beside_ripgrep(bench, "--multiline", MULTILINE),
        "json": lambda bench: beside_ripgrep(bench, "--json", JSON), "gitignore": gitignore}
    parser = argparse.ArgumentParser(description=__doc__)
    inputs.add_arguments(parser)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"{', '.join(parts)}; the default is all")
    options = parser.parse_args()
    for name in options.parts or parts:
        parts[name](Bench(options.pdgrep, inputs.Inputs(options), options.runs))


if __name__ == "__main__":
    main()
