"""One comparison: a command line, its surroundings and its inputs."""
import dataclasses
import re
import shlex

UTF8_MARK = b"\xef\xbb\xbf"
PATTERN_FILE = "patterns"
# GNU grep refuses this range in C.UTF-8, and the default mode takes it.
WIDE_RANGE = "а-я".encode()


@dataclasses.dataclass
class Case:
    dialect: str
    flags: list
    patterns: list
    # Contents by path, as GNU grep sees them. "-" is standard input, which is a pipe.
    files: dict
    # What pdgrep sees in place of some of those: the same text in UTF-16, say.
    encoded: dict = dataclasses.field(default_factory=dict)
    operands: list = dataclasses.field(default_factory=list)
    locale: str = "C"
    name: str = "grep"
    colors: str = ""
    # Options that only pdgrep is given, and which may not change its answer.
    tuning: list = dataclasses.field(default_factory=list)
    checks_union: bool = False

    def has(self, *flags):
        return any(flag in self.flags for flag in flags)

    def values(self, prefix):
        return [flag[len(prefix):] for flag in self.flags if flag.startswith(prefix)]

    @property
    def is_default_mode(self):
        return self.name == "pdgrep" and not self.has("-U")

    @property
    def is_utf8(self):
        return self.locale != "C"

    @property
    def is_perl(self):
        return self.dialect == "-P"

    @property
    def shows_matches(self):
        return self.has("-o", "--color=always")

    @property
    def has_context(self):
        return any(re.match(r"-[ABC\d]", flag) for flag in self.flags)

    @property
    def terminator(self):
        return b"\0" if self.has("-z") else b"\n"

    @property
    def texts(self):
        return [text for path, text in self.files.items() if path != PATTERN_FILE]

    @property
    def environment(self):
        return {"LC_ALL": self.locale, **({"GREP_COLORS": self.colors} if self.colors else {})}

    @property
    def arguments(self):
        if PATTERN_FILE in self.files:
            patterns = ["-f", PATTERN_FILE]
        else:
            patterns = [word for pattern in self.patterns for word in ("-e", pattern)]
        return [self.dialect, *self.flags, *patterns, *self.operands]

    def asking(self, flags, patterns):
        """Another question about the same inputs."""
        files = {path: text for path, text in self.files.items() if path != PATTERN_FILE}
        return dataclasses.replace(self, flags=flags, patterns=patterns, files=files)

    def replacing(self, old, new):
        """The same case with other text in its patterns."""
        files = {path: text.replace(old, new) if path == PATTERN_FILE else text for path, text in self.files.items()}
        return dataclasses.replace(self, patterns=[text.replace(old, new) for text in self.patterns], files=files)

    def command_line(self):
        """pdgrep's command, as bash would read it."""
        settings = [f"{name}={shlex.quote(value)}" for name, value in self.environment.items()]
        return " ".join([*settings, self.name, *map(quote, self.tuning + self.arguments)])


def quote(word):
    text = word if isinstance(word, str) else word.decode(errors="surrogateescape")
    if text.isprintable():
        return shlex.quote(text)
    plain = set(range(32, 127)) - set(b"'\\")
    return "$'" + "".join(chr(byte) if byte in plain else f"\\x{byte:02x}" for byte in word) + "'"


def is_valid_utf8(text):
    return text.isascii() or text.decode(errors="ignore").encode() == text
