"""Matches patterns by their definition, for the model.

A *state* is an offset in the line and the groups that were captured on the way there. Each kind of tree takes a
list of states to the list of those that can follow, in the order in which Perl would try them. So Perl's match is
the first state that comes out, and POSIX's is the one that is furthest on.
"""
import functools
import math

from . import syntax
from .case import UTF8_MARK

# Groups go by their numbers. Place 0 holds the offset at which \K was passed.
NO_GROUPS = (None,) * 10
WORD_ANCHORS = ("b", "B", "<", ">")


def unique(states):
    return list(dict.fromkeys(states))


def with_group(groups, number, value):
    return groups[:number] + (value,) + groups[number + 1:]


class Line:
    """Matches trees on one line."""

    def __init__(self, text, matcher):
        self.text = text
        self.case = matcher.case
        self.matcher = matcher
        self.knows_crlf = matcher.knows_crlf
        self.after = {}  # by offset: the character that starts there, and its end
        self.before = {}  # by offset: the character that ends there
        offset = 0
        for character in syntax.decode(text, self.case.is_utf8):
            is_byte = character < "\x80" or not self.case.is_utf8 or syntax.is_invalid(character)
            end = offset + (1 if is_byte else len(character.encode()))
            if not syntax.is_invalid(character):
                self.after[offset] = (character, end)
            self.before[end] = character
            offset = end
        self.starts = range(len(text) + 1) if matcher.names_bytes else [0, *self.before]

    def follow(self, tree, states):
        return getattr(self, tree[0])(states, *tree[1:]) if states else []

    def set(self, states, test):
        after = self.after
        return [(after[at][1], groups) for at, groups in states if at in after and test(after[at][0])]

    def byte(self, states, value):
        return [(at + 1, groups) for at, groups in states if self.text[at:at + 1] == bytes([value])]

    def whole_characters(self, states, tree):
        """A match that neither starts nor ends inside a character."""
        def outside(states):
            return [state for state in states if state[0] == 0 or state[0] in self.before]

        return outside(self.follow(tree, outside(states)))

    def by_glibc(self, states, tree):
        """A match may have a $ before the CR of a CRLF, or take that CR, but not both."""
        before_cr = [state for state in self.follow(tree, states) if state[0] < len(self.text)]
        self.knows_crlf = False
        ends = self.follow(tree, states)
        self.knows_crlf = self.matcher.knows_crlf
        return unique(before_cr + ends)

    def is_word(self, character, for_anchor):
        if character and syntax.is_invalid(character):
            # glibc's anchors take an invalid byte for the Latin-1 character of that value. -w does not.
            return for_anchor and not self.case.is_perl and chr(ord(character) & 0xFF).isalpha()
        return bool(character) and self.matcher.is_word(character)

    def holds(self, name, at):
        if name in ("^", "A"):
            return at == 0
        if name in ("$", "z", "Z"):
            endings = {"$": b"\r" if self.knows_crlf else b"", "z": b"", "Z": b"\n"}
            return self.text[at:at + 2] in (b"", endings[name])
        following = self.after[at][0] if at in self.after else self.before.get(at + 1)
        before = self.is_word(self.before.get(at), name in WORD_ANCHORS)
        after = self.is_word(following, name in WORD_ANCHORS)
        return {"b": before != after, "B": before == after, "<": after and not before, ">": before and not after,
                "no word before": not before, "no word after": not after}[name]

    def anchor(self, states, name):
        return [state for state in states if self.holds(name, state[0])]

    def sequence(self, states, trees):
        for tree in trees:
            states = self.follow(tree, states)
            if not states:
                break
        return states

    def either(self, states, trees):
        if len(trees) == 1 or not self.case.is_perl:
            return unique(end for tree in trees for end in self.follow(tree, states))
        return unique(end for state in states for tree in trees for end in self.follow(tree, [state]))

    def repeat(self, states, tree, least, most, is_greedy):
        """A search in depth. On the stack is a state with its count of rounds, or with None if it leaves the loop."""
        ends = []
        seen = set()
        stack = [(state, 0) for state in reversed(states)]
        while stack:
            state, count = step = stack.pop()
            if step in seen:
                continue
            seen.add(step)
            if count is None:
                ends.append(state)
                continue
            steps = []
            for end in self.follow(tree, [state]) if count < most else []:
                if most < math.inf or count + 1 < least:
                    steps.append((end, count + 1))
                else:
                    # An empty round ends a loop that has no bound.
                    steps.append((end, None if end[0] == state[0] else least))
            if count >= least:
                steps.insert(len(steps) if is_greedy else 0, (state, None))
            stack += reversed(steps)
        return ends

    def group(self, states, tree, number):
        if number not in self.matcher.referenced:
            return self.follow(tree, states)
        return unique((end, with_group(groups, number, self.text[state[0]:end]))
                      for state in states for end, groups in self.follow(tree, [state]))

    def reference(self, states, number, ignores_case):
        def spelling(text):
            text = syntax.decode(text, self.case.is_utf8)
            return syntax.fold(text, self.case.is_utf8) if ignores_case else text

        return unique((end, groups) for at, groups in states if groups[number] is not None
                      for end in self.starts if end >= at and spelling(self.text[at:end]) == spelling(groups[number]))

    def atomic(self, states, tree):
        return unique(end for state in states for end in self.follow(tree, [state])[:1])

    def ahead(self, states, tree, is_wanted):
        if is_wanted:
            return unique((state[0], groups) for state in states for _, groups in self.follow(tree, [state])[:1])
        return [state for state in states if not self.follow(tree, [state])]

    def behind(self, states, tree, is_wanted):
        ends = {end for end, _ in self.follow(tree, [(start, NO_GROUPS) for start in self.starts])}
        return [state for state in states if (state[0] in ends) == is_wanted]

    def keep(self, states):
        return unique((at, with_group(groups, 0, at)) for at, groups in states)

    def matches(self, tree):
        return bool(self.follow(tree, [(start, NO_GROUPS) for start in self.starts]))

    def spans(self, tree):
        """The matches that -o prints: they are not empty, and do not overlap."""
        spans = []
        resume = 0
        for start in self.starts:
            ends = self.follow(tree, [(start, NO_GROUPS)]) if start >= resume else []
            if ends:
                end, groups = ends[0] if self.case.is_perl else max(ends, key=lambda state: state[0])
                start = start if groups[0] is None else groups[0]
                spans += [(start, end)] if start < end else []
                resume = max(end, start + 1)
        return spans


