"""Reads patterns into trees, for the model.

It is given only patterns that GNU grep accepts, so it looks for no errors. A tree is a tuple:

    ("set", test)                       one character for which test(character) holds
    ("byte", value)                     a byte that is no character in UTF-8
    ("anchor", name)                    as it is spelled in a pattern: "^", "b", "<", "z", ...
    ("sequence", trees), ("either", trees)
    ("repeat", tree, least, most, is_greedy)
    ("group", tree, number), ("reference", number, ignores_case)
    ("atomic", tree), ("ahead", tree, is_wanted), ("behind", tree, is_wanted), ("keep",)

Text is a str. In UTF-8, an invalid byte is a lone surrogate; in the C locale, each byte is its Latin-1 character.
"""
import math
import re
import string
import unicodedata

EMPTY = ("sequence", [])
CLASSES = {
    "alpha": str.isalpha,
    "digit": lambda c: c in string.digits,
    "upper": str.isupper,
    "lower": str.islower,
    "space": lambda c: c in string.whitespace,
    "punct": lambda c: not c.isalnum() and c > " " and c != "\x7f",
    "word": lambda c: c.isalnum() or c == "_",
}
CLASS_ESCAPES = {"w": "word", "s": "space", "d": "digit"}
OPERATOR_COUNTS = {"*": (0, math.inf), "+": (1, math.inf), "?": (0, 1)}


class Unsupported(Exception):
    """The pattern has something that the model does not know."""


def is_invalid(character):
    return "\udc80" <= character <= "\udcff"


def decode(text, is_utf8):
    return text.decode(errors="surrogateescape") if is_utf8 else text.decode("latin-1")


def counts_of(interval):
    least, comma, most = interval.partition(",")
    if not comma:
        return int(least), int(least)
    return int(least or 0), int(most) if most else math.inf


class Parser:
    """What the dialects share. By itself, it reads a fixed string."""

    def __init__(self, pattern, case):
        self.text = decode(pattern, case.is_utf8)
        self.at = 0
        self.is_utf8 = case.is_utf8
        self.has_wide_classes = case.is_utf8 and not case.is_perl
        self.ignores_case = case.has("-i")
        self.groups = 0

    def sees(self, expression):
        return re.compile(expression, re.DOTALL).match(self.text, self.at)

    def take(self, expression):
        found = self.sees(expression)
        if found:
            self.at = found.end()
        return found

    def next(self):
        if self.at == len(self.text):
            raise Unsupported("an early end")
        self.at += 1
        return self.text[self.at - 1]

    def named_class(self, name):
        if name not in CLASSES:
            raise Unsupported(name)
        test = CLASSES["alpha" if self.ignores_case and name in ("upper", "lower") else name]
        return test if self.has_wide_classes else lambda c: c.isascii() and test(c)

    def escaped_class(self, letter):
        test = self.named_class(CLASS_ESCAPES[letter.lower()])
        return test if letter.islower() else lambda c: not test(c)

    def range(self, first, last):
        if not self.ignores_case:
            return lambda c: first <= c <= last
        members = {fold(chr(code), self.is_utf8) for code in range(ord(first), ord(last) + 1)}
        return lambda c: fold(c, self.is_utf8) in members

    def literal(self, character):
        if is_invalid(character):
            return ("byte", ord(character) & 0xFF)
        return ("set", self.range(character, character))

    def bracket_class(self):
        found = self.take(r"\[:(\w+):\]")
        return found and self.named_class(found[1])

    def bracket_character(self):
        found = self.take(r"\[([.=])(.)\1\]")
        return found[2] if found else self.next()

    def bracket(self):
        is_inverted = bool(self.take(r"\^"))
        tests = []
        while not tests or not self.take(r"\]"):
            test = self.bracket_class()
            if not test:
                first = self.bracket_character()
                test = self.range(first, self.bracket_character() if self.take(r"-(?!\])") else first)
            tests.append(test)
        return ("set", lambda c: any(test(c) for test in tests) != is_inverted)

    def parse(self):
        return ("sequence", [self.literal(character) for character in self.text])


