"""Makes the case that belongs to a seed."""
import random

from . import texts
from .case import PATTERN_FILE, UTF8_MARK, WIDE_RANGE, Case, is_valid_utf8
from .patterns import Patterns

ASCII = [b"a", b"a", b"a", b"b", b"b", b"c", b"A", b"B", b"s", b"1", b"_", b" ", b" ", b"-", b"."]
WIDE = [letter.encode() for letter in "éÉяЯſ€😀\ufffd"]
PARTS = [b"\xc3", b"\xa9"]
FLAGS = """-i -i -v -v -w -w -x -c -c -l -L -o -o -o -n -n -b -H -h -q -s -a -a -I -z -Z -T -m1 -m2 -m0 -A1
           -B1 -C1 -A0 -B3 -2 --color=always --color=always --no-group-separator --group-separator=%
           --label=L --line-buffered --binary-files=without-match""".split()
LARGE_FLAGS = "-i -i -v -w -w -x -c -c -c -l -o -o -n -n -b -z -m50 -A1 -B2 -C1 --color=always".split()
COLORS = ["", "", "sl=1:cx=2", "mt=4:ne", "ms=:mc=5:rv:sl=7", "fn=:ln=3:se=", "sl=1:x=y:cx=2"]
OPERANDS = [[], ["-"], ["f"], ["f"], ["f"], ["f"], ["f", "g"], ["f", "-", "g"]]
TREE = ["d/f", "d/g.c", "d/.h", "d/sub/f.c", "d/sub/deep/g", "d/other/h.c"]
TREE_FLAGS = ["--include=*.c", "--exclude=g*", "--exclude-dir=sub"]
KIB = 1024


class Dice(random.Random):
    def chance(self, probability):
        return self.random() < probability


