"""Random inputs, and the other ways in which the same text can be stored."""
from .case import UTF8_MARK

INVALID = [b"\xe9", b"\x80", b"\xe2\x82", b"\xff"]
OPERATORS = [b"{", b"}", b"*", b"(", b")", b"^", b"$", b"+", b"|"]
PROSE = b"aaabbccddeeeffghiijklmnnoopqrrssttuvwxyzABEST0123456789_-.        "
WIDE_ENCODINGS = ["utf-16-le", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"]


def alphabet(dice, letters, allows_invalid, allows_nul):
    letters = letters * 3
    if allows_invalid and dice.chance(0.1):
        letters += INVALID
    if dice.chance(0.1):
        letters += [b"\r", b"\t", b"\n", b"\0" if allows_nul else b"\t"]
    if dice.chance(0.3):
        letters += OPERATORS
    return letters


def short_lines(dice, letters, count):
    return [b"".join(dice.choices(letters, k=int(dice.random() * 13))) for _ in range(count)]


def with_crs(dice, lines):
    share = dice.choice([1, 1, 0.5])
    return [line + b"\r" if dice.chance(share) else line for line in lines]


def join(dice, lines, terminator):
    return terminator.join(lines) + (terminator if lines and dice.chance(0.85) else b"")


def noise(dice, size, letters):
    return dice.randbytes(size).translate((letters * 256)[:256])


def words(dice, count, is_wide):
    shortest = dice.choice([2, 3, 4, 6, 12])
    made = [noise(dice, dice.randint(shortest, shortest + 6), PROSE.rstrip(b" -.")) for _ in range(count)]
    return [widen(word) for word in made] if is_wide else made


def widen(text):
    return text.replace(b"q", "é".encode()).replace(b"z", "я".encode()).replace(b"9", "€".encode())


def prose(dice, size, planted, terminator, is_wide):
    """About `size` bytes that never repeat, among which are some of the planted words and near misses of them."""
    letters = PROSE + terminator * dice.choice([0, 1, 1, 1, 1, 3])
    count = dice.choice([1, 10, 100, 400])
    pieces = []
    for _ in range(count):
        word = dice.choice(planted)
        filler = noise(dice, dice.randint(0, 2 * size // count), letters)
        pieces.append(widen(filler) if is_wide else filler)
        edges = [b"", b" ", b" ", terminator] if terminator in letters else [b"", b" "]
        near_miss = word.decode()[:-1].encode()
        pieces += [dice.choice(edges), dice.choice([word, word, word.swapcase(), near_miss]), dice.choice(edges)]
    return b"".join(pieces) + dice.choice([terminator, b""])


def repeated_lines(dice, size, lines, terminator):
    """About `size` bytes of the given lines, a few of which are common and the others rare."""
    common = dice.randint(1, len(lines))
    weights = [100] * common + [1] * (len(lines) - common)
    stretches = [terminator.join(dice.choices(lines, weights, k=dice.randint(1, 60))) for _ in range(20)]
    count = size * len(stretches) // (sum(map(len, stretches)) + len(stretches))
    return join(dice, dice.choices(stretches, k=count + 1), terminator)


def in_wide_encoding(dice, text):
    """The text in UTF-16 or UTF-32 with a mark. A U+FFFD is stored as the broken character that it stands for."""
    marked = "\ufeff" + text.decode().replace("\ufffd", "\udc00")
    return marked.encode(dice.choice(WIDE_ENCODINGS), errors="surrogatepass")


def pattern_file_with_marks(dice, patterns, may_be_wide):
    # Beside an operator such as $ or |, a bare CR is taken for a part of the pattern.
    allows_bare_crs = all(pattern[:1].isalnum() and pattern[-1] not in b"[^(|" for pattern in patterns)
    ending = dice.choice([b"\n", b"\r\n", b"\r" if allows_bare_crs else b"\r\n"])
    text = b"".join(pattern + ending for pattern in patterns)
    if may_be_wide and dice.chance(0.3):
        return in_wide_encoding(dice, text)
    return dice.choice([b"", UTF8_MARK]) + text
