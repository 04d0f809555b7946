"""Builds the benchmarks' inputs, from Debian packages and from a log that the user names."""
import argparse
import gzip
import json
import lzma
import random
import re
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path

from timing import reload_page_cache

SIZE = 250_000_000


class MissingInput(Exception):
    """Says how to supply it."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--pdgrep", type=lambda name: str(Path(name).resolve()), default="./pdgrep")
    parser.add_argument("--folder", type=Path, default=Path(tempfile.gettempdir()) / "pdgrep-corpora",
                        help="where the inputs are kept")
    parser.add_argument("--log", type=Path, help="a sample of logs, plain or .xz, which is repeated to size")
    parser.add_argument("--runs", type=int, default=5)


def packaged(package: str, pattern: str) -> list[Path]:
    listing = subprocess.run(["dpkg", "-L", package], capture_output=True, text=True).stdout
    files = [Path(name) for name in sorted(listing.splitlines()) if re.search(pattern, name) and Path(name).is_file()]
    if not files:
        raise MissingInput(f"./bootstrap install {package}")
    return files


def fill(text: bytes) -> bytes:
    return text * max(round(SIZE / len(text)), 1)


def clean(text: bytes) -> bytes:
    return text.decode(errors="ignore").replace("\r", "").replace("\0", "").encode()


def proteins() -> list[tuple[bytes, bytes]]:
    lines = gzip.decompress(packaged("mmseqs2-examples", r"/DB\.fasta\.gz$")[0].read_bytes()).splitlines()
    return list(zip(lines[::2], lines[1::2]))


def fasta() -> bytes:
    def wrapped(residues: bytes) -> bytes:
        return b"".join(residues[i:i + 60] + b"\n" for i in range(0, len(residues), 60))

    return b"".join(header + b"\n" + wrapped(residues) for header, residues in proteins())


def words(count: int) -> bytes:
    listed = packaged("wamerican", r"dict/american-english$")[0].read_bytes().split()
    long_words = [word for word in listed if len(word) >= 9 and word.isalpha()]
    return b"\n".join(random.Random(count).sample(long_words, count)) + b"\n"


def random_text(letters: bytes, size: int) -> bytes:
    table = bytes(letters[byte % len(letters)] for byte in range(256))
    return random.Random(0).randbytes(size).translate(table)


class Inputs:
    def __init__(self, options: argparse.Namespace) -> None:
        self.folder: Path = options.folder
        self.log: Path | None = options.log
        self.cached: set[str] = set()
        self.recipes: dict[str, Callable[[], bytes]] = {
            "logs": lambda: fill(self.sample()),
            "logs-small": self.sample,
            "traces": lambda: fill(self.traces()),
            "tiny": lambda: b"".join(self.sample().splitlines(keepends=True)[:40]),
            "json-line": lambda: fill(self.json_line()) + b"\n",
            "short-lines": lambda: fill(b"".join(line.expandtabs()[:120].rstrip() + b"\n"
                                                 for line in clean(self.sample()).splitlines())),
            "table.csv": lambda: fill(self.csv()),
            "english": lambda: fill(clean(gzip.decompress(packaged("dict-gcide", r"\.dict\.dz$")[0].read_bytes()))),
            "russian": lambda: fill(clean(b"".join(map(Path.read_bytes, packaged("fortunes-ru", r"/ru/[a-z_]+$"))))),
            "protein-lines": lambda: fill(b"".join(residues + b"\n" for _, residues in proteins())),
            "protein-run": lambda: fill(b"".join(residues for _, residues in proteins())),
            "protein.fasta": fasta,
            "abc": lambda: b"a" * (SIZE // 2) + b"b" + b"c" * (SIZE // 2),
            "letters": lambda: random_text(b"abcdefghijklmnop", 100_000_000),
            "words-100": lambda: words(100),
            "words-10000": lambda: words(10_000),
        }

    def sample(self) -> bytes:
        if not self.log:
            raise MissingInput("name a log with --log")
        text = self.log.read_bytes()
        return lzma.decompress(text) if self.log.suffix == ".xz" else text

    def csv(self) -> bytes:
        rows = enumerate(self.sample().splitlines())
        return b"".join(b'%d,"%s",%d\n' % (n, line.replace(b'"', b'""'), len(line)) for n, line in rows)

    def traces(self) -> bytes:
        """Each line of the sample gets a time and a level, and one in fifty is an error with a stack trace."""
        dice = random.Random(0)
        entries = []
        for number, line in enumerate(clean(self.sample()).splitlines()):
            level = dice.choices([b"INFO", b"DEBUG", b"WARN", b"ERROR"], [60, 30, 8, 2])[0]
            entries.append(b"2026-01-05 10:%02d:%02d %s %s\n" % (number // 60 % 60, number % 60, level, line))
            if level == b"ERROR":
                entries.append(b"java.io.%sException: failed\n" % dice.choice([b"Timeout", b"IO", b"EOF", b"Zip"]))
                entries += [b"\tat org.example.Job%d.run(Job.java:%d)\n" % (dice.randrange(99), dice.randrange(999))
                            for _ in range(dice.randrange(3, 30))]
        return b"".join(entries)

    def json_line(self) -> bytes:
        return "".join(json.dumps({"msg": line}) + "," for line in clean(self.sample()).decode().splitlines()).encode()

    def get(self, name: str) -> Path:
        """The input, built if need be, and in the page cache."""
        path, partial = self.folder / name, self.folder / f"{name}.partial"
        if not path.exists():
            self.folder.mkdir(parents=True, exist_ok=True)
            if name == "tree":
                archive = packaged("linux-source-6.1", r"\.tar\.xz$")[0]
                partial.mkdir(exist_ok=True)
                subprocess.run(["tar", "xf", archive, "-C", partial, "--strip-components=1"], check=True)
            else:
                partial.write_bytes(self.recipes[name]())
            partial.rename(path)
        if name not in self.cached and path.is_file():
            reload_page_cache(path)
        elif name not in self.cached:
            for file in filter(Path.is_file, path.rglob("*")):
                file.read_bytes()
        self.cached.add(name)
        return path