def fold(text, is_utf8):
    return text.upper() if is_utf8 else text.encode("latin-1").upper().decode("latin-1")


class PosixParser(Parser):
    """Basic and extended patterns.

    GNU grep selects lines with one parser and finds the matches in them with another, glibc's. They differ on a
    repeat operator at the start of a branch or after an anchor. To the first it repeats nothing, or the anchor. To
    glibc's it is a character in a basic pattern, and is skipped in an extended one.
    """

    def __init__(self, pattern, case, as_glibc):
        super().__init__(pattern, case)
        self.is_basic = case.dialect == "-G"
        self.escape = r"\\" if self.is_basic else ""
        self.as_glibc = as_glibc
        self.depth = 0
        self.has_bare_repeat = False
        self.has_stray_close = False

    def ends_branch(self):
        return self.sees(rf"\Z|{self.escape}\|") or (self.depth > 0 and self.sees(rf"{self.escape}\)"))

    def repeat_operator(self):
        found = self.take(rf"\*|{self.escape}[+?]")
        if found:
            return OPERATOR_COUNTS[found[0][-1]]
        found = self.take(rf"{self.escape}\{{(\d+|\d*,\d*){self.escape}\}}")
        return found and counts_of(found[1])

    def anchor(self, is_first):
        start = self.at
        found = self.take(r"\\[<>bB`']|[$^]")
        if not found:
            return None
        name = found[0][-1]
        if self.is_basic and ((name == "^" and not is_first) or (name == "$" and not self.ends_branch())):
            self.at = start
            return None
        return ("anchor", {"`": "A", "'": "z"}.get(name, name))

    def group(self):
        self.groups += 1
        number = self.groups
        self.depth += 1
        body = self.parse()
        self.depth -= 1
        if not self.take(rf"{self.escape}\)"):
            raise Unsupported("a group that is not closed")
        return ("group", body, number)

    def atom(self):
        if self.take(rf"{self.escape}\("):
            return self.group()
        character = self.next()
        if character == ".":
            return ("set", lambda c: True)
        if character == "[":
            return self.bracket()
        self.has_stray_close |= character == ")" and not self.is_basic
        if character != "\\":
            return self.literal(character)
        character = self.next()
        if character in "wWsS":
            return ("set", self.escaped_class(character))
        if character in "123456789":
            return ("reference", int(character), self.ignores_case)
        return self.literal(character)

    def repeat(self, pieces):
        """Applies a repeat operator to the last piece. Returns whether there was one."""
        start = self.at
        is_bare = not pieces or pieces[-1][0] == "anchor"
        self.has_bare_repeat |= is_bare and bool(self.sees(rf"\*|{self.escape}[+?{{]"))
        if is_bare and self.as_glibc:
            return not self.is_basic and bool(self.take(r"[*+?{]"))
        if self.is_basic and all(piece[0] == "anchor" for piece in pieces):
            return False
        counts = self.repeat_operator()
        if not counts or counts[0] > counts[1]:
            self.at = start
            return False
        pieces.append(("repeat", pieces.pop() if pieces else EMPTY, *counts, True))
        return True

    def branch(self):
        pieces = []
        while not self.ends_branch():
            if not self.repeat(pieces):
                pieces.append(self.anchor(is_first=not pieces) or self.atom())
        return ("sequence", pieces)

    def parse(self):
        branches = [self.branch()]
        while self.take(rf"{self.escape}\|"):
            branches.append(self.branch())
        return ("either", branches)


