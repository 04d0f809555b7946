#!/usr/bin/env python3
"""Time --decompress and --archives beside the fastest decoders piped to ripgrep. $RG names another ripgrep."""
import argparse
import os
import shlex
import subprocess
import tempfile
from pathlib import Path

import inputs
from timing import Runner, print_heading, print_row, race

# By name: the command that packs a file, and the one that unpacks it.
FORMATS = {"gzip": ("gzip", "igzip -dc"), "BGZF": ("bgzip -@2", "bgzip -@2 -dc"), "zstd": ("zstd", "zstd -dc"),
           "zstd, in frames": ("pzstd -q", "pzstd -qdc"), "xz, in blocks": ("xz -1 -T2", "xz -T0 -dc"),
           "bzip2": ("lbzip2", "lbzip2 -dc"), "lz4": ("lz4", "lz4 -dc"),
           "tar.gz of 800 files": ("split -n l/800 /dev/stdin part. && tar -cz part.*", "tar -I igzip -xOf")}
PATTERNS = ["FATAL", "ERROR|[0-9a-f]{32}"]
SIZE = 80_000_000


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    inputs.add_arguments(parser)
    options = parser.parse_args()
    ripgrep = shlex.quote(os.environ.get("RG", "rg"))
    print_heading("Milliseconds", ["format", "decoder", "pattern", "pdgrep", "-j1", "decoder and ripgrep", "lead"])
    with tempfile.TemporaryDirectory() as scratch, inputs.Inputs(options).get("logs").open("rb") as logs:
        Path(scratch, "text").write_bytes(logs.read(SIZE) + logs.readline())
        for name, (pack, unpack) in FORMATS.items():
            subprocess.run(f"({pack}) <text >packed", shell=True, check=True, cwd=scratch)
            for pattern in PATTERNS:
                search = [options.pdgrep, "--archives", "-hE", pattern, "packed"]
                peer = f"{unpack} packed | {ripgrep} --no-config {shlex.quote(pattern)}"
                runners = [Runner(search), Runner([*search, "-j1"]), Runner(["sh", "-c", peer])]
                race(runners, options.runs, Path(scratch))
                print_row([name, f"`{unpack.split()[0]}`", "`" + pattern.replace("|", "\\|") + "`",
                           *(runner.cell() for runner in runners), f"{runners[2].median() / runners[0].median():.2f}"])


if __name__ == "__main__":
    main()
