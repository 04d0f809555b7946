"""Times rule sets that the user names, compiling included, beside Hyperscan's scan alone."""
import argparse
import statistics
import tempfile
from dataclasses import dataclass
from pathlib import Path

from timing import Runner, milliseconds, print_heading, print_row, race, reload_page_cache

WAYS = {"pdgrep": ["-c"], "-j1": ["-c", "-j1"], "--show-rule": ["--show-rule"], "--count-rules": ["--count-rules"]}


@dataclass
class RuleSet:
    letters: str
    patterns: Path
    input: Path
    for_hyperscan: Path

    @staticmethod
    def parse(text: str) -> "RuleSet":
        letters, patterns, searched, *other = text.split(",")
        return RuleSet(letters, Path(patterns), Path(searched), Path(other[0] if other else patterns))


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--rules", type=RuleSet.parse, action="append", default=[],
                        metavar="LETTERS,PATTERNS,INPUT[,PATTERNS]",
                        help="a rule set: pdgrep's options, as in Ew; its file; the file to search; "
                             "and a file for Hyperscan, if that needs the patterns in another spelling")


def time_set(rules: RuleSet, options: argparse.Namespace, database: str) -> list[float]:
    """Print the row, and return its leads on all threads and on one, if there is a peer."""
    reload_page_cache(rules.input)
    command = [options.pdgrep, f"-{rules.letters}", "-f", str(rules.patterns)]
    runners = {name: Runner([*command, *way, str(rules.input)], has_answer="-c" in way) for name, way in WAYS.items()}
    runners["one line"] = Runner([*command, "-c"], pipe_from=["head", "-n1", str(rules.input)], has_answer=False)
    peer = options.tools / "hyperscan_rules"
    about_peer = ["", ""]
    if peer.exists():
        compiled = Runner([str(peer), "compile", str(rules.for_hyperscan), database]).run()
        about_peer = [milliseconds(compiled.seconds), compiled.output.decode().strip()]
        # It may have refused some patterns, so its count need not be pdgrep's.
        runners["Hyperscan"] = Runner([str(peer), "scan", database, str(rules.input)], has_answer=False)
    race(runners.values(), options.runs)
    memory = Runner(["/usr/bin/time", "-f", "%M", *runners["pdgrep"].command]).run().errors.split()[-1]
    has_leads = peer.exists() and not any(runner.dropped for runner in runners.values())
    leads = [runners["Hyperscan"].median() / runners[name].median() for name in ("pdgrep", "-j1") if has_leads]
    times = [runners[name].cell() if name in runners else "" for name in (*WAYS, "one line", "Hyperscan")]
    print_row([rules.patterns.name, *([f"{lead:.1f}" for lead in leads] or ["", ""]), *times, *about_peer,
               int(memory) // 1024])
    return leads


def time_sets(options: argparse.Namespace) -> None:
    print_heading("Rule sets, in milliseconds", ["set", "lead", "lead -j1", *WAYS, "one line", "Hyperscan",
                                                 "its compiling", "it refuses", "pdgrep's MB"])
    with tempfile.TemporaryDirectory() as folder:
        leads = [time_set(rules, options, f"{folder}/database") for rules in options.rules]
    if all(leads):
        print_row(["geometric mean", *(f"{statistics.geometric_mean(each):.2f}" for each in zip(*leads))])
