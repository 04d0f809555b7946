"""Decides whether pdgrep's answer to a case is right.

An answer is an exit status, the output and the messages. It is right if all three are GNU grep's, or if an excuse
applies and all three are the model's. Nothing else is accepted.
"""
import dataclasses
import functools
import re
import typing

from . import excuses, model, run
from .case import PATTERN_FILE, WIDE_RANGE
from .matcher import Matcher
from .syntax import Unsupported

SAME = "the same as GNU grep"
HINT = re.compile(rb"--normalize|--encoding|--decompress|(?<![\w-])-U\b|matches everything")
BREAKDOWN = re.compile(rb"Sanitizer|runtime error|invariant broken")
# GNU's message for a bad pattern is followed by the pattern, and by a line that marks the column.
EXCERPT = re.compile(rb"^  .*\n +\^ column \d+\n", re.MULTILINE)
# GNU grep does not say where in a -f file a bad Perl pattern is.
PLACE = re.compile(rb"(?<=^pdgrep: )%s:\d+: " % PATTERN_FILE.encode())
# Nor where a pattern is that only its second parser refuses.
LATE_PLACE = re.compile(PLACE.pattern + rb"(?=character class syntax|invalid content|regular expression too big)",
                        re.MULTILINE)
FILE_ERROR = re.compile(rb"No such file|binary file matches|stack overflow|exceeded PCRE")


class Verdict(typing.NamedTuple):
    is_right: bool
    reason: str
    wanted: typing.Optional[run.Answer] = None


def breakdown(answer):
    """What nothing excuses, if the answer shows any."""
    if answer.status is None:
        return "pdgrep hung"
    if not answer.has_ended or BREAKDOWN.search(answer.messages):
        return "pdgrep crashed"
    return None


def in_gnu_terms(case, answer):
    """The answer without what pdgrep may add to GNU grep's messages when it goes by its own name."""
    if case.name == "grep":
        return answer
    messages = answer.messages
    if answer.status == 2:
        messages = EXCERPT.sub(b"", messages)
        messages = (PLACE if case.is_perl else LATE_PLACE).sub(b"", messages)
    allows_hints = case.is_default_mode and not case.has("-s", "-q")
    kept = []
    for line in messages.splitlines(keepends=True):
        if not line.startswith(b"pdgrep: "):
            kept.append(b"without the program's name: " + line)
        elif not (allows_hints and HINT.search(line)):
            kept.append(line.removeprefix(b"pd"))
    return answer._replace(messages=b"".join(kept))


class Trial:
    """A case, in an empty folder that it may fill."""

    def __init__(self, case, folder):
        self.case = case
        self.folder = folder
        run.write_files(folder, case.files)
        self.gnu = run.run_gnu(case, folder)
        # The files are rewritten in place, so that -r meets them in the same order.
        run.write_files(folder, case.encoded)

    def ask_gnu(self, question):
        run.write_files(self.folder, question.files)
        answer = run.run_gnu(question, self.folder)
        run.write_files(self.folder, {**self.case.files, **self.case.encoded})
        return answer

    @property
    def with_bracketed_classes(self):
        r"""The same case, spelled so that GNU grep's \W, \D and \S miss no character."""
        case = self.case
        for spelling in (rb"\W", rb"\D", rb"\S"):
            case = case.replacing(spelling, b"[%s]" % spelling)
        return case

    @functools.cached_property
    def matcher(self):
        return Matcher(self.case)

    @functools.cached_property
    def pattern_check(self):
        """GNU grep's answer as far as it is about the patterns alone: their errors and warnings."""
        answer = self.gnu
        if self.case.is_default_mode and excuses.wide_range(self):
            answer = self.ask_gnu(self.case.replacing(WIDE_RANGE, b"a-z"))
        elif excuses.trailing_backslash(self):
            # One more pattern, which is no plain string, makes GNU grep check them all.
            answer = self.ask_gnu(dataclasses.replace(self.case, operands=["-e", "a*", *self.case.operands]))
        if answer.status == 2 and not answer.output and answer.messages and not FILE_ERROR.search(answer.messages):
            return answer
        warnings = re.findall(rb"^grep: warning: .*\n", answer.messages, re.MULTILINE)
        return run.Answer(0, b"", b"".join(warnings))

    @functools.cached_property
    def promised(self):
        if self.pattern_check.status == 2:
            return self.pattern_check
        if model.opens_no_file(self.case):
            return run.Answer(1, b"", self.pattern_check.messages)
        answer = model.answer(self.case, self.matcher, self.folder)
        return answer._replace(messages=self.pattern_check.messages + answer.messages)

    @functools.cached_property
    def purpose(self):
        table = excuses.ON_PURPOSE if self.case.is_default_mode else []
        return next((excuse.name for excuse in table if excuse.applies(self)), None)

    @functools.cached_property
    def quirk(self):
        # If GNU grep refuses the patterns, there is nothing to excuse.
        if self.gnu == self.pattern_check and self.gnu.status == 2:
            return None
        return next((excuse.name for excuse in excuses.QUIRKS if excuse.applies(self)), None)

    def judge(self, answer):
        if breakdown(answer):
            return Verdict(False, breakdown(answer), self.gnu)
        answer = in_gnu_terms(self.case, answer)
        try:
            return self.compare(answer)
        except Unsupported as error:
            return Verdict(False, f"the model cannot read the pattern: {error}", self.gnu)

    def compare(self, answer):
        if answer == self.gnu and not self.purpose:
            return Verdict(True, SAME)
        if b"exceeded PCRE" in answer.messages and answer == self.ask_gnu(self.with_bracketed_classes):
            return Verdict(True, "a limit of PCRE2, which GNU grep reaches too")
        excuse = self.purpose or self.quirk
        if not excuse:
            return Verdict(False, "differs from GNU grep", self.gnu)
        if answer != self.promised:
            return Verdict(False, f"not what is promised for: {excuse}", self.promised)
        return Verdict(True, SAME if answer == self.gnu else excuse)

    def judge_union(self, build):
        """A list of patterns must select the lines that its parts do. Returns a verdict only if it does not."""
        case = self.case
        flags = [flag for flag in case.flags if flag in ("-i", "-w", "-x", "-z", "-U", "-r", "-R")] + ["-aHns"]
        count = len(case.patterns)
        size = 1 if count <= 3 else (count + 1) // 2
        parts = [case.patterns[start:start + size] for start in range(0, count, size)]
        selections = []
        for patterns in [case.patterns, *parts]:
            answer = run.run_pdgrep(build, case.asking(flags, patterns), self.folder)
            if breakdown(answer):
                return Verdict(False, f"{breakdown(answer)} on a part of the list: {patterns[:3]}")
            selections.append(set(answer.output.split(case.terminator)))
        odd = selections[0] ^ set().union(*selections[1:])
        if odd and self.pattern_check.status != 2 and not case.has("-m0"):
            return Verdict(False, f"the list is not the union of its parts: see {sorted(odd, key=len)[:3]}")
        return None
