#!/usr/bin/env python3
"""Compare queries, --entries, --multiline and their output with a naive model, on seeded cases.

A short text is searched with every chunk size, so that a border falls at each of its offsets. A long one
gives the vector engines and the plans their turn. With --ripgrep, compare --json with ripgrep's instead.
"""
import argparse
import json
import random
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

ATOMS = ["a", "b", "c", "ab", "é", " ", ".", "[ab]", "[^a]", "(a|bc)", "(?<x>b|ca)"]
ACROSS_LINES = ["\\n", "\\n", "[ \\n]", "(.|\\n)"]
ANCHORS = ["^", "$"]
PERL_ONLY = ["(?=a)", "(?!b)", "(?<=b)", "(?<!a)", "(?=.*c)"]


@dataclass
class Case:
    text: str
    syntax: str
    patterns: list
    required: list = field(default_factory=list)
    excluded: list = field(default_factory=list)
    start: str = None
    multiline: bool = False
    inverts: bool = False
    most: int = None
    before: int = None
    after: int = None
    output: str = "-n"

    def arguments(self):
        words = [self.syntax, *self.output.split(), *(f"-e{pattern}" for pattern in self.patterns)]
        words += [f"--and={pattern}" for pattern in self.required]
        words += [f"--and-not={pattern}" for pattern in self.excluded]
        values = {"--entries=": self.start, "-m": self.most, "-B": self.before, "-A": self.after}
        words += [f"{option}{value}" for option, value in values.items() if value is not None]
        return words + ["--multiline"] * self.multiline + ["-v"] * self.inverts


def draw_pattern(dice, syntax, multiline, is_plain):
    choices = ATOMS + ANCHORS + ACROSS_LINES * (2 * multiline) + PERL_ONLY * (syntax == "-P" and not is_plain)
    parts = []
    for atom in dice.sample(choices, dice.choice([1, 1, 2, 2, 3, 4])):
        repeats = [""] * 5 + ["*", "+", "?"] + ["*?", "+?"] * (syntax == "-P")
        parts.append(atom + ("" if atom in ANCHORS + PERL_ONLY else dice.choice(repeats)))
    pattern = "".join(parts)
    return pattern if syntax == "-P" else pattern.replace("?<x>", "")


def draw_text(dice, is_long):
    def letters(count, alphabet):
        return "".join(dice.choice(alphabet) for _ in range(count))

    if not is_long:
        return letters(dice.randrange(24), "aabbc é\n\n\n")
    # Mostly other letters, so that prefilters pay and entries are long.
    pieces = [letters(dice.randrange(12), "aabbc é\n\n\n") + letters(dice.choice([0, 9, 400]), "uvwxyz" * 4 + "\n")
              for _ in range(40)]
    return "".join(dice.choice(pieces) for _ in range(500))


def draw_case(seed, is_plain):
    """A plain case has only what ripgrep has too."""
    dice = random.Random(seed)
    is_long = seed % 8 == 0 and not is_plain
    kind = dice.choice(["lines", "multiline"] if is_plain else ["query", "entries", "multiline"])
    syntax = "-P" if is_plain or (is_long and kind != "query") else dice.choice(["-P", "-P", "-E"])
    case = Case(draw_text(dice, is_long), syntax, [], multiline=kind == "multiline")

    def patterns(*counts):
        drawn = [draw_pattern(dice, syntax, case.multiline, is_plain) for _ in range(dice.choice(counts))]
        # The model backtracks, and would take too long over a gap that crosses a long text.
        return [re.sub(r"(\[\^a\]|\\n\))[*+]", r"\1{1,30}", pattern) if is_long else pattern for pattern in drawn]

    case.patterns = list(dict.fromkeys(patterns(1) if is_plain else patterns(1, 1, 2, 3)))
    if kind in ("query", "entries"):
        case.required, case.excluded = patterns(0, 1, 1, 2), patterns(0, 0, 1, 2)
    if kind == "entries":
        case.start = dice.choice(["^a", "^[^a]", "b$", *patterns(1)])
    case.inverts = dice.random() < 0.2
    case.most = dice.choice([None] * 4 + [1, 2, 50])
    case.before, case.after = (dice.choice([None] * 4 + [0, 1, 2]) for _ in range(2))
    outputs = ["-n", "-nb", "-h", "-c", "-l"] + ["--count-rules"] * (not case.inverts and not case.multiline)
    if syntax == "-P" or not is_long:
        outputs += ["-onb", "--json", "--json", "--column", "-n --replace=<$0>"]
    case.output = "--json" if is_plain else dice.choice(outputs)
    return case


