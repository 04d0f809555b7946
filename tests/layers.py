#!/usr/bin/env python3
"""Check that the includes of src/ point down the layers of docs/architecture.md."""
import re
import sys
from pathlib import Path

BELOW = {"base": [], "kernel": ["base"], "input": ["base"], "output": ["base"], "syntax": ["base"],
         "automata": ["syntax"], "match": ["automata", "kernel"], "search": ["match", "input", "output"],
         "cli": ["search"], "mpi": ["cli"]}


def reach(layer):
    return {layer}.union(*map(reach, BELOW[layer]))


def main():
    source = Path(__file__).parent.parent / "src"
    includes = [(path, name) for path in source.glob("*/*.[chr]*") if path.suffix in (".c", ".h", ".re")
                for name in re.findall(r'^#include "(.*)"', path.read_text(), re.M)]
    upward = [f"{path}: includes {name}" for path, name in includes
              if name.partition("/")[0] not in reach(path.parent.name)]
    return "\n".join(upward) or (0 if includes else "no sources found")


if __name__ == "__main__":
    sys.exit(main())