class Generator:
    def __init__(self, seed, build):
        self.dice = dice = Dice(seed)
        self.build = build
        dialect = dice.choice(["-G", "-G", "-E", "-E", "-E", "-F", "-P", "-P"])
        if dialect == "-P" and not build.has_pcre2:
            dialect = "-E"
        self.case = case = Case(dialect, [], [], {}, locale=dice.choice(["C", "C.UTF-8"]), colors=dice.choice(COLORS))
        case.name, mode_flags = dice.choices([("grep", []), ("pdgrep", []), ("pdgrep", ["-U"])], [5, 4, 1])[0]
        self.is_large = dice.chance(0.04)
        count = dice.choice([0, 1, 1, 2, 2, 3, 4])
        case.flags = mode_flags + dice.sample(LARGE_FLAGS if self.is_large else FLAGS, count)
        # The other modes get such text too, since they must not treat it specially.
        oddness = 1 if case.is_default_mode else 0.2
        self.has_crs = dice.chance(0.3 * oddness)
        self.has_mark = dice.chance(0.1 * oddness)
        self.is_encoded = case.is_default_mode and not self.has_mark and not case.has("-T") and dice.chance(0.12)
        self.is_wide = dice.chance(0.4)
        self.letters = ASCII + (WIDE if self.is_wide else [])
        if dice.chance(0.05) and not (case.is_perl or self.is_encoded or self.is_large):
            self.letters += PARTS * 2
        if self.has_crs and dice.chance(0.3):
            self.letters += [b"\r"]
        has_ranges = case.is_default_mode and self.is_wide and not case.has("-i") and dice.chance(0.2)
        self.patterns = Patterns(dice, dialect, self.letters, [WIDE_RANGE] if has_ranges and case.is_utf8 else [])
        self.patterns.allows_references = not has_ranges
        # The model reads only well-formed patterns in full, and it alone knows the answer for these cases.
        self.allows_soup = not (case.is_default_mode and (self.has_crs or self.has_mark or has_ranges))
        # glibc misses some references to a repeated group, as in (a){0,3}\1+. Only GNU grep can judge those.
        self.patterns.refers_to_repeated_groups = self.allows_soup

    def pattern_count(self):
        if self.case.is_perl:
            return 2 if self.case.name == "grep" and self.dice.chance(0.01) else 1
        if self.case.dialect == "-F" and self.dice.chance(0.1):
            return 40
        return self.dice.choice([1, 1, 1, 1, 1, 1, 2, 2, 3])

    def pattern(self):
        if self.allows_soup and self.dice.chance(0.15):
            return self.patterns.soup()
        pattern = self.patterns.well_formed()
        if self.has_crs and self.dice.chance(0.4):
            pattern += b"$"
        if self.has_mark and self.dice.chance(0.4):
            pattern = b"^" + pattern
        return pattern

    def choose_operands(self):
        """Returns the paths that need a text."""
        case, dice = self.case, self.dice
        if not self.is_large and dice.chance(0.06):
            case.flags += [dice.choice(["-r", "-r", "-R"]), *dice.sample(TREE_FLAGS, dice.choice([0, 0, 1]))]
            case.operands = dice.choice([["d"], ["d"], ["d/"], ["d", "f"], []])
            return ["f", *dice.sample(TREE, dice.randint(1, 4))]
        case.operands = list(dice.choice(OPERANDS[:-1] if self.is_large else OPERANDS))
        paths = list(case.operands) or ["-"]
        if case.operands and dice.chance(0.02):
            case.operands.insert(dice.randint(0, len(paths)), "missing")
        return paths

    def lines(self, count):
        letters = texts.alphabet(self.dice, self.letters, not self.is_encoded, not self.is_large)
        return texts.short_lines(self.dice, letters, count)

    def small_text(self):
        lines = self.lines(self.dice.choice([0, 1, 5, 12, 12, 20, 30]))
        if lines and self.dice.chance(0.1):
            lines = self.dice.choices(lines, k=400)
        if self.has_crs:
            lines = texts.with_crs(self.dice, lines)
        return texts.join(self.dice, lines, self.case.terminator)

    def large_size(self):
        # A DFA is built from 16 KiB on, and threads start by themselves at 2 MiB.
        return self.dice.choices([20 * KIB, 70 * KIB, 300 * KIB, 2200 * KIB], [40, 40, 19, 1])[0]

    def fill_small(self, paths):
        self.case.patterns = [self.pattern() for _ in range(self.pattern_count())]
        self.case.files = {path: self.small_text() for path in paths}

    def fill_large_with_lines(self, paths):
        case, dice = self.case, self.dice
        self.patterns.allows_references = False
        case.patterns = [self.patterns.well_formed(depth=1) for _ in range(self.pattern_count())]
        for path in paths:
            lines = texts.with_crs(dice, self.lines(40)) if self.has_crs else self.lines(40)
            text = texts.repeated_lines(dice, min(self.large_size(), 100 * KIB), lines, case.terminator)
            if len(text) > 40 * KIB and not self.is_encoded and dice.chance(0.1):
                text += b"a\0b" + case.terminator + texts.join(dice, lines, case.terminator)
            case.files[path] = text

    def fill_large_with_words(self, paths):
        case, dice = self.case, self.dice
        is_list = not case.is_perl and dice.chance(0.4)
        words = texts.words(dice, dice.choice([5, 12, 40, 150, 1000]) if is_list else 4, self.is_wide)
        case.patterns = words if is_list else [self.patterns.with_words(words) for _ in range(self.pattern_count())]
        for path in paths:
            if self.has_crs or self.has_mark:
                # Few lines differ, so that the model is quick.
                lines = [dice.choice([b"", line]) + dice.choice(words) for line in self.lines(15)] + self.lines(10)
                lines = texts.with_crs(dice, lines) if self.has_crs else lines
                case.files[path] = texts.repeated_lines(dice, 70 * KIB, lines, case.terminator)
            else:
                case.files[path] = texts.prose(dice, self.large_size(), words, case.terminator, self.is_wide)

    def add_marks(self):
        case = self.case
        for path, text in case.files.items():
            if self.has_mark:
                case.files[path] = UTF8_MARK + text
            # A NUL after UTF-16's mark would make it UTF-32's.
            elif self.is_encoded and not text.startswith(b"\0") and self.dice.chance(0.8):
                case.encoded[path] = texts.in_wide_encoding(self.dice, text)
            # An accidental mark would be followed.
            elif text.startswith(b"\0\0"):
                case.files[path] = b"a" + text

    def move_patterns_to_file(self):
        case, dice = self.case, self.dice
        if dice.chance(0.02):
            case.patterns = []
        text = b"".join(pattern + b"\n" for pattern in case.patterns)
        case.files[PATTERN_FILE] = text[:-1] if all(case.patterns) and dice.chance(0.2) else text
        if case.is_default_mode and dice.chance(0.6):
            case.encoded[PATTERN_FILE] = texts.pattern_file_with_marks(dice, case.patterns, is_valid_utf8(text))

    def may_use_pattern_file(self):
        is_searched = self.case.has("-r", "-R") and not self.case.operands
        loses_crs = self.case.is_default_mode and any(b"\r" in pattern for pattern in self.case.patterns)
        return not is_searched and not loses_crs

    def tuning(self):
        dice = self.dice
        threads = dice.randint(1, 4)
        weights = ",".join(dice.choices(["1", "2", "0.3", "9"], k=threads))
        # One roll for any number of kernels, so that the rest of the case is the same on every machine.
        kernel = self.build.kernels[int(dice.random() * len(self.build.kernels))]
        sizes = [509, 4096, 5000, 20000, 65536] if self.is_large else [1, 3, 7, 64, 1500, 5000]
        if not self.is_large and sum(map(len, self.case.texts)) > KIB:
            sizes = sizes[2:]
        options = [dice.choice([f"-j{threads}", f"-j{threads}", f"--weights={weights}"]),
                   dice.choice([f"--kernel={kernel}", f"--kernel={kernel}", "--simd=none", "--simd=avx2"]),
                   f"--chunk-size={dice.choice(sizes)}",
                   dice.choice(["--mmap", "--mmap", "--no-mmap"]),
                   f"--lookahead={dice.randint(0, 3)}"]
        share = dice.choice([0, 0.4, 0.4, 0.7])
        return [option for option in options if dice.chance(share)]

    def generate(self):
        case, dice = self.case, self.dice
        paths = self.choose_operands()
        if not self.is_large:
            self.fill_small(paths)
        elif dice.chance(0.3):
            self.fill_large_with_lines(paths)
        else:
            self.fill_large_with_words(paths)
        self.add_marks()
        if self.may_use_pattern_file() and dice.chance(0.8 if len(case.patterns) > 3 else 0.15):
            self.move_patterns_to_file()
        case.tuning = self.tuning()
        case.checks_union = len(case.patterns) > 1 and not case.is_perl and dice.chance(0.12)
        return case


def generate(seed, build):
    return Generator(seed, build).generate()
