"""n from 1 to half of the usual table, beside every peer."""

from pathlib import Path

from harness import plots
from harness.contenders import (BERNOULLI, DUCKDB, FLOOR, ORDER_BY, PEERS, SYSTEM_ROWS, VITTER,
                                peers)
from harness.lab import Lab
from harness.markdown import case_table, count_of, ratio_of, times_of
from harness.results import Results, Section, Target, ratio
from harness.timing import compare, compare_with_close_pair

SIZES = [1, 10, 100, 1000, 10_000, 100_000, 1_000_000, 5_000_000]
# Around the switch from probing to counting, where BERNOULLI is hardest to match.
BETWEEN = [3000, 20_000, 30_000, 50_000, 300_000]
DUCKDB_LIMIT = 1_000_000  # a run at 5 million takes minutes
CLOSE_TO_BERNOULLI = 10_000  # above this n
ROUNDS = 10


def measure(lab: Lab) -> Results:
    table = lab.usual()
    results = {}
    with lab.duckdb_copy(table):
        lab.hold_in_shared_buffers(table)
        for n in sorted(SIZES + BETWEEN):
            contenders = peers(table, lab.scaled(n), with_duckdb=n <= DUCKDB_LIMIT)
            if n in BETWEEN:
                del contenders[ORDER_BY], contenders[DUCKDB]
            label = f"n = {n:,}"
            results[f"{n:,}"] = (
                compare_with_close_pair(lab, label, contenders, (VITTER, BERNOULLI), ROUNDS)
                if n > CLOSE_TO_BERNOULLI
                else compare(lab, label, contenders, 2 if n == 1000 else 0.5))
    return results


def tables(results: Results) -> dict[str, str]:
    return {
        "samples": case_table("n", results, times_of(PEERS)),
        "samples ratios": case_table("n", results, {
            "VITTER's buffers": count_of(VITTER),
            "VITTER ÷ floor": ratio_of(VITTER, FLOOR),
            "VITTER ÷ BERNOULLI": ratio_of(VITTER, BERNOULLI),
            "DuckDB ÷ VITTER": ratio_of(DUCKDB, VITTER),
            "ORDER BY ÷ VITTER": ratio_of(ORDER_BY, VITTER)}),
    }


def plot(results: Results, directory: Path) -> None:
    captions = {VITTER: "TABLESAMPLE VITTER(1000)",
                SYSTEM_ROWS: "SYSTEM_ROWS (whole pages, not uniform)",
                BERNOULLI: "BERNOULLI (inexact size)",
                DUCKDB: "DuckDB, reservoir(1000 ROWS)",
                ORDER_BY: "ORDER BY random() LIMIT 1000"}
    plots.time_bars(directory / "headline.svg", "1,000 random rows of 10 million, on one core",
                    {caption: results["1,000"][name]["ms"] for name, caption in captions.items()},
                    captions[VITTER])
    plots.log_lines(directory / "samples.svg", "n rows of 10 million, in memory, on one core",
                    "n", "milliseconds",
                    {name: [(int(n.replace(",", "")), case[name]["ms"])
                            for n, case in results.items() if name in case] for name in PEERS})


def _worst_against_bernoulli(results: Results) -> float:
    return max(ratio(results[f"{n:,}"], VITTER, BERNOULLI)
               for n in SIZES + BETWEEN if n > CLOSE_TO_BERNOULLI)


SECTION = Section("samples", measure, tables, [
    Target("`ORDER BY random()` ÷ `VITTER`, n = 1,000", "at least", 300,
           lambda r: ratio(r["1,000"], ORDER_BY, VITTER)),
    Target("buffers of `VITTER(1000)`", "at most", 6500, lambda r: r["1,000"][VITTER]["buffers"]),
    Target("`VITTER` ÷ the floor, n = 1,000", "at most", 3,
           lambda r: ratio(r["1,000"], VITTER, FLOOR)),
    Target("`VITTER` ÷ `BERNOULLI`, n = 1,000", "at most", 0.05,
           lambda r: ratio(r["1,000"], VITTER, BERNOULLI)),
    Target("`VITTER` ÷ `BERNOULLI`, n = 10,000", "at most", 0.4,
           lambda r: ratio(r["10,000"], VITTER, BERNOULLI)),
    Target("`VITTER` ÷ `BERNOULLI`, the worst larger n", "at most", 1.5, _worst_against_bernoulli),
    Target("DuckDB ÷ `VITTER`, n = 1,000", "at least", 20,
           lambda r: ratio(r["1,000"], DUCKDB, VITTER)),
    Target("DuckDB ÷ `VITTER`, n = 100,000", "at least", 2,
           lambda r: ratio(r["100,000"], DUCKDB, VITTER)),
], plot)
