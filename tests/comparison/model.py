"""A slow and plain grep, which gives the answers that docs/differences.md promises.

It knows the options that `generate` uses. It leaves the checking of patterns, and the warnings, to GNU grep.
"""
import fnmatch
import itertools
import math
import os
import re

from .case import UTF8_MARK, is_valid_utf8
from .run import Answer

# A NUL within this many bytes makes a file binary from its start.
HEAD_SIZE = 32 * 1024
DEFAULT_COLORS = {"ms": "01;31", "mc": "01;31", "fn": "35", "ln": "32", "bn": "32", "se": "36"}


def read_colors(case):
    if not case.has("--color=always"):
        return {}
    colors = dict(DEFAULT_COLORS)
    for entry in case.colors.split(":"):
        name, _, value = entry.partition("=")
        if not re.fullmatch(r"[\d;]*", value):
            break
        colors.update({"ms": value, "mc": value} if name == "mt" else {name: value})
    return colors


def last_number(case, prefix, default):
    numbers = [int(value) for value in case.values(prefix) if value.isdigit()]
    return numbers[-1] if numbers else default


def context_size(case, option):
    both = [int(flag.lstrip("-C")) for flag in case.flags if re.fullmatch(r"-C?\d+", flag)]
    return last_number(case, option, both[-1] if both else 0)


def last_of(case, *prefixes):
    return next((flag for flag in reversed(case.flags) if flag.startswith(prefixes)), None)


def is_excluded(case, name, is_folder):
    def is_named(option):
        return any(fnmatch.fnmatchcase(name, glob) for glob in case.values(option))

    if is_folder:
        return is_named("--exclude-dir=")
    return is_named("--exclude=") or (bool(case.values("--include=")) and not is_named("--include="))


def walk(case, folder, path):
    """The files at or below the path, in the order in which the system lists them."""
    is_folder = os.path.isdir(os.path.join(folder, path))
    if path != "-" and is_excluded(case, os.path.basename(path), is_folder):
        return
    if not is_folder:
        yield path
        return
    for name in os.listdir(os.path.join(folder, path)):
        yield from walk(case, folder, os.path.join(path, name))


class Search:
    """One run, over all files."""

    def __init__(self, case, matcher):
        self.case = case
        self.matcher = matcher
        self.colors = read_colors(case)
        self.output = bytearray()
        self.messages = bytearray()
        self.has_group = False
        self.inverts = case.has("-v")
        self.listing = None if case.has("-q") else last_of(case, "-l", "-L")
        self.prints_lines = not case.has("-q", "-l", "-L", "-c")
        self.binary_files = last_of(case, "-a", "-I", "--binary-files")
        self.limit = last_number(case, "-m", math.inf)
        has_many = len(case.operands) > 1 or case.has("-r", "-R")
        self.shows_names = last_of(case, "-H", "-h") == "-H" or (has_many and not case.has("-h"))

    def color_start(self, name):
        if not self.colors.get(name):
            return b""
        return b"\33[%sm%s" % (self.colors[name].encode(), b"" if "ne" in self.colors else b"\33[K")

    def paint(self, name, text):
        if not self.colors.get(name):
            return text
        return self.color_start(name) + text + (b"\33[m" if "ne" in self.colors else b"\33[m\33[K")

    def file_name(self, name, separator):
        return self.paint("fn", name) + (b"\0" if self.case.has("-Z") else separator)

    def start_group(self, is_adjacent):
        choice = last_of(self.case, "--group-separator", "--no-group-separator") or "=--"
        if self.case.has_context and self.has_group and not is_adjacent and "=" in choice:
            self.output += self.paint("se", choice.partition("=")[2].encode()) + b"\n"

    def search_file(self, path):
        """Returns whether a line was selected."""
        name = (self.case.values("--label=") or ["(standard input)"])[-1] if path == "-" else path
        file = File(self, name.encode(), self.case.files.get(path, b""), is_pipe=path == "-")
        count = file.search()
        if self.listing:
            if (count > 0) == (self.listing == "-l"):
                self.output += self.file_name(file.name, b"\n")
        elif self.case.has("-c") and not self.case.has("-q"):
            self.output += self.file_name(file.name, self.paint("se", b":")) if self.shows_names else b""
            self.output += b"%d\n" % count
        return count > 0

    def run(self, folder):
        """Returns the exit status."""
        case = self.case
        operands = case.operands or ["" if case.has("-r", "-R") else "-"]
        has_selected = has_failed = False
        for path in (path for operand in operands for path in walk(case, folder, operand)):
            if path != "-" and path not in case.files:
                has_failed = True
                self.messages += b"" if case.has("-s") else b"grep: %s: No such file or directory\n" % path.encode()
                continue
            has_selected |= self.search_file(path)
            if has_selected and case.has("-q"):
                return 0
        return 2 if has_failed else int(not has_selected)