def compiled(pattern):
    """No line starts after the newline that ends a text, and Python has its own way to name a group."""
    line_start = r"(?:\A|(?<=\n)(?!\Z))"
    return re.compile(re.sub(r"(?<!\[)\^", lambda _: line_start, pattern).replace("(?<x>", "(?P<x>"), re.M)


@dataclass
class Match:
    start: int
    end: int
    rule: str
    captures: dict


def longest_end(regex, text, start):
    """The rest of the text stays in view, for the anchors."""
    return max(end for end in range(start, len(text) + 1)
               if re.compile(f"(?:{regex.pattern})(?=(?s:.){{{len(text) - end}}}\\Z)", re.M).match(text, start))


def find_matches(case, patterns, text):
    """Leftmost, and then the earliest pattern's or for POSIX the longest. They may be empty."""
    regexes = [compiled(pattern) for pattern in patterns]
    upcoming = [regex.search(text) for regex in regexes]
    matches = []
    while any(upcoming):
        start = min(found.start() for found in upcoming if found)
        rivals = [Match(start, found.end() if case.syntax == "-P" else longest_end(found.re, text, start), pattern,
                        {name: taken for name, taken in found.groupdict().items() if taken is not None})
                  for pattern, found in zip(patterns, upcoming) if found and found.start() == start]
        matches.append(rivals[0] if case.syntax == "-P" else max(rivals, key=lambda match: match.end))
        at = max(matches[-1].end, start + 1)
        if at > len(text):
            break
        upcoming = [found.re.search(text, at) if found and found.start() < at else found for found in upcoming]
    return matches


@dataclass
class Line:
    number: int
    start: int
    offset: int
    text: str
    touching: list = field(default_factory=list)

    def matches(self, pattern):
        return bool(compiled(pattern).search(self.text.removesuffix("\n")))


def cut_lines(case):
    lines, offset = [], 0
    for number, found in enumerate(re.finditer(r"[^\n]*\n|[^\n]+", case.text), 1):
        lines.append(Line(number, found.start(), offset, found.group()))
        offset += len(found.group().encode())
    index = 0
    for match in find_matches(case, case.patterns, case.text) if case.multiline else []:
        while index + 1 < len(lines) and lines[index + 1].start <= match.start:
            index += 1
        is_past_end = match.start == len(case.text) and case.text.endswith("\n")
        for touched in range(index, 0 if is_past_end else len(lines)):
            if lines[touched].start >= max(match.end, match.start + 1):
                break
            lines[touched].touching.append(match)
    return lines


def cut_units(case):
    units = []
    for line in cut_lines(case):
        if not units or case.start is None or line.matches(case.start):
            units.append([])
        units[-1].append(line)
    return units


def has(unit, patterns):
    return any(line.matches(pattern) for line in unit for pattern in patterns)


def is_selected(case, unit):
    if case.multiline:
        return bool(unit[0].touching) != case.inverts
    terms = [case.patterns, *([pattern] for pattern in case.required)]
    return (all(has(unit, term) for term in terms) and not has(unit, case.excluded)) != case.inverts


def reaches_across_lines(case):
    return case.multiline and any("\\n" in pattern or "[^a]" in pattern for pattern in case.patterns)


