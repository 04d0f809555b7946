#!/usr/bin/env python3
"""Check --member with --why, --keep-going, --rules, --and and --and-not against a model, on random cases.

The model takes derivatives of a regex, and searches them for a member. So it knows, by other means than pdgrep's,
which characters have a member that goes on with them. What --why prints is read back, and must name just those.
Assertions and lookarounds are beyond the model. For them, each of the 256 bytes is put in the place of the fatal one,
and must be called expected just if the test then gets past it.
"""
import argparse
import functools
import json
import os
import random
import re
import subprocess
import sys
import tempfile
from pathlib import Path

NAMED = "ab ]\n\ré日😀"
OTHERS = "z\tü€"  # in no set but a negated one, so all behave alike
NOTHING, EMPTY = ("or", frozenset()), ("row", ())
TUNINGS = [[], ["-j1", "--chunk-size=1"], ["--kernel=interleaved"], ["--weights=1,2,1"]]


def row(*parts):
    flat = tuple(item for part in parts for item in (part[1] if part[0] == "row" else [part]))
    return NOTHING if NOTHING in flat else flat[0] if len(flat) == 1 else ("row", flat)


def either(*parts):
    flat = frozenset(item for part in parts for item in (part[1] if part[0] == "or" else [part]))
    return next(iter(flat)) if len(flat) == 1 else ("or", flat)


@functools.cache
def may_end(regex):
    kind, body = regex
    return kind == "star" or kind == "row" and all(map(may_end, body)) or kind == "or" and any(map(may_end, body))


@functools.cache
def derive(regex, character):
    kind, body = regex
    if kind == "set":
        return EMPTY if character in body else NOTHING
    if kind == "star":
        return row(derive(body, character), regex)
    if kind == "or":
        return either(*(derive(part, character) for part in body))
    if not body:
        return NOTHING
    rest = row(*body[1:])
    return either(row(derive(body[0], character), rest), derive(rest, character) if may_end(body[0]) else NOTHING)


def spelled(characters):
    return "".join({"\n": r"\n", "\r": r"\r", "]": r"\]"}.get(each, each) for each in characters)


def draw_regex(dice, depth):
    """Returns a regex, and its spelling for -P."""
    kind = dice.choice(["set", "set", "row", "row", "or", "star", "option"]) if depth > 0 else "set"
    if kind == "set":
        characters = dice.sample(NAMED, dice.randint(1, 3))
        if dice.random() < 0.25:
            return ("set", frozenset(NAMED + OTHERS) - set(characters)), f"[^{spelled(characters)}]"
        return ("set", frozenset(characters)), f"[{spelled(characters)}]"
    (first, one), (second, other) = draw_regex(dice, depth - 1), draw_regex(dice, depth - 1)
    return {"row": (row(first, second), one + other), "or": (either(first, second), f"(?:{one}|{other})"),
            "star": (("star", first), f"(?:{one})*"), "option": (either(first, EMPTY), f"(?:{one})?")}[kind]


def draw_language(dice):
    regex, text = draw_regex(dice, 3)
    if dice.random() < 0.3:
        return regex, text
    newline = ("set", frozenset("\n"))
    lf_or_crlf = row(either(("set", frozenset("\r")), EMPTY), newline)
    ending, spelling = dice.choice([(newline, r"\n"), (lf_or_crlf, r"\r?\n")])
    return ("star", row(regex, ending)), f"(?:{text}{spelling})*"


