#!/usr/bin/env python3
"""Repeat the experiments of Ko, Jung, Han and Burgstaller with pdgrep."""
import argparse
import os
import random
import re
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

import inputs
from timing import Runner, print_heading, print_row, race, reload_page_cache

LETTERS = "abcdefghijklmnop"
SIZES = [2, 4, 16, 64, 256, 1288, 5000, 10000]
SEQUENTIAL = ["-j1", "--kernel=sequential"]
PAPERS_IMAX = {"PROSITE": [47.2, 29.2, 20.5, 16.0], "regexes": [33.7, 26.4, 23.7, 21.7]}
LARGEST_COUNTED_DFA = 10_000


class Lab:
    def __init__(self, options: argparse.Namespace, scratch: Path) -> None:
        self.options = options
        self.scratch = scratch
        self.text = inputs.Inputs(options).get("letters")
        self.cpus = sorted(os.sched_getaffinity(0))

    def automaton(self, states: int, converges: bool = True) -> str:
        """A complete DFA, so that no input of these letters ends a run early.

        The first letter goes round all the states. Each other is a random map, or a permutation.
        """
        generator = random.Random(states)
        lines = ["(START) |- 0", *(f"{state} -| (FINAL)" for state in range(states // 2))]
        for letter in LETTERS:
            everyone = range(states)
            drawn = generator.choices(everyone, k=states) if converges else generator.sample(everyone, k=states)
            targets = [*range(1, states), 0] if letter == LETTERS[0] else drawn
            lines += (f"{state} {letter} {target}" for state, target in enumerate(targets))
        path = self.scratch / f"{states}-{converges}.fm"
        path.write_text("\n".join(lines) + "\n")
        return f"--dfa={path}"

    def runner(self, *arguments: object) -> Runner:
        return Runner([self.options.pdgrep, "-q", "--member=exact", *map(str, arguments)], "C")

    def explain(self, *arguments: object, limit: float = 60) -> dict[str, str]:
        lines = self.runner("--explain", *arguments).run(limit=limit).output.decode().splitlines()
        return {key: value for key, _, value in (line.partition(": ") for line in lines)}

    def workers(self, *arguments: object, launcher: Sequence[str] = ()) -> list[tuple[int, float]]:
        """The transitions and the seconds of each."""
        runner = self.runner("--stats", *arguments)
        if launcher:
            runner.command[:1] = [*launcher, f"{self.options.pdgrep}-mpi"]
        found = re.findall(r"(\d+) transitions, (\S+) s", runner.run().errors)
        return [(int(transitions), float(seconds)) for transitions, seconds in found]

    def equal_weights(self, workers: int) -> str:
        return "--weights=" + ",".join(["1"] * workers)

    def equal_split(self, dfa: str, states: int) -> float:
        """Holub and Stekr's speed-up. It is so slow that it gets less input, and only matching is timed."""
        short = self.scratch / "short"
        with self.text.open("rb") as text:
            short.write_bytes(text.read(self.text.stat().st_size // states))
        weights = "--weights=" + ",".join(["1"] + [str(states)] * (len(self.cpus) - 1))
        split = self.workers(dfa, "--kernel=sequential", "--lookahead=0", weights, short)
        return self.workers(dfa, *SEQUENTIAL, short)[0][1] / max(seconds for _, seconds in split)

    def speed_up(self) -> None:
        kernels = subprocess.check_output([self.options.pdgrep, "--kernel=list"], text=True).split()[1:]
        static = ["--kernel=sequential", self.equal_weights(len(self.cpus))]
        for converges, kind in ((True, "random automata"), (False, "automata whose runs never meet")):
            print_heading(f"Speed-up over the sequential loop on {len(self.cpus)} cores, for {kind}",
                          ["states", "equal split", "basic", "r = 1", "r = 4", *kernels, "default"])
            for states in SIZES:
                dfa = self.automaton(states, converges)
                base = self.runner(dfa, *SEQUENTIAL, self.text)
                others = [self.runner(dfa, *static, f"--lookahead={r}", self.text) for r in (0, 1, 4)]
                for kernel in kernels:
                    others.append(self.runner(dfa, "-j1", f"--kernel={kernel}", self.text))
                    others[-1].dropped = "" if self.explain(dfa, f"--kernel={kernel}")["kernel"] == kernel else "-"
                others.append(self.runner(dfa, self.text))
                race([base, *others], self.options.runs)
                print_row([self.explain(dfa)["states"], f"{self.equal_split(dfa, states):.2g}",
                           *(other.dropped or f"{base.median() / other.median():.2f}" for other in others)])

    def lookahead(self) -> None:
        print_heading("Mean Imax,r / |Q| in percent, with the paper's in brackets",
                      ["patterns", "counted", "r = 1", "r = 2", "r = 3", "r = 4"])
        for kind, path, dialect in (("PROSITE", self.options.prosite, "--prosite"),
                                    ("regexes", self.options.regexes, "-P")):
            if not path:
                continue
            text = path.read_text(errors="replace")
            entries = ["".join(re.findall(r"^PA +(\S+)", entry, re.M)) for entry in text.split("\n//")]
            patterns = [line for line in (entries if kind == "PROSITE" else text.splitlines()) if line]
            shares = []
            for pattern in patterns:
                plan = self.explain("--member=contains", dialect, "-e", pattern, limit=0.5)
                if "gamma" in plan and plan["states"].isdigit() and 0 < int(plan["states"]) <= LARGEST_COUNTED_DFA:
                    shares.append([100 * int(imax) / int(plan["states"]) for imax in plan["imax"].split()])
            print_row([kind, f"{len(shares)} of {len(patterns)}",
                       *(f"{statistics.mean(ours):.1f} ({theirs})"
                         for ours, theirs in zip(zip(*shares), PAPERS_IMAX[kind]))])

    def repeated_text(self, copies: int) -> Path:
        path = self.scratch / "long"
        text = self.text.read_bytes()
        with path.open("wb") as file:
            for _ in range(copies):
                file.write(text)
        reload_page_cache(path)
        return path

    def input_size(self) -> None:
        print_heading("GB/s by the size of the input, with the default plan", ["input", "16 states", "1,288 states"])
        for copies in (1, 10, 100):
            path = self.repeated_text(copies)
            runners = [self.runner(self.automaton(states), path) for states in (16, 1288)]
            for runner in runners:
                race([runner], self.options.runs)
            gigabytes = path.stat().st_size / 1e9
            print_row([f"{gigabytes:g} GB", *(f"{gigabytes / runner.median():.1f}" for runner in runners)])

    def balance(self) -> None:
        """The workers are MPI ranks that are bound to their cores: threads would move away from the busy one."""
        print_heading("A busy loop shares the last worker's core",
                      ["weights", "deviation of finishing times", "seconds"])
        launcher = ["env", "UCX_TLS=self,sm", "mpiexec", "-iface", "lo", "-launcher", "fork", "-n", str(len(self.cpus)),
                    "-bind-to", "user:" + ",".join(map(str, self.cpus))]
        search = ["-j1", "--kernel=sequential", self.automaton(16), self.repeated_text(40)]
        with subprocess.Popen([sys.executable, "-c", "while True: pass"]) as hog:
            try:
                os.sched_setaffinity(hog.pid, self.cpus[-1:])
                for name, weights in (("equal", self.equal_weights(len(self.cpus))), ("profile", "--weights=profile")):
                    runs = [[seconds for _, seconds in self.workers(weights, *search, launcher=launcher)]
                            for _ in range(self.options.runs)]
                    deviation = statistics.median(statistics.pstdev(run) / statistics.mean(run) for run in runs)
                    print_row([name, f"{deviation:.1%}", f"{statistics.median(max(run) for run in runs):.2f}"])
            finally:
                hog.kill()

    def model(self) -> None:
        print_heading("A model, not a timing: input bytes over the most transitions that any worker counted",
                      ["states", "workers", "1 + (P-1)/Imax,4", "r = 4", "default lookahead"])
        size = self.text.stat().st_size
        for states in (16, 256, 1288):
            dfa = self.automaton(states)
            imax = int(self.explain(dfa)["imax"].split()[-1])
            for workers in (40, 288):
                counts = [self.workers(dfa, "--kernel=sequential", self.equal_weights(workers),
                                       f"--lookahead={r}", self.text) for r in (4, "auto")]
                print_row([states, workers, f"{1 + (workers - 1) / imax:.1f}",
                           *(f"{size / max(count)[0]:.1f}" for count in counts)])


def main() -> None:
    experiments = {"speed-up": Lab.speed_up, "lookahead": Lab.lookahead, "size": Lab.input_size,
                   "balance": Lab.balance, "model": Lab.model}
    parser = argparse.ArgumentParser(description=__doc__)
    inputs.add_arguments(parser)
    parser.add_argument("--prosite", type=Path, help="a prosite.dat file")
    parser.add_argument("--regexes", type=Path, help="Perl patterns, one a line")
    parser.add_argument("only", nargs="*", help=", ".join(experiments))
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        lab = Lab(options, Path(scratch))
        for name in options.only or experiments:
            experiments[name](lab)


if __name__ == "__main__":
    main()
