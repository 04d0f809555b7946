#!/usr/bin/env python3
"""Run a command whose standard output and error are one non-blocking pipe, which starts full.

usage: full_pipe.py COMMAND...
The pipe is read only once the command has ended or gone to sleep, so its first write meets EAGAIN.
Prints what the command wrote, and exits with its status. Needs Linux's /proc.
"""
import contextlib
import os
import subprocess
import sys
import time
from pathlib import Path


def fill(pipe):
    size = 0
    with contextlib.suppress(BlockingIOError):
        while True:
            size += os.write(pipe, bytes(4096))
    return size


def is_at_rest(process):
    """Whether each of its threads sleeps or has ended."""
    try:
        lines = [path.read_text() for path in Path(f"/proc/{process.pid}/task").glob("*/stat")]
    except OSError:  # a thread has just gone
        return False
    return all(line.rpartition(") ")[2][:1] in ("S", "Z") for line in lines)


def main():
    reader, writer = os.pipe()
    os.set_blocking(writer, False)
    filling = fill(writer)
    process = subprocess.Popen(sys.argv[1:], stdout=writer, stderr=writer)
    os.close(writer)
    while not is_at_rest(process):
        time.sleep(0.002)
    with open(reader, "rb") as pipe:
        sys.stdout.buffer.write(pipe.read()[filling:])
    return process.wait()


if __name__ == "__main__":
    sys.exit(main())
