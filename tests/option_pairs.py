#!/usr/bin/env python3
"""Check that each option for log scans and checks works with every other option, or is refused by name.

usage: option_pairs.py PDGREP, in an empty folder

The other options are those of --help, which is the option table. A pair works if the first option
changes what it should, and nothing else: with a value that selects the same lines, the output stays as it was.
"""
import json
import re
import subprocess
import sys
from pathlib import Path

FILES = {"text": ">one\nx\nab\nx\nx\nb AB\nx\n", "patterns": "ab\n", "nothing": "zz\n", "rules": "found ab\n",
         "automaton": "(START) |- 0\n0 b 1\n1 -| (FINAL)\n"}

# An option with a value must be listed here, or the test fails.
VALUES = {"regexp": "ab", "file": "patterns", "rules": "rules", "grok-file": "rules", "dfa": "automaton",
          "member": "contains", "and": "b", "and-not": "zz", "and-not-file": "nothing", "entries": "x",
          "max-count": "1", "after-context": "1", "before-context": "1", "context": "1", "format": "json",
          "replace": "-", "label": "in", "group-separator": "==", "color": "always", "colour": "always",
          "directories": "skip", "devices": "skip", "include": "t*", "exclude": "q*", "exclude-from": "nothing",
          "exclude-dir": "q*", "binary-files": "text", "encoding": "latin1", "threads": "2", "kernel": "sequential",
          "simd": "none", "chunk-size": "2", "lookahead": "1", "weights": "1,2", "emit": "grail"}
GIVE_PATTERNS = {"regexp", "file", "rules", "dfa"}
SEARCH_NOTHING = {"help", "version", "explain"}


def run(pdgrep, arguments):
    done = subprocess.run([pdgrep, *arguments], capture_output=True, stdin=subprocess.DEVNULL, timeout=120)
    output = re.sub(rb'("secs"|"nanos"|"human"|"bytes_printed"):[^,}]*', rb"\1:0", done.stdout)
    return done.returncode, output, done.stderr.decode()


def options_in_help(pdgrep):
    """Yields each option's name, how to give it, and all of its spellings."""
    for line in run(pdgrep, ["--help"])[1].decode().splitlines():
        if found := re.match(r"  (-\w)?,? *(?:--([a-z-]+)(\[?=)?)?", line):
            letter, name, has_value = found.groups()
            given = letter if not name else f"--{name}={VALUES[name]}" if has_value else f"--{name}"
            yield name or letter, given, [word for word in (letter, name and f"--{name}") if word]


def without_numbers(output):
    return re.sub(rb"\033\[[0-9;]*[mK]|[-:\d \t]", b"", output)


def is_json(output):
    return all(json.loads(line)["type"] for line in output.splitlines())


def keeps_output(before, after):
    return after[:2] == before[:2]


def keeps_text(before, after):
    """In JSON, a replacement is a further field."""
    return keeps_output(before, (after[0], after[1].replace(b',"replacement":{"text":"ab"}', b"")))


def gives_json(before, after):
    return after[0] == before[0] and is_json(after[1])


def adds_numbers(before, after):
    return after[0] == before[0] and without_numbers(after[1]) == without_numbers(before[1])


def selects_less(before, after):
    return after[0] == 1 or after[1] != before[1]


def turns_status(before, after):
    return after[:2] == (1 - before[0], before[1])


def gives_commands(before, after):
    return after[0] == before[0] and all(line.startswith(b"::error file=text,") for line in after[1].splitlines())


def gives_sarif(before, after):
    """Only -q prints no log."""
    return after[0] == before[0] and (json.loads(after[1])["runs"] if after[1] else not before[1])


def adds_lines(before, after):
    """In JSON, an explanation is further fields."""
    kept = set(re.sub(rb',"why":.*', b"}}", after[1]).splitlines())
    return after[0] == before[0] and kept >= set(before[1].splitlines())


# For each option: a way to give it, what is given with and without it, and what it must do to the output.
# The second pattern of --multiline keeps it from being left to line search.
USES = [("--and", "--and=ab", [], keeps_output), ("--and", "--and=zz", [], selects_less),
        ("--and-not", "--and-not=zz", [], keeps_output), ("--and-not", "--and-not=ab", [], selects_less),
        ("--and-not-file", "--and-not-file=nothing", [], keeps_output),
        ("--entries", "--entries=", [], keeps_output),
        ("--multiline", "--multiline", ["-e", "z\\nz"], keeps_output),
        ("--replace", "--replace=$0", [], keeps_text), ("--column", "--column", [], adds_numbers),
        ("--json", "--json", [], gives_json), ("--format", "--format=json", [], gives_json),
        ("--gitignore", "--gitignore", ["-r"], keeps_output), ("--forbid", "--forbid", [], turns_status),
        ("--format", "--format=github", [], gives_commands), ("--format", "--format=sarif", [], gives_sarif),
        ("--why", "--why", ["-M"], adds_lines), ("--keep-going", "--keep-going", ["-M"], adds_lines)]


def fault_of(pdgrep, use, other):
    spelling, given, beside, check = use
    name, other_given, other_spellings = other
    if spelling in other_spellings or (name, spelling) in (("dfa", "--multiline"), ("prosite", "--multiline")):
        beside = []
    pattern = [] if name in GIVE_PATTERNS else ["-e", "A-B" if name == "prosite" else "ab"]
    if name == "prosite":
        given = re.sub("=(ab|zz|)$", lambda found: {"=ab": "=A-B", "=zz": "=Z", "=": "=x(0,1)"}[found[0]], given)
        given = given.replace("=nothing", "=/dev/null")
    arguments = [other_given, *pattern, *beside, "text"]
    before, after = run(pdgrep, arguments), run(pdgrep, [given, *arguments])
    if after[0] == 2:
        names_both = all(any(re.search(rf"(?<![\w-]){word}\b", after[2]) for word in words)
                         for words in ([spelling], other_spellings))
        return None if names_both or after == before else f"fails, and does not name both: {after[2]}"
    # Of two formats, the last counts.
    if name in SEARCH_NOTHING or spelling in other_spellings or (name, spelling) == ("json", "--format"):
        return None if after[1] or after[0] == 1 else "prints nothing"
    if after[:2] != run(pdgrep, [given, *arguments, "--chunk-size=1"])[:2]:
        return "depends on the chunk size"
    return None if before[0] == 2 or check(before, after) else f"{check.__name__} fails: {before} became {after}"


def main():
    for name, text in FILES.items():
        Path(name).write_text(text)
    pdgrep = sys.argv[1]
    others = list(options_in_help(pdgrep))
    assert len(others) > 75
    faults = [f"{use[1]} with {other[1]}: {fault}" for use in USES for other in others
              if (fault := fault_of(pdgrep, use, other))]
    return "\n".join(faults) or 0


if __name__ == "__main__":
    sys.exit(main())
