#!/usr/bin/env python3
"""Run a command once for each allocation that it makes, with that one failing.

usage: each_allocation.py LIBRARY STATUS OUTPUT COMMAND...

LIBRARY is built from faults.c. STATUS and OUTPUT, less its last newline, are the right result.
Each run must give that result, or else status 2, a message about memory, and no line
that the right output lacks.
"""
import itertools
import os
import re
import subprocess
import sys
from pathlib import Path

# glibc's dlopen and iconv_open do not always say that it was memory that they lacked.
ABOUT_MEMORY = re.compile(
    rb"memory exhausted|out of memory|cannot allocate|"
    rb"cannot create shared object descriptor|iconv cannot convert",
    re.IGNORECASE,
)
FEWEST_ALLOCATIONS = 20
PATIENCE_SECONDS = 20


def is_refusal(run, output):
    lines_left = iter(output.splitlines())
    return (
        run.returncode == 2
        and ABOUT_MEMORY.search(run.stderr)
        and all(line in lines_left for line in run.stdout.splitlines())  # in their order
    )


def main():
    library, status, text, *command = sys.argv[1:]
    output = os.fsencode(text + "\n" if text else "")
    marker = Path("injected")
    for call in itertools.count(1):
        marker.unlink(missing_ok=True)
        faults = {"LD_PRELOAD": library, "FAULT": "malloc", "FAULT_AT": str(call)}
        run = subprocess.run(command, capture_output=True, env={**os.environ, **faults}, timeout=PATIENCE_SECONDS)
        is_right = (run.returncode, run.stdout) == (int(status), output)
        if not marker.exists():
            break
        if not (is_right or is_refusal(run, output)):
            sys.exit(f"with allocation {call} failing: {run}")
    if not is_right:
        sys.exit(f"with no allocation failing: {run}")
    if call <= FEWEST_ALLOCATIONS:
        sys.exit("hardly any allocation was seen")


if __name__ == "__main__":
    main()