@dataclass
class Result:
    """A line that is printed, or several that are joined."""

    lines: list
    is_selected: bool
    follows_gap: bool

    def text(self):
        return "".join(line.text for line in self.lines)


def joins(case, result, line, is_line_selected):
    """Even -m does not part the lines of a match."""
    if not (reaches_across_lines(case) and result.is_selected and not case.inverts):
        return False
    if line.number > result.lines[-1].number + 1:
        return False
    shares_match = line.touching and line.touching[0].start < line.start
    if case.output == "--json":
        return shares_match or is_line_selected
    lost_newline = any(match.start < match.end == line.start for match in result.lines[-1].touching)
    return "--replace" in case.output and (shares_match or (lost_newline and is_line_selected))


def list_results(case, units, selected):
    shown = {near for index in selected for near in range(index - (case.before or 0), index + (case.after or 0) + 1)}
    chosen = set(selected)
    results = []
    for index, unit in enumerate(units):
        for line in unit:
            if results and joins(case, results[-1], line, index in chosen):
                results[-1].lines.append(line)
            elif index in shown:
                follows_gap = bool(results) and results[-1].lines[-1].number + 1 < line.number
                results.append(Result([line], index in chosen, follows_gap))
    return results


def matches_of(case, result):
    """With offsets in the result's text. An empty match directly after another does not count."""
    first = result.lines[0]
    if result.is_selected == case.inverts or (reaches_across_lines(case) and not result.is_selected):
        return []
    if reaches_across_lines(case):
        touching = {match.start: match for line in result.lines for match in line.touching}.values()
        found = [Match(m.start - first.start, m.end - first.start, m.rule, m.captures) for m in touching]
    else:
        found = find_matches(case, case.patterns + case.required, first.text.removesuffix("\n"))
    return [match for i, match in enumerate(found)
            if match.start < match.end or i == 0 or found[i - 1].end < match.start]


def size(text):
    return len(text.encode())


def print_text(case, result):
    first, text, matches = result.lines[0], result.text(), matches_of(case, result)
    separator = ":" if result.is_selected else "-"
    if case.output == "-onb":
        return "".join(f"{first.number}{separator}{first.offset + size(text[:match.start])}{separator}"
                       f"{case.text[first.start + match.start:first.start + match.end]}\n"
                       for match in matches if 0 <= match.start < match.end)
    numbers = [first.number] * (case.output != "-h") + [first.offset] * (case.output == "-nb")
    if case.output == "--column" and matches:
        numbers.append(size(text[:max(matches[0].start, 0)]) + 1)
    for match in reversed(matches) if "--replace" in case.output else []:
        text = f"{text[:match.start]}<{text[match.start:match.end]}>{text[match.end:]}"
    return "".join(f"{number}{separator}" for number in numbers) + text.removesuffix("\n") + "\n"


def json_message(case, result):
    first, text, matches = result.lines[0], result.text(), matches_of(case, result)
    data = {"lines": {"text": text}, "line_number": first.number, "absolute_offset": first.offset,
            "submatches": [{"match": {"text": text[match.start:match.end]}, "start": size(text[:match.start]),
                            "end": size(text[:match.end]), "captures": match.captures} for match in matches]}
    if result.is_selected and reaches_across_lines(case):
        made = {match.rule for line in result.lines for match in line.touching}
        data["rules"] = [pattern for pattern in case.patterns if pattern in made]
    elif result.is_selected:
        data["rules"] = [pattern for pattern in case.patterns if first.matches(pattern) and not case.inverts]
    return {"type": "match" if result.is_selected else "context", "data": data}


