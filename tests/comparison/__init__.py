"""The parts of tests/differential.py.

case        what one comparison consists of
generate    a case from a seed, with patterns from `patterns` and inputs from `texts`
run         runs a program on a case
judge       decides whether pdgrep's answer is right
excuses     the rows of docs/differences.md, under which the model's answer replaces GNU grep's
model       a slow and plain grep, which matches with `matcher` on the trees of `syntax`
self_check  shows the judge wrong answers, all of which it must refuse
"""
