#!/usr/bin/env python3
"""Compare pdgrep with GNU grep 3.8 on random patterns, options and inputs.

Each case comes from its own seed. pdgrep runs under both of its names, with random threads, chunk sizes and
kernels, and must give GNU grep's output, messages and exit status. Where docs/differences.md promises another
answer, a model of grep works that answer out, and pdgrep must give exactly it. A crash or a hang always fails.
"""
import argparse
import collections
import functools
import itertools
import multiprocessing
import os
import sys
import tempfile

from comparison import run
from comparison.generate import generate
from comparison.judge import Trial, in_gnu_terms
from comparison.self_check import self_check

FAILED = "FAILED"


def describe(seed, case, answer, verdict):
    report = [f"seed {seed}: {verdict.reason}", f"  {case.command_line()[:1000]}"]
    if "-f" in case.arguments:
        report.append(f"  patterns: {case.patterns[:5]}")
    if verdict.wanted:
        answers = {"wanted": verdict.wanted, "pdgrep": in_gnu_terms(case, answer)}
        pairs = itertools.zip_longest(*(each.output.split(case.terminator) for each in answers.values()))
        first_difference = next((pair for pair in pairs if pair[0] != pair[1]), (None, None))
        for (name, each), line in zip(answers.items(), first_difference):
            report.append(f"  {name}: status {each.status}, messages {each.messages[:500]}, "
                          f"first line that differs {line and line[:200]}")
    return "\n".join(report)


def try_case(build, case, folder):
    trial = Trial(case, folder)
    answer = run.run_pdgrep(build, case, folder)
    verdict = trial.judge(answer)
    if verdict.is_right and case.checks_union:
        verdict = trial.judge_union(build) or verdict
    return trial, answer, verdict


def try_seed(build, seed):
    """Returns the heading under which the case is counted, and a report if it failed."""
    case = generate(seed, build)
    with tempfile.TemporaryDirectory() as folder:
        _, answer, verdict = try_case(build, case, folder)
    return (verdict.reason, None) if verdict.is_right else (FAILED, describe(seed, case, answer, verdict))


def compare(build, seeds, jobs):
    tally = collections.Counter()
    with multiprocessing.Pool(jobs) as pool:
        for heading, report in pool.imap(functools.partial(try_seed, build), seeds, chunksize=25):
            tally[heading] += 1
            if report:
                print(report, flush=True)
    for heading, count in tally.most_common():
        print(f"{count:7} {heading}")
    return not tally[FAILED]


def show(build, seed):
    case = generate(seed, build)
    folder = tempfile.mkdtemp(prefix=f"differential-{seed}-")
    trial, answer, verdict = try_case(build, case, folder)
    command = case.command_line()
    if "-" in case.files:
        run.write_files(folder, {"stdin": case.encoded.get("-", case.files["-"])})
        command = f"cat stdin | {command}"
    print(f"cd {folder}\n{command}")
    answers = {"GNU grep": trial.gnu, "pdgrep": answer}
    if verdict.wanted and verdict.wanted != trial.gnu:
        answers["the model"] = verdict.wanted
    for name, each in answers.items():
        print(f"{name}: status {each.status}\n  output {each.output[:2000]}\n  messages {each.messages}")
    print(f"{'right' if verdict.is_right else FAILED}: {verdict.reason}")
    return verdict.is_right


def positive(text):
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be at least 1")
    return int(text)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("pdgrep")
    parser.add_argument("--cases", type=positive, default=1000, help="how many seeds to try")
    parser.add_argument("--first", type=int, default=0, metavar="SEED", help="the first of them")
    parser.add_argument("--jobs", type=positive, default=os.cpu_count(), help="how many to run at a time")
    parser.add_argument("--show", type=int, metavar="SEED", help="print one case and its answers, and keep its files")
    parser.add_argument("--self-check", action="store_true", help="check that simulated faults of pdgrep are caught")
    options = parser.parse_args()
    build = run.inspect_build(options.pdgrep)
    if options.self_check:
        return self_check(build)
    if options.show is not None:
        return show(build, options.show)
    return compare(build, range(options.first, options.first + options.cases), options.jobs)


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