class Check:
    """A state has, for each term, its derivative and what is left of a line ending that `whole` takes off."""

    def __init__(self, terms, is_whole):
        self.is_negated = [is_negated for _, is_negated in terms]
        self.is_whole = is_whole
        self.start = tuple((regex, frozenset()) for regex, _ in terms)
        self.is_alive = functools.cache(self.has_member)

    def step(self, state, character):
        def endings(regex, left):
            started = {"\n", "\r\n"} if self.is_whole and may_end(regex) else set()
            return frozenset(ending[1:] for ending in left | started if ending[:1] == character)

        return tuple((derive(regex, character), endings(regex, left)) for regex, left in state)

    def accepts(self, state):
        def holds(regex, left):
            supplied = [derive(regex, "\n"), derive(derive(regex, "\r"), "\n")] if self.is_whole else []
            return "" in left or any(map(may_end, [regex, *supplied]))

        return all(holds(*term) != is_negated for term, is_negated in zip(state, self.is_negated))

    def has_member(self, state):
        seen, waiting = {state}, [state]
        while waiting and not self.accepts(waiting[-1]):
            last = waiting.pop()
            fresh = {self.step(last, character) for character in NAMED + OTHERS[0]} - seen
            seen |= fresh
            waiting += fresh
        return bool(waiting)

    def expected(self, state):
        return {character for character in NAMED + OTHERS if self.is_alive(self.step(state, character))}

    def failure(self, state, number, before, found):
        expected = self.expected(state)
        # Some character of the others starts with any bytes that one can start with.
        fitting = [len(found.encode()) - 1] if found and OTHERS[0] in expected else [
            len(os.path.commonprefix([found.encode(), each.encode()])) for each in expected]
        return {"line": number, "column": len(before.encode()) + max(fitting, default=0) + 1,
                "utf16": len(before.encode("utf-16-le")) // 2 + 1, "expected": expected, "may_end": self.accepts(state)}

    def read_line(self, state, number, line):
        for at, character in enumerate(line):
            if not self.is_alive(self.step(state, character)):
                return None, self.failure(state, number, line[:at], character)
            state = self.step(state, character)
        return state, None

    def failures(self, text):
        state, before_empty_line, found = self.start, None, []
        *lines, last = re.split("(?<=\n)", text)
        for number, line in enumerate([*lines, last], 1):
            after, failure = self.read_line(state, number, line)
            if failure and before_empty_line and self.is_whole and failure["may_end"] and not self.expected(state):
                found.append(failure)
                state, before_empty_line = before_empty_line, None
                after, again = self.read_line(state, number, line)
                failure = again if again and again["column"] != failure["column"] else None
            found += [failure] if failure else []
            if after:
                state, before_empty_line = after, state if line in ("\n", "\r\n") else None
        follows_failure = not last and found and found[-1]["line"] == len(lines)
        if after and not follows_failure and not self.accepts(state):
            found.append(self.failure(state, len(lines) + 1, last, ""))
        return found


def draw_text(dice, check):
    """Mostly follows the check, so that failures come late and good lines stand between bad ones."""
    state, text = check.start, ""
    slip = dice.choice([0, 0.03, 0.2])
    for _ in range(dice.choice([3, 20, 80])):
        choices = sorted(check.expected(state)) if dice.random() >= slip else []
        text += dice.choice(choices or NAMED + OTHERS + "\n\n\n")
        after = check.step(state, text[-1])
        state = after if check.is_alive(after) else check.start if text[-1] == "\n" else state
    return text


def unescape(text):
    letters = {"t": "\t", "n": "\n", "r": "\r"}
    return re.sub(r"\\x\{?(\w+)\}?|\\(.)",
                  lambda found: chr(int(found[1], 16)) if found[1] else letters.get(found[2], found[2]), text)


def read_expected(words, characters):
    """Returns those of the characters that the words name, and whether they name the end."""
    first = re.match(r"any character|'(\\?.|\\x\w\w)'|\[(\\.|[^\\\]])+\]|", words)[0]
    rest = words[len(first):]
    assert re.fullmatch(r"((, | or |^)end of (line( \(LF or CRLF\)| \(CRLF only\))?|file))*|nothing, .*", rest), words
    if first.startswith("["):
        brackets = re.sub(r"\\x\{\w+\}", lambda found: unescape(found[0]), first).replace("[[", r"[\[")
        named = {character for character in characters if re.fullmatch(brackets, character)}
    else:
        named = set(characters) if first == "any character" else {unescape(first[1:-1])} - {""}
    named |= {"\r"} if "CRLF" in rest else set()
    named |= {"\n"} if re.search(r"end of line(?! \(CRLF only)", rest) else set()
    return named, "end of file" in rest


def run(pdgrep, arguments, locale="C.UTF-8", stdin=b""):
    done = subprocess.run([pdgrep, *arguments], capture_output=True, input=stdin, timeout=120,
                          env={**os.environ, "LC_ALL": locale})
    assert done.returncode in (0, 1), f"{arguments}: {done}"
    return done.returncode, done.stdout


def check_against_model(pdgrep, dice):
    is_whole, keeps_going = dice.random() < 0.5, dice.random() < 0.7
    rules = [draw_language(dice) for _ in range(dice.choice([1, 1, 3]))]
    terms = [(*draw_language(dice), is_negated) for is_negated in (False, True) if dice.random() < 0.2]
    checks = [Check([(regex, False), *((term, is_negated) for term, _, is_negated in terms)], is_whole)
              for regex, _ in rules]
    text = draw_text(dice, checks[0])
    Path("text").write_bytes(text.encode())
    Path("rules").write_text("".join(f"{i} %{{_{i}}}\n_{i} {spelling}\n" for i, (_, spelling) in enumerate(rules)))
    wanted = [{**failure, "rule": str(i)} for i, check in enumerate(checks)
              for failure in check.failures(text)[:None if keeps_going else 1]]
    arguments = ["-sh", "--member=" + ("whole" if is_whole else "exact"), "--rules=rules",
                 *(f"--and{'-not' * is_negated}={spelling}" for _, spelling, is_negated in terms)]
    if keeps_going:
        limit = dice.choice([1, 3, 1000, 1000])
        arguments += ["--keep-going", f"-m{limit}"]
        wanted = sorted(wanted, key=lambda failure: failure["line"])[:limit]
    case = f"{arguments} with {[spelling for _, spelling in rules]} on {text!r}"

    plain = "".join(f"{each['line']}:{each['column']}: not a member [{each['rule']}]\n" for each in wanted)
    plain = plain or "member\n"
    explained = run(pdgrep, [*arguments, "--why", "text"])
    for tuning in [*TUNINGS, ["-j3", f"--chunk-size={dice.randint(4, 30)}", *dice.choice([[], TUNINGS[2]])]]:
        assert run(pdgrep, [*arguments, *tuning, "text"]) == (int(bool(wanted)), plain.encode()), f"{case}: {plain}"
        assert run(pdgrep, [*arguments, *tuning, "--why", "text"]) == explained, f"{case}: {tuning}"
    assert run(pdgrep, [*arguments, "--why"], stdin=text.encode()) == explained, f"{case}: from a pipe"
    said = re.findall(r"^ +\^ found .*, expected (.*?)(?:, in _\d)?$", explained[1].decode(), re.MULTILINE)
    assert [read_expected(words, NAMED + OTHERS) for words in said] == [
        (each["expected"], each["may_end"]) for each in wanted], f"{case}: {said}, not {wanted}"
    log = json.loads(run(pdgrep, [*arguments, "--format=sarif", f"--chunk-size={dice.randint(1, 9)}", "text"])[1])
    regions = [each["locations"][0]["physicalLocation"]["region"] for each in log["runs"][0]["results"]]
    assert regions == [{"startLine": each["line"], "startColumn": each["utf16"]} for each in wanted], case
    return len(wanted)


def check_every_byte(pdgrep, dice):
    atoms = ["a", "b", "[^a]", ".", r"\w", r"\s", r"\n", r"\r", r"\xE9", "[a-c]*", r"(?:.*\n)*", r"(?:\r?\n)?", "b?",
             "^", "$", r"\b", r"\B", r"\z", "(?=.*b)", "(?!ab)", "(?<=a)", r"(?<!\n)", "|"]
    arguments = ["-sh", dice.choice(["--member=whole", "--member=exact"]), *dice.choice(TUNINGS[:3]), "-P",
                 "".join(dice.choices(atoms, k=dice.randint(1, 6)))]
    text = bytes(dice.choices(b"aabb \r\n\xe9", k=dice.randint(0, 6)))
    verdict = json.loads(run(pdgrep, [*arguments, "--why", "--json"], "C", text)[1])["data"]
    if verdict["member"]:
        return 0
    *lines, _ = text.split(b"\n", verdict["line_number"] - 1)
    before = text[:sum(len(line) + 1 for line in lines) + verdict["column"] - 1]
    names = [f"byte{byte}" for byte in range(256)]
    for byte, name in enumerate(names):
        Path(name).write_bytes(before + bytes([byte]))
    Path("before").write_bytes(before)
    *with_byte, alone = run(pdgrep, [*arguments, *names, "before"], "C")[1].decode().splitlines()
    here = f"{verdict['line_number']}:{verdict['column']}: not a member"
    wanted = {chr(byte) for byte, line in enumerate(with_byte) if line != here}, alone == "member"
    assert read_expected(verdict["expected"], list(map(chr, range(256)))) == wanted, f"{arguments} on {text}: {verdict}"
    return 1


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("pdgrep", type=lambda name: str(Path(name).resolve()))
    parser.add_argument("--cases", type=int, default=100)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    options = parser.parse_args()
    if " pcre2 " not in run(options.pdgrep, ["--version"])[1].decode().replace("\n", " "):
        print("checks: skipped, for pdgrep was built without PCRE2")
        return 0
    failures = 0
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for seed in range(options.first, options.first + options.cases):
            try:
                for check in (check_against_model, check_every_byte):
                    failures += check(options.pdgrep, random.Random(seed))
            except AssertionError as error:
                return f"seed {seed}: {error}"
    print(f"checks: {options.cases} cases agree, in {failures} failures")
    return 0 if failures >= options.cases else "too few failures were met"


if __name__ == "__main__":
    sys.exit(main())
