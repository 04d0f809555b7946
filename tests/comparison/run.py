"""Runs GNU grep or pdgrep on a case, in a folder that holds its files."""
import os
import shutil
import subprocess
import typing

GNU_GREP = shutil.which("grep")
GNU_SECONDS = 3
# Far above any case's need, so that only a hang reaches it on a busy machine.
PDGREP_SECONDS = 120 if os.environ.get("SANITIZED") else 30
INHERITED = {name: value for name, value in os.environ.items() if name.endswith("SAN_OPTIONS")}


class Answer(typing.NamedTuple):
    status: typing.Optional[int]  # None after a timeout, and negative after a signal
    output: bytes
    messages: bytes

    @property
    def has_ended(self):
        return self.status in (0, 1, 2)


class Build(typing.NamedTuple):
    """The pdgrep under test."""
    path: str
    kernels: list
    has_pcre2: bool
    seconds: float = PDGREP_SECONDS


def inspect_build(path):
    path = os.path.abspath(path)
    kernels = subprocess.check_output([path, "--kernel=list"], text=True).split()
    return Build(path, kernels, "pcre2" in subprocess.check_output([path, "--version"], text=True).split())


def write_files(folder, files):
    for path, text in files.items():
        if path == "-":
            continue
        if "/" in path:
            os.makedirs(os.path.join(folder, os.path.dirname(path)), exist_ok=True)
        # Truncating to nothing, as "wb" does, makes ext4 write the file to disk when it is closed.
        with open(os.open(os.path.join(folder, path), os.O_WRONLY | os.O_CREAT, 0o644), "wb") as file:
            file.write(text)
            file.truncate()


def run(program, words, case, folder, standard_input, seconds):
    """Runs `program`, which sees words[0] as its name."""
    try:
        done = subprocess.run(words, executable=program, cwd=folder, env={**INHERITED, **case.environment},
                              input=standard_input, capture_output=True, timeout=seconds, check=False)
    except subprocess.TimeoutExpired:
        return Answer(None, b"", b"")
    return Answer(done.returncode, done.stdout, done.stderr)


def run_gnu(case, folder):
    return run(GNU_GREP, ["grep", *case.arguments], case, folder, case.files.get("-", b""), GNU_SECONDS)


def run_pdgrep(build, case, folder):
    standard_input = case.encoded.get("-", case.files.get("-", b""))
    return run(build.path, [case.name, *case.tuning, *case.arguments], case, folder, standard_input, build.seconds)