class PerlParser(Parser):
    SETS = {
        "h": lambda c: c in " \t\xa0",
        "N": lambda c: c != "\n",
        "pL": lambda c: unicodedata.category(c).startswith("L"),
        "p{Lu}": lambda c: unicodedata.category(c) == "Lu",
    }

    def bracket_class(self):
        found = self.take(r"\\([wsdWSD])")
        return self.escaped_class(found[1]) if found else super().bracket_class()

    def bracket_character(self):
        return self.escaped_character() if self.take(r"\\") else self.next()

    def escaped_character(self):
        found = self.take(r"x([0-9a-f]{2})|([0-7]{2,3}|[1-7])")
        if found:
            return chr(int(found[1], 16) if found[1] else int(found[2], 8))
        character = self.next()
        controls = {"a": "\a", "b": "\b", "r": "\r"}
        if character.isalnum() and character not in controls:
            raise Unsupported("\\" + character)
        return controls.get(character, character)

    def escaped(self):
        if self.sees("[wsdWSD]"):
            return ("set", self.escaped_class(self.next()))
        if self.sees("[bBAzZ]"):
            return ("anchor", self.next())
        if self.sees(r"[1-9](?!\d)"):
            return ("reference", int(self.next()), self.ignores_case)
        if self.take("K"):
            return ("keep",)
        if self.take("R"):
            crlf = ("sequence", [self.literal("\r"), self.literal("\n")])
            return ("atomic", ("either", [crlf, ("set", lambda c: c in "\n\v\f\r\x85")]))
        found = self.take(r"[hN]|pL|p\{Lu\}")
        return ("set", self.SETS[found[0]]) if found else self.literal(self.escaped_character())

    def group(self):
        kind = self.take(r"\?(?:i?:|<?[=!]|>)|")[0]
        if self.sees("[?*]"):
            raise Unsupported("this kind of group")
        self.groups += not kind
        number = self.groups
        ignored_case = self.ignores_case
        self.ignores_case |= kind == "?i:"
        body = self.parse()
        self.ignores_case = ignored_case
        self.take(r"\)")
        if kind.endswith(("=", "!")):
            return ("behind" if "<" in kind else "ahead", body, kind.endswith("="))
        return {"": ("group", body, number), "?>": ("atomic", body)}.get(kind, body)

    def atom(self):
        character = self.next()
        if character in "^$":
            return ("anchor", character)
        if character == ".":
            return ("set", self.SETS["N"])
        readers = {"(": self.group, "[": self.bracket, "\\": self.escaped}
        return readers[character]() if character in readers else self.literal(character)

    def repeated(self, tree):
        found = self.take(r"(?:([*+?])|\{(\d+(?:,\d*)?)\})([?+]?)")
        if not found:
            return tree
        counts = OPERATOR_COUNTS[found[1]] if found[1] else counts_of(found[2])
        tree = ("repeat", tree, *counts, found[3] != "?")
        return ("atomic", tree) if found[3] == "+" else tree

    def branch(self):
        pieces = []
        while not self.sees(r"\Z|[|)]"):
            if found := self.take(r"\(\?(-?)i\)"):
                self.ignores_case = not found[1]
            elif found := self.take(r"\\Q(.+?)\\E"):
                pieces += map(self.literal, found[1])
                pieces.append(self.repeated(pieces.pop()))
            else:
                pieces.append(self.repeated(self.atom()))
        return ("sequence", pieces)

    def parse(self):
        branches = [self.branch()]
        while self.take(r"\|"):
            branches.append(self.branch())
        return ("either", branches)


def parser_for(pattern, case, as_glibc=False):
    if case.dialect == "-F":
        return Parser(pattern, case)
    return PerlParser(pattern, case) if case.is_perl else PosixParser(pattern, case, as_glibc)


def nodes(tree):
    """The tree and all trees within it."""
    yield tree
    if tree[0] in ("sequence", "either"):
        for child in tree[1]:
            yield from nodes(child)
    elif tree[0] in ("repeat", "group", "atomic", "ahead", "behind"):
        yield from nodes(tree[1])
