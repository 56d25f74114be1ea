"""How well each method's sample estimates the mean of a column in physical order."""

import math
import statistics

from harness import say
from harness.contenders import FLOOR, PEERS, Run, peers
from harness.lab import Lab
from harness.markdown import number, table
from harness.results import Case, Figures, Results, Section
from harness.tables import Table

ORDERED = Table("ordered", 100_000)
SAMPLES = 500
SIZES = [1000, 10]


def _errors(runs: list[Run], rows: int, n: int) -> Figures:
    true_mean = (rows - 1) / 2
    variance = (rows**2 - 1) / 12
    ideal = math.sqrt(variance / n * (rows - n) / (rows - 1))
    errors = [(run.id_sum / run.rows - true_mean) / ideal for run in runs if run.id_sum is not None]
    return {"error": round(math.sqrt(statistics.fmean(error**2 for error in errors)), 3),
            "bias": round(statistics.fmean(errors), 3),
            "fewest": min(run.rows for run in runs),
            "most": max(run.rows for run in runs)}


def _estimate(lab: Lab, ordered: Table, n: int) -> Case:
    case = {}
    contenders = peers(ordered, n, with_duckdb=True)
    for name in (name for name in PEERS if name != FLOOR):
        contenders[name].check_plan(lab)
        runs = [contenders[name].run(lab) for _ in range(lab.scaled(SAMPLES))]
        case[name] = _errors(runs, ordered.rows, n)
        say(f"  n = {n:,}, {name}: {number(case[name]['error'])} times the ideal error")
    return case


def measure(lab: Lab) -> Results:
    results = {}
    with lab.table(ORDERED) as ordered, lab.duckdb_copy(ordered):
        lab.hold_in_shared_buffers(ordered)
        for n in SIZES:
            # A quick run keeps n: at 1, BERNOULLI would often give no row to estimate from.
            results[f"{n:,}"] = _estimate(lab, ordered, n)
    return results


def tables(results: Results) -> dict[str, str]:
    return {"quality": table(
        ["n", "Method", "Error ÷ ideal", "Bias ÷ ideal", "Fewest rows", "Most rows"],
        [[n, name, f"{found['error']:.2f}", f"{found['bias']:+.2f}", f"{found['fewest']:,}",
          f"{found['most']:,}"] for n, case in results.items() for name, found in case.items()],
        text_columns=2)}


SECTION = Section("quality", measure, tables, [])
