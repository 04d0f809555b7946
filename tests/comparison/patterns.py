"""Random patterns."""
import re

CLASSES = [b"[:alpha:]", b"[:digit:]", b"[:upper:]", b"[:lower:]", b"[:space:]", b"[:punct:]"]
SOUP = rb"""a b ab . * + ? | ( ) { } [ ] ^ $ \ - , 1 2 : \( \) \{ \} \| \+ \? \1 \w \b \< \> [^ [: :]
            {1} {,2} {2,1} \{1\} \{1,\} [a-c] [[:alpha:]] [[.a.]] [[=a=]] [.""".split()
PERL_ATOMS = rb"\d \D \h \x61 \141 \Qa.\E \p{Lu} \pL [\w-] [^\d\s] \N \R \r".split()
PERL_OPENERS = b"( ( ( (?: (?: (?i: (?= (?! (?>".split()
PERL_ASSERTIONS = rb"(?i) (?-i) \K \A \z \Z (?<=a) (?<!\w) (?<!^) (?!$)".split()
POSIX_ASSERTIONS = rb"\< \> \` \'".split()
# Shapes that have a factor for a filter to look for. Each @ is a word.
TEMPLATES = rb"""@ @ @ @|@ @|@|@|@ ^@ @$ @.*@ @.{0,9}@ @[a-z]*@ @[0-9]+ [a-z]+@ (@|@)\s\w (@)+ @.?$ \b@\b
                 [0-9]{3} [0-9a-f]{4}- [A-Z][a-z]{4}\s (a|b).{6}c a[^b]*bc ^[^-]*(-[^-]*-[^-]*)*$""".split()


class Patterns:
    """Makes patterns of one dialect, whose literals are drawn from `letters`."""

    def __init__(self, dice, dialect, letters, ranges=()):
        self.dice = dice
        self.dialect = dialect
        self.letters = letters
        self.bracket_items = [b"a-c", b"A-Z", b"0-9", *ranges, *CLASSES, *(c for c in letters if c not in b"-.")]
        self.allows_references = True
        self.refers_to_repeated_groups = True
        self.is_for_glibc = False
        self.opened_groups = 0
        self.closed_groups = []

    def operator(self, text):
        return re.sub(rb"[(){}|+?]", rb"\\\g<0>", text) if self.dialect == "-G" else text

    def bracket(self):
        inside = b"".join(self.dice.choices(self.bracket_items, k=self.dice.randint(1, 3)))
        return b"[" + self.dice.choice([b"", b"", b"^"]) + inside + b"]"

    def group(self, depth):
        opener = self.dice.choice(PERL_OPENERS) if self.dialect == "-P" else b"("
        self.opened_groups += opener == b"("
        number = self.opened_groups
        body = self.alternatives(depth - 1, is_solid=self.is_for_glibc)
        if opener == b"(" and number <= 9:
            self.closed_groups.append(number)
        return self.operator(opener) + body + self.operator(b")")

    def atom(self, depth):
        if self.is_for_glibc and self.closed_groups and self.dice.chance(0.3):
            return b"\\%d" % self.dice.choice(self.closed_groups)
        if self.is_for_glibc and depth > 0 and self.dice.chance(0.3):
            return self.group(depth)
        roll = self.dice.random()
        if roll < 0.5:
            return self.dice.choice(self.letters)
        if roll < 0.62:
            return self.bracket()
        if roll < 0.7:
            return self.dice.choice([rb"\w", rb"\W", rb"\s", rb"\S", rb"\.", b"."])
        if roll < 0.76 and self.closed_groups and self.allows_references and self.dialect == "-P":
            return b"\\%d" % self.dice.choice(self.closed_groups)
        if roll < 0.8 and self.dialect == "-P":
            return self.dice.choice(PERL_ATOMS)
        return self.group(depth) if depth > 0 else b"."

    def piece(self, depth, allows_anchor):
        is_perl = self.dialect == "-P"
        if allows_anchor and self.dice.chance(0.13):
            special = self.dice.choice(PERL_ASSERTIONS if is_perl else POSIX_ASSERTIONS)
            return self.dice.choice([b"^", b"^", b"$", b"$", rb"\b", rb"\B", special, special, special])
        closed_before = list(self.closed_groups)
        atom = self.atom(depth)
        if not self.dice.chance(0.3):
            return atom
        if self.is_for_glibc and not self.refers_to_repeated_groups:
            self.closed_groups = closed_before
        repeats = [b"*", b"*", b"+", b"?", b"{2}", b"{1,2}", b"{0,3}", b"{2,}"]
        repeats += [b"*?", b"+?", b"++"] if is_perl else []
        return atom + self.operator(self.dice.choice(repeats))

    def branch(self, depth, is_solid):
        """A solid branch has no anchor, and cannot match the empty string."""
        count = self.dice.choice([0, *[1, 1, 2, 2, 3, 4] * 4])
        pieces = [self.dice.choice([b"a", b".", rb"\w", self.bracket()])] if is_solid else []
        pieces += [self.piece(depth, allows_anchor=not is_solid) for _ in range(count - len(pieces))]
        return b"".join(pieces)

    def alternatives(self, depth, is_solid=False):
        branches = []
        closed_before, closed_in_any = self.closed_groups, []
        for _ in range(self.dice.choice([1, 1, 1, 2, 3])):
            # GNU grep refuses a reference to a group in another branch.
            self.closed_groups = list(closed_before)
            branches.append(self.branch(depth, is_solid))
            closed_in_any += self.closed_groups
        self.closed_groups = sorted(set(closed_in_any))
        return self.operator(b"|").join(branches)

    def well_formed(self, depth=2):
        if self.dialect == "-F":
            return b"".join(self.dice.choices(self.letters, k=self.dice.choice([0, *[1, 2, 3] * 6])))
        self.opened_groups = 0
        self.closed_groups = []
        # Both programs leave back-references to glibc, which can loop for ever if a group may be empty.
        self.is_for_glibc = self.dialect != "-P" and self.allows_references and self.dice.chance(0.15)
        return self.alternatives(depth)

    def soup(self):
        """Operators in any order, which is often no valid pattern."""
        return b"".join(self.dice.choices(SOUP, k=self.dice.randint(1, 5)))

    def with_words(self, words):
        template = b"@" if self.dialect == "-F" else self.operator(self.dice.choice(TEMPLATES))
        return re.sub(b"@", lambda _: self.dice.choice(words), template)