class Matcher:
    """The patterns of a case, with its -i, -w and -x."""

    def __init__(self, case):
        self.case = case
        self.knows_crlf = case.is_default_mode and not case.has("-z")
        self.parsers = [syntax.parser_for(pattern, case) for pattern in case.patterns]
        self.bare_tree = ("either", [parser.parse() for parser in self.parsers])
        self.tree = self.span_tree = self.confine(self.bare_tree[1])
        if self.any_parser("has_bare_repeat"):
            trees = [syntax.parser_for(pattern, case, as_glibc=True).parse() for pattern in case.patterns]
            self.span_tree = self.confine(trees)
        nodes = list(syntax.nodes(self.bare_tree))
        self.referenced = {node[1] for node in nodes if node[0] == "reference"}
        self.anchors = {node[1] for node in nodes if node[0] == "anchor"}
        self.names_bytes = any(node[0] == "byte" for node in nodes)
        self.is_word = syntax.Parser(b"", case).named_class("word")
        self.line = functools.cache(lambda text: Line(text, self))
        self.matches = functools.cache(self.matches)
        self.spans = functools.cache(self.spans)

    def any_parser(self, attribute):
        return any(getattr(parser, attribute, False) for parser in self.parsers)

    def can_match_empty(self):
        lines = map(self.line, [b"", b"-", b"a", b"aa"])
        states = ((line, (start, NO_GROUPS)) for line in lines for start in line.starts)
        return any(end == state[0] for line, state in states for end, _ in line.follow(self.bare_tree, [state]))

    def splits_characters(self, tree):
        """A byte in a pattern is found inside characters too, unless the pattern is about words."""
        nodes = list(syntax.nodes(tree))
        has_word_anchor = any(node[0] == "anchor" and node[1] in WORD_ANCHORS for node in nodes)
        is_about_words = has_word_anchor or (self.case.has("-w") and not self.case.has("-x"))
        return not is_about_words and any(node[0] == "byte" for node in nodes)

    def needs_glibc(self, tree):
        return not self.case.is_perl and any(node[0] == "reference" for node in syntax.nodes(tree))

    def confine(self, trees):
        trees = [("by_glibc", tree) if self.knows_crlf and self.needs_glibc(tree) else tree for tree in trees]
        tree = ("either", [tree if self.splits_characters(tree) else ("whole_characters", tree) for tree in trees])
        if self.case.has("-x"):
            return ("sequence", [("anchor", "^"), tree, ("anchor", "$")])
        if self.case.has("-w"):
            return ("sequence", [("anchor", "no word before"), tree, ("anchor", "no word after")])
        return tree

    def matches(self, text, has_mark):
        """A line that starts with the file's byte-order mark may match with it or without it."""
        return self.line(text).matches(self.tree) or (has_mark and self.matches(text[len(UTF8_MARK):], False))

    def spans(self, text, has_mark):
        """The mark is passed over unless a match takes it in."""
        spans = self.line(text).spans(self.span_tree)
        size = len(UTF8_MARK)
        if not has_mark or (spans and spans[0][0] < size):
            return spans
        return [(start + size, end + size) for start, end in self.spans(text[size:], False)]
