#!/usr/bin/env python3
"""Run a command with a terminal as its standard output and error, and print what appears there.

usage: terminal.py TEXT COMMAND...
Once TEXT has appeared, the command gets SIGINT. The exit status is 1 if TEXT never appears.
"""
import os
import pty
import select
import signal
import subprocess
import sys
import tty

PATIENCE_SECONDS = 20


def read(screen):
    if not select.select([screen], [], [], PATIENCE_SECONDS)[0]:
        return b""
    try:
        return os.read(screen, 65536)
    except OSError:  # the last writer has gone
        return b""


def main():
    awaited = sys.argv[1].encode()
    screen, terminal = pty.openpty()
    tty.setraw(terminal)
    # A shell starts its background jobs with SIGINT ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    process = subprocess.Popen(sys.argv[2:], stdout=terminal, stderr=terminal, env={**os.environ, "TERM": "xterm"})
    os.close(terminal)
    shown = b""
    while awaited not in shown and (more := read(screen)):
        shown += more
    process.send_signal(signal.SIGINT)
    while more := read(screen):
        shown += more
    process.kill()
    sys.stdout.buffer.write(shown)
    return awaited not in shown


if __name__ == "__main__":
    sys.exit(main())
