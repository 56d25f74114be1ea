"""An exact share of the usual table, against BERNOULLI's approximate one."""

import math
from fractions import Fraction

from harness.contenders import BERNOULLI, bernoulli, tablesample
from harness.lab import Lab
from harness.markdown import case_table, count_of, ratio_of, times_of
from harness.results import Results, Section, Target, ratio, starting_with
from harness.timing import compare_in_rounds

EXACT = "VITTER_PERCENT"
PERCENTS = [0.001, 0.01, 0.1, 1, 3, 10, 50, 100]
ROUNDS = 10
CASE = "p = "


def measure(lab: Lab) -> Results:
    table = lab.usual()
    lab.hold_in_shared_buffers(table)
    results = {}
    for percent in PERCENTS:
        rows = math.floor(table.rows * Fraction(str(percent)) / 100 + Fraction(1, 2))
        label = f"{CASE}{percent}"
        results[label] = compare_in_rounds(lab, label, {
            EXACT: tablesample(table, EXACT, percent, rows),
            BERNOULLI: bernoulli(table, percent)}, ROUNDS)
    return results


def tables(results: Results) -> dict[str, str]:
    return {"percent": case_table("p", starting_with(CASE, results), {
        "Rows": count_of(EXACT, "rows"), **times_of([EXACT, BERNOULLI]),
        f"{EXACT}'s buffers": count_of(EXACT),
        f"{EXACT} ÷ {BERNOULLI}": ratio_of(EXACT, BERNOULLI)})}


def _worst_ratio(results: Results) -> float:
    return max(ratio(case, EXACT, BERNOULLI) for case in starting_with(CASE, results).values())


SECTION = Section("percent", measure, tables, [
    Target("`VITTER_PERCENT` ÷ `BERNOULLI`, the worst p", "at most", 1.5, _worst_ratio),
])
