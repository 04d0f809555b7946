#!/usr/bin/env python3
"""Check that --gitignore searches the files of `git ls-files -co --exclude-standard`, on random trees.

usage: gitignore_trees.py PDGREP COUNT [FIRST-SEED]

Git names a repository inside another only as a whole, so it is asked again in there.
"""
import os
import random
import re
import subprocess
import sys
import tempfile
from pathlib import Path

NAMES = ["a", "b", "ab", "ba", "aab", "abab", "a.o", "b.o", "ab.txt", "a.b.c", ".a", "C", "Doc.TXT", "build", "a b",
         "a ", "#a", "!a", "a*", "[a]", "a\\b", "a-b", "]", "-", "^", "7", "é", "a\tb", "a\r", "\v", "\n", "?"]
WILDCARDS = ["*", "*", "*", "**", "***", "?", "[ab]", "[!a]", "[^b]", "[a-c]", "[A-C]", "[b-a]", "[]a]", "[a-]", "[C]",
             "[\\]-a]", "[+-\\]]", "[a-b-d]", "[/a]", "[", "[a", "[[:a]", "[[:]", "[[:no:]]", "[[:digit:]-a]", "\\",
             *(f"[[:{name}:]]" for name in "alnum alpha blank cntrl digit graph lower print punct space upper xdigit"
               .split())]
TUNINGS = [["-j1"], ["-j3"], ["-j16"], ["--weights=1,1"]]
# Git reads `a**/b` as `a` and then `**/b`, against its manual. A git that does not is no reference for those.
GLUED_STARS = re.compile(r"^!?[^*?[\\]*[^*?[\\/]\*\*+(\\?/|\s*$)")


def git(folder, *arguments):
    return subprocess.run(["git", *arguments], cwd=folder, check=True, capture_output=True).stdout


def paths_in(output):
    return [os.fsdecode(path) for path in output.split(b"\0")[:-1]]


def glues_stars(folder):
    git(folder, "init", "-q")
    (folder / "ab").touch()
    return not git(folder, "ls-files", "-o", "--exclude=a**/b")


def files_of_git(folder):
    """The regular files that git lists in a folder of a worktree, and in the repositories below it."""
    files = set()
    for name in paths_in(git(folder, "ls-files", "-zco", "--exclude-standard")):
        path = folder / name
        if (path / ".git").exists() and not path.is_symlink():
            files |= files_of_git(path)
        elif path.is_file() and not path.is_symlink():
            files.add(path)
    return files


class Tree:
    def __init__(self, seed, home, has_glued_stars):
        self.chance = random.Random(seed)
        self.home = home
        self.has_glued_stars = has_glued_stars
        self.folders = []

    def sometimes(self, share):
        return self.chance.random() < share

    def glob_like(self, name):
        if self.sometimes(0.2):
            return self.chance.choice(["*", "**", "**"])
        if self.sometimes(0.1):
            name = name.swapcase()
        parts = ["\\" + letter if self.sometimes(0.7 if letter in "*?[\\#! " else 0.03) else letter for letter in name]
        for _ in range(self.chance.choice([0, 0, 1, 1, 2])):
            at = self.chance.randrange(len(parts) + 1)
            parts[at:at + self.chance.choice([0, 1, 1, 2])] = [self.chance.choice(WILDCARDS)]
        return "".join(parts)

    def pattern_like(self, path):
        names = path[-1:] if self.sometimes(0.4) else [name for name in path if not self.sometimes(0.1)]
        slash = "\\/" if self.sometimes(0.05) else "/"
        return (self.chance.choice([""] * 5 + ["!"] * 3 + ["#"]) + self.chance.choice([""] * 4 + ["/", "**/"]) +
                slash.join(map(self.glob_like, names)) + self.chance.choice([""] * 9 + ["/", "/", "/**", "  ", "\t"]))

    def write_patterns(self, file, paths):
        count = self.chance.choice([1, 2, 3, 5, 8, 60]) if paths else 0
        lines = [self.pattern_like(self.chance.choice(paths)).replace("\n", "?") for _ in range(count)]
        lines = [line for line in lines if self.has_glued_stars or not GLUED_STARS.match(line)]
        newline = self.chance.choice(["\n", "\n", "\r\n"])
        text = "\ufeff" * self.sometimes(0.1) + newline.join(lines) + newline * self.sometimes(0.8)
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(text.encode())

    def fill(self, folder, depth):
        """Return the paths below the folder, as lists of names, without those in other repositories."""
        folder.mkdir(exist_ok=True)
        self.folders.append(folder)
        paths = []
        for name in self.chance.sample(NAMES, self.chance.randint(3, 9)):
            paths.append([name])
            if depth > 0 and self.sometimes(0.02):
                self.make_repository(folder / name, depth - 1)
            elif depth > 0 and self.sometimes(0.35):
                paths += [[name, *path] for path in self.fill(folder / name, depth - 1)]
            elif self.sometimes(0.03):
                (folder / name).symlink_to(".")
            else:
                (folder / name).write_text("k\n")
        if self.sometimes(0.5):
            self.write_patterns(folder / ".gitignore", paths)
        return paths

    def start_repository(self, top):
        """Return the directory that its worktrees have in common."""
        options = ["-q", "--template=", "--object-format=" + self.chance.choice(["sha1", "sha1", "sha256"])]
        elsewhere = Path(tempfile.mkdtemp(dir=self.home))
        layout = self.chance.choice(["plain", "plain", "separate", "worktree"])
        if layout == "plain":
            git(self.home, "init", *options, top)
            return top / ".git"
        if layout == "separate":
            git(self.home, "init", *options, "--separate-git-dir", elsewhere, top)
            return elsewhere
        git(elsewhere, "init", *options)
        git(elsewhere, "commit", "--allow-empty", "-m", "start")
        git(elsewhere, "worktree", "add", elsewhere / "linked")
        top.mkdir()
        (elsewhere / "linked/.git").rename(top / ".git")
        return elsewhere / ".git"

    def track(self, top, paths):
        """Add files to the index and remove some, in two rounds, so that a split index has changes."""
        files = [name for name in map("/".join, paths) if (top / name).is_file()]
        form = [f"--index-version={self.chance.choice([2, 3, 4])}"] + ["--split-index"] * self.sometimes(0.3)
        first = [name for name in files if self.sometimes(0.3)]
        git(top, "update-index", "--add", "--info-only", *form, "--", *first)
        added = [name for name in files if self.sometimes(0.05)]
        git(top, "update-index", "--force-remove", "--", *(name for name in first if self.sometimes(0.3)))
        git(top, "--literal-pathspecs", "add", "-f", *["-N"] * self.sometimes(0.5), "--", *added)

    def make_repository(self, top, depth):
        common = self.start_repository(top)
        paths = self.fill(top, depth)
        if self.sometimes(0.7):
            self.track(top, paths)
        if self.sometimes(0.5):
            self.write_patterns(common / "info/exclude", paths)
        if self.sometimes(0.3):
            self.write_patterns(common / "mine", paths)
            git(top, "config", "core.excludesFile", common / "mine")
        if self.sometimes(0.25):
            git(top, "config", "core.ignoreCase", "true")
        return paths

    def make(self):
        top = self.home / "top"
        paths = self.make_repository(top, 3)
        if self.sometimes(0.4):
            self.write_patterns(self.home / ".config/git/ignore", paths)
        return top


