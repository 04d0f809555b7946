#!/usr/bin/env python3
"""Type into an interactive bash or zsh, press Tab, and see that the line is completed.

usage: completions.py SHELL SET-UP TYPED WANTED [TYPED WANTED]...
"""
import os
import pty
import subprocess
import sys

from terminal import read

FLAGS = {"bash": ["--norc", "--noprofile", "-i"], "zsh": ["-f", "-i"]}


def await_text(screen, text):
    shown = b""
    while text.encode() not in shown:
        more = read(screen)
        if not more:
            sys.exit(f"never shown: {text!r}, in {shown!r}")
        shown += more


def main():
    shell, set_up, *pairs = sys.argv[1:]
    screen, terminal = pty.openpty()
    process = subprocess.Popen([shell, *FLAGS[shell]], stdin=terminal, stdout=terminal, stderr=terminal,
                               env={**os.environ, "TERM": "vt100", "HISTFILE": os.devnull}, start_new_session=True)
    try:
        # The terminal echoes what is typed, so the awaited text is one that only the shell can work out.
        os.write(screen, f"{set_up}; bindkey -e; echo ready$((1 + 1))\n".encode())
        await_text(screen, "ready2")
        for typed, wanted in zip(pairs[::2], pairs[1::2]):
            # Tab completes the line. Ctrl-A then goes to its start, to put a printf in front of its words.
            os.write(screen, f"pdgrep {typed}\t\x01printf '<%s>' \n".encode())
            await_text(screen, "".join(f"<{word}>" for word in ["pdgrep", *wanted.split()]))
    finally:
        process.kill()


if __name__ == "__main__":
    main()
