#!/usr/bin/env python3
"""Check the includes of src/: they point down the layers of docs/architecture.md, and make no circle.

A source and its header count as one module. A subfolder belongs to the layer that it is in.
"""
import re
import sys
from pathlib import Path, PurePosixPath

BELOW = {"base": [], "kernel": ["base"], "input": ["base"], "output": ["base"], "syntax": ["base"],
         "automata": ["syntax"], "match": ["automata", "kernel"], "search": ["match", "input", "output"],
         "cli": ["search"], "mpi": ["cli"]}
RANKS = "search/ranks/"


def reach(layer):
    return {layer}.union(*map(reach, BELOW[layer]))


def module_of(name):
    return str(PurePosixPath(name).with_suffix(""))


def layer_of(module):
    return module.partition("/")[0]


def read_includes(source):
    """Map each module to the other modules that it includes."""
    includes = {}
    for path in sorted(source.rglob("*")):
        if path.suffix in (".c", ".h", ".re"):
            module = module_of(path.relative_to(source).as_posix())
            names = re.findall(r'^\s*#\s*include "(.*)"', path.read_text(), re.M)
            includes.setdefault(module, set()).update(set(map(module_of, names)) - {module})
    return includes


def upward_includes(includes):
    return [f"{module} includes {other}, which is not in or below its layer"
            for module, others in includes.items() for other in sorted(others)
            if layer_of(other) not in reach(layer_of(module))]


def includes_of_ranks(includes):
    """The rest of search/ reaches the ranks only through search/delegate.h."""
    return [f"{module} includes {other}, and is not one of the ranks' modules"
            for module, others in includes.items() for other in sorted(others)
            if layer_of(module) == "search" and other.startswith(RANKS) and not module.startswith(RANKS)]


def shortest_circle(includes, start):
    """The shortest path of includes that leads from a module back to it, or None."""
    paths = [[start]]
    seen = set()
    for path in paths:
        for other in sorted(includes.get(path[-1], set()) - seen):
            if other == start:
                return path
            seen.add(other)
            paths.append([*path, other])
    return None


def circles(includes):
    found = {frozenset(path): path for module in includes if (path := shortest_circle(includes, module))}
    return ["a circle: " + " -> ".join([*path, path[0]]) for path in found.values()]


def main():
    includes = read_includes(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent.parent / "src")
    if not includes:
        return "no sources found"
    return "\n".join(upward_includes(includes) + includes_of_ranks(includes) + circles(includes)) or 0


if __name__ == "__main__":
    sys.exit(main())
