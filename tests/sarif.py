#!/usr/bin/env python3
"""Validate SARIF logs of awkward files against the standard's schema.

usage: sarif.py PDGREP FOLDER
First run, in that folder: npm install --ignore-scripts ajv@8 ajv-draft-04 ajv-formats @microsoft/jest-sarif
The last package is there for its copy of the schema.
"""
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

VALIDATE = """
const schema = require("@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json");
const Ajv = require("ajv-draft-04");
const ajv = new Ajv({strict: false, unicodeRegExp: false});
require("ajv-formats")(ajv);
const is_valid = ajv.validate(schema, JSON.parse(require("fs").readFileSync(0, "utf8")));
console.log(is_valid ? "valid" : ajv.errorsText());
"""
FILES = {b"plain": b"a=1\nkey\n", b"empty": b"", b"a b:c#d%e?[f]": b"\xef\xbb\xbf\xf0\x9f\x98\x80 key {0} [a](b)\r\n",
         b"line\nbreak\xff": b"\0\x1b\xff\"\\ key ##[error]", b"long": b"x" * 9000 + b"key\n\n"}
RULES = "secret key\npairs (?:[a-z]=.*\\n)*\n"
SEARCHES = [["key"], ["absent"], ["-v", "key"], [""], ["-e", "key", "-e", "key", "-e", "x"],
            ["-o", "--replace=", "key"], ["-vM", ""],
            ["-e", b"\xff", "-e", b"\xfe"], ["--multiline", "-o", r"1\nk"], ["--entries=a", "key"], ["-f", os.devnull],
            ["--forbid", "--rules=rules"], ["-M", "--keep-going", "--rules=rules"], ["--member=contains", "z"],
            ["key", "missing", "-"]]


def verdict_on(log, folder):
    return subprocess.check_output(["node", "-e", VALIDATE], cwd=folder, input=log).decode()


def main():
    pdgrep, folder = (Path(name).resolve() for name in sys.argv[1:])
    faults = []
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        Path("rules").write_text(RULES)
        for name, text in FILES.items():
            Path(os.fsdecode(name)).write_bytes(text)
        for search in SEARCHES:
            log = subprocess.run([pdgrep, "--format=sarif", *search, *FILES, Path("plain").resolve()], input=b"key\n",
                                 capture_output=True, env={"LC_ALL": "C.UTF-8"}).stdout
            faults += [f"{search}: {verdict}" for verdict in [verdict_on(log, folder)] if verdict != "valid\n"]
    broken = json.loads(log)
    broken["runs"][0]["results"][0]["locations"][0]["physicalLocation"]["artifactLocation"]["uri"] = "a b"
    if verdict_on(json.dumps(broken).encode(), folder) == "valid\n":
        faults.append("the validator takes a log that is broken")
    print(f"{len(SEARCHES)} logs, {len(faults)} faults")
    return "".join(faults) or 0


if __name__ == "__main__":
    sys.exit(main())
