#!/usr/bin/env python3
"""Time PROSITE scans beside ps_scan.pl, seqkit and fuzzpro, and check that the hits agree.

The peers are in Debian's pftools, seqkit and emboss.
"""
import argparse
import sys
import tempfile
from pathlib import Path

import inputs
from timing import Runner, milliseconds, print_heading, print_row, race

# Each in PROSITE notation, and as a regular expression for seqkit.
SINGLES = {"[AG]-x(4)-G-K-[ST]": "[AG].{4}GK[ST]",
           "C-x(2,4)-C-x(3)-[LIVMFYWC]-x(8)-H-x(3,5)-H": "C.{2,4}C.{3}[LIVMFYWC].{8}H.{3,5}H",
           "G-D-S-G-G": "GDSGG"}


def first_columns(output: bytes) -> list[list[bytes]]:
    return [line.split(b"\t")[:4] for line in output.splitlines()]


def whole_database(options: argparse.Namespace, fasta: Path, scratch: Path) -> None:
    if options.records:
        records = fasta.read_bytes().split(b"\n>")[:options.records]
        fasta = scratch / "sample.fasta"
        fasta.write_bytes(b"\n>".join(records) + b"\n")
    command = [options.pdgrep, "--prosite", "--fasta", "-f", str(options.prosite)]
    reference = Runner(["ps_scan.pl", "-r", "--nopp", "-x", "0", "-o", "pff", "-d", str(options.prosite), str(fasta)])
    theirs = reference.run()
    runners = {"pdgrep": Runner([*command, str(fasta)]), "pdgrep -j1": Runner([*command, "-j1", str(fasta)]),
               "pdgrep, compiling alone": Runner([*command, "/dev/null"], has_answer=False)}
    race(runners.values(), options.runs)
    ours = Runner(["/usr/bin/time", "-f", "%M", *command, str(fasta)]).run()
    if first_columns(ours.output) != first_columns(theirs.output):
        sys.exit("the hits differ from ps_scan's")
    print_heading(f"Every pattern: the same {len(ours.output.splitlines()):,} hits. "
                  f"pdgrep's peak memory: {int(ours.errors.split()[-1]) // 1024} MB", ["program", "ms", "lead"])
    print_row(["ps_scan.pl", milliseconds(theirs.seconds), 1])
    for name, runner in runners.items():
        print_row([name, runner.cell(), f"{theirs.seconds / runner.median():,.0f}" if runner.has_answer else ""])


def single_patterns(options: argparse.Namespace, fasta: Path) -> None:
    print_heading("One pattern: milliseconds (hits)", ["pattern", "pdgrep", "seqkit locate", "fuzzpro"])
    for pattern, regex in SINGLES.items():
        seqkit = ["seqkit", "locate", "-P", *([] if regex.isalpha() else ["-r"]), "-p", f'"{regex}"']
        fuzzpro = ["fuzzpro", "-auto", "-stdout", "-rformat", "excel", "-pattern", pattern, "-sequence"]
        runners = [Runner([*command, str(fasta)], has_answer=False)
                   for command in ([options.pdgrep, "--prosite", "--fasta", pattern], seqkit, fuzzpro)]
        race(runners, options.runs)
        hits = [sum(not line.startswith((b"seqID\t", b"SeqName\t")) for line in runner.run().output.splitlines())
                for runner in runners]
        print_row([f"`{pattern}`", *(f"{runner.cell()} ({count:,})" for runner, count in zip(runners, hits))])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    inputs.add_arguments(parser)
    parser.add_argument("--prosite", type=Path, help="a prosite.dat file")
    parser.add_argument("--fasta", type=Path, help="default: 20,000 proteins from mmseqs2-examples")
    parser.add_argument("--records", type=int, help="give ps_scan only so many: it takes minutes for all")
    options = parser.parse_args()
    fasta = options.fasta or inputs.Inputs(options).get("protein.fasta")
    single_patterns(options, fasta)
    if options.prosite:
        with tempfile.TemporaryDirectory() as scratch:
            whole_database(options, fasta, Path(scratch))


if __name__ == "__main__":
    main()