class File:
    """The search of one file. Lines go by their index."""

    def __init__(self, search, name, text, is_pipe):
        self.run = search
        self.case = case = search.case
        self.name = name
        self.number_width = 0
        if case.has("-T"):
            self.number_width = len(str(2 ** 63 - 1 if is_pipe else len(text) + case.has("-n")))
        self.has_mark = case.is_default_mode and text.startswith(UTF8_MARK)
        self.first_binary = math.inf
        if b"\0" in text and not case.has("-z") and search.binary_files != "-a":
            nul = text.index(b"\0")
            self.first_binary = 0 if nul < HEAD_SIZE else text.count(b"\n", 0, nul)
            text = text.replace(b"\0", b"\n")
        self.lines = text.removesuffix(case.terminator).split(case.terminator) if text else []
        self.offsets = [0, *itertools.accumulate(len(line) + 1 for line in self.lines)]
        self.unprinted = None  # the line after the last that was printed
        self.hid_a_match = False

    def may_show(self, text):
        is_shown = not self.case.is_utf8 or self.run.binary_files == "-a" or is_valid_utf8(text)
        self.hid_a_match |= not is_shown
        return is_shown

    def prefix(self, index, start, separator, text):
        run = self.run
        separator = run.paint("se", separator)
        prefix = run.file_name(self.name, separator) if run.shows_names else b""
        for flag, color, number in (("-n", "ln", index + 1), ("-b", "bn", self.offsets[index] + start)):
            if flag in self.case.flags:
                prefix += run.paint(color, b"%*d" % (self.number_width, number)) + separator
        return prefix + b"\t" if prefix and text and self.case.has("-T") else prefix

    def colored(self, line, spans, line_color, match_color):
        run = self.run
        text = b""
        done = 0
        for start, end in spans if run.colors.get(match_color) else []:
            text += run.color_start(line_color) + line[done:start] + run.paint(match_color, line[start:end])
            done = end
        rest = line[done:].removesuffix(b"\r")
        return text + (run.paint(line_color, rest) if rest else b"") + line[done + len(rest):]

    def print_line(self, index, is_selected):
        """Returns False if the line is hidden, in whole or in part, because it is not valid text."""
        run, case, line = self.run, self.case, self.lines[index]
        separator, match_color = (b":", "ms") if is_selected else (b"-", "mc")
        spans = []
        if case.shows_matches and is_selected != run.inverts:
            spans = run.matcher.spans(line, self.has_mark and index == 0)
        if case.has("-o"):
            for start, end in spans:
                if not self.may_show(line[start:end]):
                    return False
                run.output += self.prefix(index, start, separator, line[start:end])
                run.output += run.paint(match_color, line[start:end]) + case.terminator
        elif self.may_show(line):
            line_color = "sl" if is_selected != (run.inverts and "rv" in run.colors) else "cx"
            run.output += self.prefix(index, 0, separator, line)
            run.output += self.colored(line, spans, line_color, match_color) + case.terminator
        else:
            return False
        self.unprinted = index + 1
        return True

    def print_trailing_context(self, count, limit):
        """A hidden line ends it."""
        start = self.unprinted or 0
        for index in range(start, min(start + count, limit, self.first_binary)):
            if not self.print_line(index, False):
                break

    def print_selected(self, selected):
        before, after = context_size(self.case, "-B"), context_size(self.case, "-A")
        pending = 0
        previous = None
        for index in selected:
            # Lines that -v selects in a row are one group, even if some are hidden.
            if not (self.run.inverts and previous == index - 1):
                self.print_trailing_context(pending, index)
                first = max(index - before, self.unprinted or 0)
                self.run.start_group(is_adjacent=first == self.unprinted)
                for context in range(first, index):
                    self.print_line(context, False)
            self.run.has_group = True
            pending = after if self.print_line(index, True) else 0
            previous = index
        self.print_trailing_context(pending, len(self.lines))

    def search(self):
        """Prints what there is to print of the lines, and returns how many are selected."""
        run = self.run
        skips_binary = run.binary_files not in (None, "-a")
        if skips_binary and self.first_binary == 0:
            return 0
        selected = [index for index, line in enumerate(self.lines)
                    if run.matcher.matches(line, self.has_mark and index == 0) != run.inverts]
        selected = selected[:min(run.limit, len(selected))]
        if run.prints_lines:
            self.print_selected([index for index in selected if index < self.first_binary])
            run.has_group |= bool(selected)
            if not skips_binary and (self.hid_a_match or (selected and selected[-1] >= self.first_binary)):
                run.messages += b"grep: %s: binary file matches\n" % self.name
        return len(selected)


def opens_no_file(case):
    """Whether the options alone show that no line can be selected. GNU grep then does not even read the patterns."""
    search = Search(case, matcher=None)
    if search.listing == "-L":
        return False
    if not case.patterns:
        return search.limit == 0 or not search.inverts
    return search.limit == 0 or (search.inverts and not any(case.patterns) and not case.has("-w", "-x"))


def answer(case, matcher, folder):
    search = Search(case, matcher)
    status = search.run(folder)
    return Answer(status, bytes(search.output), bytes(search.messages))
