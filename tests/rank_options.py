#!/usr/bin/env python3
"""Check that every option of the table reaches the ranks: pdgrep-mpi prints what pdgrep does.

usage: rank_options.py LAUNCH, in an empty folder, with both programs on the PATH

Each option is tried on a tree whose small files are dealt, and whose large one is divided. The tree has
several copies of a file for each way of reading, so that every rank gets some. Only rank 0 has the
command line and the environment, and the files that options name are gone once it has read them.
"""
import gzip
import io
import os
import re
import subprocess
import sys
import tarfile
import threading
from pathlib import Path

from option_pairs import FILES, GIVE_PATTERNS, options_in_help

TEXT = b">one\nx\nab\nx\nx\nb AB\nx ab\nabc a.b ab|\nx\nx\nx\nab\r\n"
# pdgrep-mpi refuses the first, and pdgrep the second. The others print what differs by design.
NOT_COMPARED = {"progress", "spare-core", "explain", "stats", "help"}
NEEDS = {"keep-going": ["-M"], "why": ["-M"], "no-why": ["-M", "--format=github"], "skip-frequent": ["--prosite"],
         "group-separator": ["-A1"], "no-group-separator": ["-A1"], "no-ignore-case": ["-i"], "initial-tab": ["-n"]}


def packed_in_tar(text):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w") as tar:
        for name in ("text", "other"):
            info = tarfile.TarInfo(name)
            info.size = len(text)
            tar.addfile(info, io.BytesIO(text))
    return gzip.compress(packed.getvalue())


def make_tree():
    kinds = {"text": TEXT, "none": b">x\n", "binary": TEXT + b"\0ab\0", "latin": TEXT + b"ab caf\xe9\n",
             "wide": TEXT.decode().encode("utf-16"), "escapes": TEXT + b"a\x1b[1mb\rab\n",
             "text.gz": gzip.compress(TEXT), "text.tgz": packed_in_tar(TEXT), "quiet": TEXT}
    for copy in "123":
        Path("tree", copy).mkdir(parents=True)
        for name, data in kinds.items():
            Path("tree", copy, name).write_bytes(data)
    Path("tree/2/large").write_bytes(TEXT * 300)
    Path("tree/2/link").symlink_to("text")
    Path("tree/.gitignore").write_text("quiet\n")


def serve_once(name):
    """Makes the file a pipe with its text, which only one process can read."""
    Path(name).unlink(missing_ok=True)
    os.mkfifo(name)
    threading.Thread(target=Path(name).write_text, args=[FILES[name]], daemon=True).start()


def run(before, arguments, after):
    for name in FILES:
        if any(argument.endswith("=" + name) for argument in arguments):
            serve_once(name)
    done = subprocess.run([*before, *arguments, *after], capture_output=True, timeout=120)
    output = re.sub(rb'("secs"|"nanos"|"human"):[^,}]*', rb"\1:0", done.stdout)
    return done.returncode, output, done.stderr.replace(b"pdgrep-mpi", b"pdgrep")


def main():
    make_tree()
    launch = sys.argv[1]
    options = [option for option in options_in_help("pdgrep") if option[0] not in NOT_COMPARED]
    assert len(options) > 75
    environment = ["env", "GREP_COLORS=ms=04"]
    faults = []
    for name, given, _ in options:
        pattern = [] if name in GIVE_PATTERNS else ["-e", "A-B" if name in ("prosite", "skip-frequent") else "ab"]
        arguments = ["-r", "--chunk-size=100", *NEEDS.get(name, []), given, *pattern, "tree"]
        wanted = run([*environment, "pdgrep"], arguments, [])
        got = run([launch, "-n", "1", *environment, "pdgrep-mpi"], arguments, [":", "-n", "1", "pdgrep-mpi"])
        if got != wanted or not (wanted[1] or name in ("quiet", "silent", "directories")):
            faults.append(f"{given}: got {str(got)[:2000]}, and wanted {str(wanted)[:2000]}")
    return "\n".join(faults) or 0


if __name__ == "__main__":
    sys.exit(main())