def model(case, name):
    """The exit status and the output."""
    units = cut_units(case)
    selected = [index for index, unit in enumerate(units) if is_selected(case, unit)][:case.most]
    status = 0 if selected else 1
    if case.output == "-c":
        return status, f"{len(selected)}\n"
    if case.output == "-l":
        return status, f"{name}\n" * bool(selected)
    if case.output == "--count-rules":
        return status, "".join(f"{sum(has(units[index], [pattern]) for index in selected)}\t{pattern}\n"
                               for pattern in case.patterns)
    results = list_results(case, units, selected)
    if case.output == "--json":
        return status, [json_message(case, result) for result in results]
    has_breaks = case.before is not None or case.after is not None
    return status, "".join("--\n" * (has_breaks and result.follows_gap) + print_text(case, result)
                           for result in results)


def without(value, keys):
    if isinstance(value, dict):
        return {key: without(inner, keys) for key, inner in value.items() if key not in keys}
    return [without(inner, keys) for inner in value] if isinstance(value, list) else value


def run(command, case, piped=False):
    done = subprocess.run(command, input=case.text.encode() if piped else b"", capture_output=True, timeout=120,
                          env={"LC_ALL": "C.UTF-8"})
    output = (done.stdout + done.stderr).decode(errors="replace")
    if case.output != "--json" or done.stderr:
        return done.returncode, output
    return done.returncode, [json.loads(line) for line in done.stdout.splitlines()]


def check_with_model(pdgrep, case, path):
    wanted = model(case, path)
    length = size(case.text)
    for chunk_size in range(1, length + 2) if length < 100 else [61, 997, 9001, 30011, 1 << 18]:
        piped = chunk_size % 3 == 1
        command = [pdgrep, "-s", f"-j{chunk_size % 2 * 2 + 1 + (length > 100)}", f"--chunk-size={chunk_size}",
                   *case.arguments(), f"--label={path}" if piped else path]
        status, output = run(command, case, piped)
        if isinstance(output, list):
            output = without([message for message in output if "lines" in message["data"]], {"path"})
        if (status, output) != wanted:
            return command, (status, output), wanted
    return None


def differs_on_purpose(case):
    """docs/logs.md lists where the messages are not ripgrep's."""
    pattern, = case.patterns
    matches = find_matches(case, [pattern], case.text) + [
        match for line in case.text.split("\n") for match in find_matches(case, [pattern], line)]
    has_empty = any(match.start == match.end for match in matches)
    if case.multiline:
        return has_empty or case.most or case.inverts or "^" in pattern.replace("[^", "") or "$" in pattern
    return (has_empty and ("é" in case.text or not case.text.endswith("\n"))) or (case.most and case.after) \
        or "\\n" in pattern


def check_with_ripgrep(pdgrep, ripgrep, case, path):
    command = [pdgrep, "-s", *case.arguments(), path]
    got = run(command, case)
    wanted = run([ripgrep, "--no-config", *case.arguments()[1:], path], case)
    ours = {"rules", "captures", "elapsed", "elapsed_total", "bytes_printed"}
    if case.most:
        ours.add("bytes_searched")  # ripgrep counts what it has read ahead
    got, wanted = ((status, without(output, ours)) for status, output in (got, wanted))
    return (command, got, wanted) if got != wanted else None


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pdgrep")
    parser.add_argument("--cases", type=int, default=200)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--ripgrep", help="the path of ripgrep 15")
    options = parser.parse_args()
    failures = compared = 0
    with tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder, "text"))
        for seed in range(options.first, options.first + options.cases):
            case = draw_case(seed, bool(options.ripgrep))
            if options.ripgrep and differs_on_purpose(case):
                continue
            Path(path).write_bytes(case.text.encode())
            compared += 1
            failure = (check_with_ripgrep(options.pdgrep, options.ripgrep, case, path) if options.ripgrep
                       else check_with_model(options.pdgrep, case, path))
            if failure:
                failures += 1
                command, got, wanted = failure
                print(f"seed {seed}: {command}\n  text   {case.text!r:.300}")
                print(f"  got    {got!r:.900}\n  wanted {wanted!r:.900}")
    print(f"{compared} cases, {failures} failed")
    return failures > 0 or compared == 0


if __name__ == "__main__":
    sys.exit(main())