def is_ignored(folder):
    """Whether git ignores the folder or one above it. As an operand it is searched anyway, unlike in git."""
    if (folder / ".git").exists():
        return False
    asked = subprocess.run(["git", "check-ignore", "-q", "--no-index", "./" + folder.name], cwd=folder.parent)
    return asked.returncode == 0


def files_of_pdgrep(command, folder, operands):
    done = subprocess.run([*command, "-rLZ", "nowhere", "--", *operands], cwd=folder, capture_output=True)
    if done.returncode > 1 or done.stderr:
        sys.exit(f"{command}: status {done.returncode}: {done.stderr.decode(errors='replace')}")
    return [Path(os.path.normpath(folder / name)) for name in paths_in(done.stdout)]


def check(pdgrep, seed, home, has_glued_stars):
    """Return how many files were searched, and how many were ignored."""
    os.environ["HOME"] = str(home)
    tree = Tree(seed, home, has_glued_stars)
    top = tree.make()
    searched = ignored = 0
    for folder in [top, *tree.chance.choices(tree.folders, k=2)]:
        if is_ignored(folder):
            continue
        start, operands = tree.chance.choice([(folder, []), (folder, ["."]), (home, [f"{folder}//"]),
                                              (top, ["./" + str(folder.relative_to(top))])])
        kept = files_of_git(folder)
        everything = files_of_pdgrep([pdgrep, "--exclude-dir=.git"], start, operands)
        got = files_of_pdgrep([pdgrep, "--gitignore", *tree.chance.choice(TUNINGS)], start, operands)
        if set(got) != kept:
            sys.exit(f"seed {seed}, in {folder}: missed {kept - set(got)}, and did not ignore {set(got) - kept}")
        if got != [path for path in everything if path in kept]:
            sys.exit(f"seed {seed}, in {folder}: the order differs from that without --gitignore")
        searched += len(got)
        ignored += len(everything) - len(got)
    return searched, ignored


def isolate_git():
    for name in [name for name in os.environ if name.startswith(("GIT_", "XDG_"))]:
        del os.environ[name]
    os.environ["GIT_CONFIG_NOSYSTEM"] = "1"
    for role in "AUTHOR", "COMMITTER":
        os.environ.update({f"GIT_{role}_NAME": "test", f"GIT_{role}_EMAIL": "test@example.org"})


def main():
    pdgrep, count = os.path.abspath(sys.argv[1]), int(sys.argv[2])
    first = int(sys.argv[3]) if sys.argv[3:] else 0
    isolate_git()
    with tempfile.TemporaryDirectory() as home:
        os.environ["HOME"] = home
        has_glued_stars = glues_stars(Path(home))
    counts = []
    for seed in range(first, first + count):
        with tempfile.TemporaryDirectory() as home:
            counts.append(check(pdgrep, seed, Path(home).resolve(), has_glued_stars))
    searched, ignored = map(sum, zip(*counts))
    print(f"gitignore: git agrees on {searched} files that were searched and {ignored} that were ignored")
    return 0 if searched and ignored else "one of those is zero, so little was checked"


if __name__ == "__main__":
    sys.exit(main())
