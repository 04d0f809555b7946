"""Shows that the judge cannot be passed wrongly: it must refuse every fault that is put into a right answer."""
import os
import signal
import tempfile

from . import excuses, run
from .generate import generate
from .judge import SAME, Trial, in_gnu_terms

SEEDS = range(100)
# Programs that stand in for pdgrep, so that the way from a real process to a verdict is tried too.
BROKEN_PROGRAMS = {"a real segfault": "ulimit -c 0; kill -SEGV $$", "a real hang": "while :; do :; done"}


def faults(case, answer):
    """Pairs of a fault's name and the answer that pdgrep would give with it."""
    name, end = case.name.encode(), case.terminator
    yield "a segfault", answer._replace(status=-signal.SIGSEGV)
    yield "a hang", answer._replace(status=None)
    for status in {0, 1, 2} - {answer.status}:
        yield f"status {status}", answer._replace(status=status)
    yield "an error", run.Answer(2, b"", name + b": stack overflow\n")
    yield "an extra message", answer._replace(messages=answer.messages + name + b": something\n")
    yield "a sanitizer's report", answer._replace(messages=answer.messages + b"a.c:1:1: runtime error: overflow\n")
    if not case.is_default_mode:
        yield "a hint", answer._replace(messages=answer.messages + name + b": f: try --encoding=latin1\n")
    yield "an extra line", answer._replace(output=answer.output + b"a" + end)
    if answer.output:
        yield "a dropped line", answer._replace(output=answer.output.partition(end)[2])
    digits = answer.output[:-1].rpartition(b"\n")[2].rpartition(b":")[2]
    if case.has("-c") and digits.isdigit():
        head = answer.output[:-len(digits) - 1]
        yield "a wrong count", answer._replace(output=b"%s%d\n" % (head, int(digits) + 1))


def check_case(build, case, excuse=None):
    """Yields a pair for each check: its name, and whether it passed."""
    with tempfile.TemporaryDirectory() as folder:
        trial = Trial(case, folder)
        answer = run.run_pdgrep(build, case, folder)
        verdict = trial.judge(answer)
        yield f"the real answer is accepted ({verdict.reason})", verdict.is_right
        # A GNU grep with other libraries may be free of a quirk.
        if excuse:
            yield f"the example is excused as '{excuse}'", verdict.reason in (excuse, SAME)
        for fault, wrong in faults(case, answer):
            is_gnus = in_gnu_terms(case, wrong) == trial.gnu and trial.gnu.has_ended and not trial.purpose
            if not is_gnus and wrong != answer:
                yield f"{fault} is caught", not trial.judge(wrong).is_right
        if trial.purpose and verdict.reason != SAME:
            as_gnu = trial.gnu._replace(messages=trial.gnu.messages.replace(b"grep: ", b"pdgrep: "))
            yield "GNU grep's answer is caught", not trial.judge(as_gnu).is_right


def check_programs(build, case):
    with tempfile.TemporaryDirectory() as folder:
        trial = Trial(case, folder)
        path = os.path.join(folder, "broken")
        for fault, script in BROKEN_PROGRAMS.items():
            run.write_files(folder, {"broken": f"#!/bin/sh\n{script}\n".encode()})
            os.chmod(path, 0o755)
            answer = run.run_pdgrep(build._replace(path=path, seconds=0.1), case, folder)
            yield f"{fault} is caught", not trial.judge(answer).is_right


def self_check(build):
    """Returns whether all is well."""
    examples = [(excuse.example, excuse.name) for excuse in excuses.ON_PURPOSE + excuses.QUIRKS
                if excuse.example and (build.has_pcre2 or not excuse.example.is_perl)]
    counts = [(case.asking([*case.flags, "-c"], case.patterns), None) for case, _ in examples]
    cases = examples + counts + [(generate(seed, build), None) for seed in SEEDS]
    results = [(case, *result) for case, excuse in cases for result in check_case(build, case, excuse)]
    results += [(examples[0][0], *result) for result in check_programs(build, examples[0][0])]
    failures = [(case, check) for case, check, has_passed in results if not has_passed]
    for case, check in failures:
        print(f"not so: {check}\n  {case.command_line()}")
    print(f"self-check: {len(results) - len(failures)} of {len(results)} checks passed, on {len(cases)} cases")
    return not failures
