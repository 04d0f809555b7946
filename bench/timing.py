"""What the benchmarks share: commands timed side by side, and tables in Markdown."""
import hashlib
import os
import statistics
import subprocess
import tempfile
import threading
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

LONGEST_RUN_SECONDS = 3600


@dataclass
class Result:
    seconds: float
    status: int
    output: bytes
    errors: str


@dataclass
class Runner:
    """One command of a race."""

    command: list[str]
    locale: str = "C.UTF-8"
    pipe_from: list[str] | None = None
    has_answer: bool = True
    times: list[float] = field(default_factory=list)
    dropped: str = ""  # why it left the race, if it did

    def run(self, folder: Path | None = None, limit: float = LONGEST_RUN_SECONDS) -> Result:
        """Output goes to a file, because greps stop at the first match for /dev/null."""
        with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
            started = time.perf_counter()
            writer = subprocess.Popen(self.pipe_from, cwd=folder, stdout=subprocess.PIPE) if self.pipe_from else None
            child = subprocess.Popen(self.command, cwd=folder, env={**os.environ, "LC_ALL": self.locale},
                                     stdin=writer.stdout if writer else subprocess.DEVNULL,
                                     stdout=output, stderr=errors)
            if writer and writer.stdout:
                writer.stdout.close()
            timer = threading.Timer(limit, child.kill)
            timer.start()
            status = child.wait()
            seconds = time.perf_counter() - started
            timer.cancel()
            if writer:
                writer.wait()
            output.seek(0)
            errors.seek(0)
            return Result(seconds, status, output.read(), errors.read().decode(errors="replace"))

    def median(self) -> float:
        return statistics.median(self.times)

    def cell(self) -> str:
        return self.dropped or milliseconds(self.median())


def race(runners: Iterable[Runner], runs: int, folder: Path | None = None, any_order: bool = False,
         limit: float = LONGEST_RUN_SECONDS) -> None:
    """Take turns, so that noise falls on all alike. The first answer to come is the right one."""
    everyone = list(runners)
    right = None
    for _ in range(runs):
        for runner in everyone:
            if runner.dropped:
                continue
            result = runner.run(folder, limit)
            output = b"\n".join(sorted(result.output.splitlines())) if any_order else result.output
            answer = (result.status, hashlib.sha256(output).digest())
            if result.seconds >= limit:
                runner.dropped = f">{milliseconds(limit)}"
            elif result.status > 1:
                runner.dropped = "failed"
            elif runner.has_answer and answer != (right := right or answer):
                runner.dropped = "differs"
            else:
                runner.times.append(result.seconds)


def reload_page_cache(path: Path) -> None:
    """A file that was just written sits in small pages, which makes the peers' mmap much slower."""
    with path.open("rb", buffering=0) as file:
        os.fsync(file.fileno())
        os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
        while file.read(1 << 20):
            pass


def milliseconds(seconds: float) -> str:
    return f"{seconds * 1000:,.{2 if seconds < 0.01 else 0}f}"


def print_row(cells: Sequence[object]) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_heading(title: str, columns: Sequence[object]) -> None:
    print(f"\n{title}\n")
    print_row(columns)
    print_row(["---"] * len(columns))
