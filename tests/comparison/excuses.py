"""The cases in which docs/differences.md promises another answer than GNU grep's.

An excuse never accepts an answer. It only says that the model is asked in place of GNU grep, and pdgrep must then
give the model's output, messages and status. Each has an example, on which the self-check tries it.
"""
import re
import typing

from . import syntax
from .case import UTF8_MARK, WIDE_RANGE, Case, is_valid_utf8
from .model import HEAD_SIZE


class Excuse(typing.NamedTuple):
    name: str
    applies: typing.Callable  # to a judge.Trial
    example: typing.Optional[Case]


# What the default mode does on purpose. Here GNU grep's answer is not accepted.
ON_PURPOSE = []
# Where GNU grep is inconsistent, or depends on its buffers. Agreeing with it is no fault.
QUIRKS = []


def excuse(table, name, sample):
    def register(applies):
        table.append(Excuse(name, applies, sample))
        return applies
    return register


def example(options, pattern, text, **settings):
    dialect, *flags = options.split()
    return Case(dialect, flags, [pattern], {"f": text}, operands=["f"], **settings)


def utf8_example(options, pattern, text, **settings):
    pattern, text = (part.encode(errors="surrogateescape") for part in (pattern, text))
    return example(options, pattern, text, locale="C.UTF-8", **settings)


def in_patterns(case, expression):
    return any(re.search(expression, pattern) for pattern in case.patterns)


def has_invalid_text(case):
    return case.is_utf8 and not all(map(is_valid_utf8, case.texts))


def has_wide_text(case):
    return case.is_utf8 and not all(text.isascii() for text in case.texts)


def has_posix_words(case):
    return case.has("-w") and not case.is_perl


@excuse(ON_PURPOSE, "a range beyond ASCII", utf8_example("-E", "[а-я]", "a\nя\n", name="pdgrep"))
def wide_range(trial):
    return not trial.case.is_perl and in_patterns(trial.case, WIDE_RANGE)


@excuse(ON_PURPOSE, "a UTF-8 byte-order mark", example("-E -c", b"^a", UTF8_MARK + b"a\nb\n", name="pdgrep"))
def byte_order_mark(trial):
    return any(text.startswith(UTF8_MARK) for text in trial.case.texts)


@excuse(ON_PURPOSE, "$ or -x before a CR", example("-E", b"a$", b"a\r\nab\r\na\n", name="pdgrep"))
def crlf(trial):
    case = trial.case
    has_line_end = case.has("-x") or (case.dialect != "-F" and in_patterns(case, rb"\$"))
    return has_line_end and any(re.search(rb"\r(?:[\n\0]|\Z)", text) for text in case.texts)


@excuse(QUIRKS, "GNU grep hung, crashed or gave up", None)
def no_answer(trial):
    return not trial.gnu.has_ended or re.search(rb"stack overflow|exceeded PCRE", trial.gnu.messages)


@excuse(QUIRKS, "a backslash that ends the last of several plain strings",
        Case("-G", [], [b"a", b"b\\"], {"f": b"a\n"}, operands=["f"]))
def trailing_backslash(trial):
    case = trial.case
    return case.dialect in ("-G", "-E") and len(case.patterns) > 1 and in_patterns(case, rb"(?<!\\)(\\\\)*\\\Z")


@excuse(QUIRKS, "a later NUL", example("-F", b"a", b"a\n" + b"b\n" * HEAD_SIZE + b"a\0\n"))
def later_nul(trial):
    return not trial.case.has("-z") and any(text.find(b"\0") >= HEAD_SIZE for text in trial.case.texts)


@excuse(QUIRKS, r"-P with \W, \D or \S, in UTF-8", utf8_example("-P", r"\W", "é\na\n-\n"))
def perl_inverted_class(trial):
    return trial.case.is_perl and in_patterns(trial.case, rb"\\[WDS]") and has_wide_text(trial.case)


@excuse(QUIRKS, "context around a line that is hidden for invalid UTF-8",
        utf8_example("-F -A1", "a", "b\nc\na\udcff\nd\n"))
def hidden_context(trial):
    return trial.case.has_context and has_invalid_text(trial.case)


@excuse(QUIRKS, "-P with an assertion beside invalid UTF-8", utf8_example("-P -c", r"\Aa", "\udcffa\na\n"))
def perl_invalid_text(trial):
    case = trial.case
    has_assertion = case.has("-w", "-x") or in_patterns(case, rb"[$^]|\\[bBAzZ]|\(\?<?[=!]")
    return case.is_perl and has_assertion and has_invalid_text(case)


