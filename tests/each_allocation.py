#!/usr/bin/env python3
"""Run a command once for each allocation that it makes, with that one failing.

usage: each_allocation.py LIBRARY COMMAND...      the library is built from faults.c
Each run must give the right result, or else a message, status 2 and nothing wrong on its output.
"""
import itertools
import os
import subprocess
import sys
from pathlib import Path


def main():
    library, *command = sys.argv[1:]
    right = subprocess.run(command, capture_output=True)
    marker = Path("injected")
    for call in itertools.count(1):
        marker.unlink(missing_ok=True)
        faults = {"LD_PRELOAD": library, "FAULT": "malloc", "FAULT_AT": str(call)}
        got = subprocess.run(command, capture_output=True, env={**os.environ, **faults}, timeout=20)
        is_right = (got.returncode, got.stdout) == (right.returncode, right.stdout)
        invented = set(got.stdout.splitlines()) - set(right.stdout.splitlines())
        is_refusal = got.returncode == 2 and got.stderr and not invented
        if not (is_right or is_refusal):
            sys.exit(f"allocation {call}: {got}")
        if not marker.exists():
            sys.exit(0 if call > 20 else "hardly any allocation was seen")


if __name__ == "__main__":
    main()
