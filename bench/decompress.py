#!/usr/bin/env python3
"""Time --decompress beside zgrep and its kin, and `rg -z`. $RG names another ripgrep."""
import argparse
import os
import subprocess
import tempfile
from pathlib import Path

import inputs
from timing import Runner, print_heading, print_row, race

FORMATS = {"gzip": ("gz", "zgrep"), "zstd": ("zst", "zstdgrep"), "xz": ("xz", "xzgrep"), "bzip2": ("bz2", "bzgrep")}
PATTERNS = {"literal": "INFO", "regex": "[0-9a-f]{8}(-[0-9a-f]{4}){3}"}
PART_SIZE = 10_000_000
PARTS = 8


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    inputs.add_arguments(parser)
    options = parser.parse_args()
    with inputs.Inputs(options).get("logs").open("rb") as logs:
        text = logs.read(PART_SIZE) + logs.readline()
    print_heading("Milliseconds", ["format", "files", "pattern", "pdgrep", "zgrep", "rg -z", "lead"])
    with tempfile.TemporaryDirectory() as scratch:
        for program, (suffix, zgrep) in FORMATS.items():
            packed = subprocess.run([program], input=text, stdout=subprocess.PIPE, check=True).stdout
            parts = [f"{part}.{suffix}" for part in range(PARTS)]
            for name in parts:
                Path(scratch, name).write_bytes(packed)
            Path(scratch, f"all.{suffix}").write_bytes(packed * PARTS)
            for files in ([f"all.{suffix}"], parts):
                for kind, pattern in PATTERNS.items():
                    commands = ([options.pdgrep, "--decompress", "-hcE"], [zgrep, "-hc", "-E"],
                                [os.environ.get("RG", "rg"), "--no-config", "-zIc"])
                    runners = [Runner([*command, "-e", pattern, *files]) for command in commands]
                    race(runners, options.runs, Path(scratch))
                    best = min(runner.median() for runner in runners[1:] if not runner.dropped)
                    print_row([program, len(files), kind, *(runner.cell() for runner in runners),
                               f"{best / runners[0].median():.2f}"])


if __name__ == "__main__":
    main()