@excuse(QUIRKS, r"-P with -o or colours, where \A matches before a multibyte character",
        utf8_example("-P -o", r"\A|.s", "ſ€s\n"))
def perl_start_before_wide(trial):
    case = trial.case
    return case.is_perl and case.shows_matches and in_patterns(case, rb"\\A") and has_wide_text(case)


@excuse(QUIRKS, "-P where the JIT of PCRE2 is wrong", example("-P", rb"(^ |) \w* ", b"  a\n a \n"))
def perl_jit(trial):
    case = trial.case
    if not case.is_perl or len(case.patterns) != 1:
        return False
    # The verb must come first, so the pattern takes over the work of -w and -x.
    form = rb"(?<!\w)(?:%s)(?!\w)" if case.has("-w") else b"%s"
    if case.has("-x"):
        form = b"^(?:%s)$"
    flags = [flag for flag in case.flags if flag not in ("-w", "-x")]
    return trial.ask_gnu(case.asking(flags, [b"(*NO_JIT)" + form % case.patterns[0]])) != trial.gnu


@excuse(QUIRKS, "-E with -w or -x, and a ) that closes nothing", example("-E -x", b"a)b", b"a)b\nab)\n"))
def stray_close(trial):
    return trial.case.has("-w", "-x") and trial.matcher.any_parser("has_stray_close")


@excuse(QUIRKS, "-w with -x, and -o or colours", example("-E -w -x -o", b"a+", b"a\nb\n"))
def words_and_lines(trial):
    return has_posix_words(trial.case) and trial.case.has("-x") and trial.case.shows_matches


@excuse(QUIRKS, "a part of a UTF-8 character in the pattern", utf8_example("-E -c", "\\b\udcc3", "é\n\udcc3\n"))
def part_of_character(trial):
    case = trial.case
    needs_glibc = case.has("-i", "-w") or case.shows_matches or in_patterns(case, rb"\[|\\[bB<>wWsS1-9]")
    return case.is_utf8 and not all(map(is_valid_utf8, case.patterns)) and needs_glibc


@excuse(QUIRKS, "-w with a pattern that matches the empty string", utf8_example("-E -w", "-?", "a -b\n-\n"))
def empty_word(trial):
    return has_posix_words(trial.case) and trial.matcher.can_match_empty()


@excuse(QUIRKS, r"-w with \< before a multibyte character", utf8_example("-E -w", r"-\<é?", "-éa\n"))
def word_start_before_wide(trial):
    return has_posix_words(trial.case) and "<" in trial.matcher.anchors and has_wide_text(trial.case)


@excuse(QUIRKS, "-Fwo where a match directly follows a word that matched", example("-F -w -o", b"-a", b"-a-a\n"))
def adjacent_words(trial):
    case = trial.case
    return case.dialect == "-F" and case.has("-w") and case.shows_matches and in_patterns(case, rb"^\W")


@excuse(QUIRKS, "-w with -o or colours", example("-E -w -o", b"a( b)?", b"a a bc\n"))
def shorter_words(trial):
    return has_posix_words(trial.case) and trial.case.dialect != "-F" and trial.case.shows_matches


@excuse(QUIRKS, "-oi with a stray backslash before a letter", example("-E -o -i", rb"\a", b"a\n"))
def stray_backslash(trial):
    case = trial.case
    return case.dialect in ("-G", "-E") and case.has("-i") and case.shows_matches and in_patterns(case, rb"\\a")


@excuse(QUIRKS, "-zo with ^", example("-E -z -o", b"^a", b"a\na\0"))
def anchor_at_newline(trial):
    case = trial.case
    has_newline = case.has("-z") and any(b"\n" in text for text in case.texts)
    return has_newline and not case.is_perl and case.shows_matches and "^" in trial.matcher.anchors


@excuse(QUIRKS, "an anchor inside a repeated group", example("-E -o", b"(^a){2}|a", b"aa\n"))
def repeated_anchor(trial):
    repeats = [node for node in syntax.nodes(trial.matcher.bare_tree) if node[0] == "repeat" and node[1][0] != "anchor"]
    return not trial.case.is_perl and any(node[0] == "anchor" for tree in repeats for node in syntax.nodes(tree))


@excuse(QUIRKS, "a repeat operator with nothing to repeat", utf8_example("-E", r"^*\w", "-a\nb\n"))
def bare_repeat(trial):
    return trial.matcher.any_parser("has_bare_repeat")
