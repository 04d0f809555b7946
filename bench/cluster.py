#!/usr/bin/env python3
"""Time two ranks of pdgrep-mpi beside two threads of pdgrep, on 2,000 rotated gzip logs. It needs MPICH."""
import argparse
import gzip
import re
import statistics
import tempfile
from pathlib import Path

import inputs
from timing import Runner, milliseconds, print_heading, print_row, race

FILES = 2000
LAUNCHER = ["env", "UCX_TLS=self,sm", "mpiexec", "-iface", "lo", "-launcher", "fork", "-n", "2"]
SEARCHES = {"-c FATAL": ["-c", "FATAL"], "-n ERROR": ["-n", "ERROR"], "-n INFO": ["-n", "INFO"],
            "--json, a regex": ["--json", "-E", "[0-9a-f]{32}"]}


def write_logs(text: Path, size: int, folder: Path) -> None:
    folder.mkdir()
    with text.open("rb") as log:
        for number in range(FILES):
            part = log.read(size) + log.readline()
            (folder / f"app.log.{number}.gz").write_bytes(gzip.compress(part, 6))


def serial_share(command: list[str], folder: Path) -> float:
    """Rank 0's CPU time for walking, dealing and writing, over the time for which all ranks search."""
    stats = Runner([*command, "--stats"]).run(folder).errors
    seconds = dict(re.findall(r"^(time|in order): ([0-9.]+) s", stats, re.M))
    serial = float(seconds["in order"])
    return serial / (2 * float(seconds["time"]) - serial)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    inputs.add_arguments(parser)
    options = parser.parse_args()
    text = inputs.Inputs(options).get("logs")
    ranks = [*LAUNCHER, f"{options.pdgrep}-mpi", "-j1"]
    print_heading("Milliseconds", ["text in a file", "search", "-j2", "two ranks", "launch", "ratio, launch aside",
                                   "serial share", "model: ranks allowed"])
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        (folder / "empty").mkdir()
        for size in (10_000, 120_000):
            write_logs(text, size, folder / str(size))
            for name, search in SEARCHES.items():
                arguments = ["-r", "--decompress", *search]
                has_answer = "--json" not in search  # which prints times
                threads = Runner([options.pdgrep, "-j2", *arguments, str(size)], has_answer=has_answer)
                dealt = Runner([*ranks, *arguments, str(size)], has_answer=has_answer)
                launch = Runner([*ranks, *arguments, "empty"], has_answer=False)
                race([threads, dealt, launch], options.runs, folder)
                share = statistics.median(serial_share(dealt.command, folder) for _ in range(options.runs))
                print_row([f"{size // 1000} KB", name, threads.cell(), dealt.cell(), milliseconds(launch.median()),
                           f"{(dealt.median() - launch.median()) / threads.median():.2f}", f"{share:.1%}",
                           f"{1 / share:.0f}"])


if __name__ == "__main__":
    main()
