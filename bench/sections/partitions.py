"""1,000 rows from the usual table's rows, spread over more and more partitions."""

from contextlib import ExitStack

from harness.contenders import VITTER, tablesample, vitter
from harness.lab import Lab
from harness.markdown import ABSENT, case_table, count_of, number, ratio_of, table, times_of
from harness.results import Case, Results, Section, Target, ratio
from harness.tables import Table
from harness.timing import compare, compare_in_rounds

PARTITIONS = [10, 100, 1000]
ONE_TABLE = "VITTER on one table"
NO_ROWS = "SYSTEM(0)"

GROWTH = "growth"
DOUBLINGS = [500, 1000, 2000]
DOUBLED_ROWS = 2_000_000  # so that all these trees fit in shared buffers at once
ROUNDS = 30


def _growth(lab: Lab) -> Case:
    contenders = {}
    with ExitStack() as loaded:
        for count in DOUBLINGS:
            tree = loaded.enter_context(
                lab.table(Table(f"split_{count}", DOUBLED_ROWS, partitions=count)))
            lab.hold_in_shared_buffers(tree)
            contenders[f"{count:,}"] = vitter(tree, lab.scaled(1000))
        case = compare_in_rounds(lab, "by partitions", contenders, ROUNDS)
    return case


def measure(lab: Lab) -> Results:
    results = {}
    n = lab.scaled(1000)
    for count in PARTITIONS:
        with lab.table(Table(f"tree_of_{count}", partitions=count)) as tree:
            lab.hold_in_shared_buffers(lab.usual())
            lab.hold_in_shared_buffers(tree)
            results[f"{count:,}"] = compare(lab, f"{count:,} partitions", {
                VITTER: vitter(tree, n),
                ONE_TABLE: vitter(lab.usual(), n),
                NO_ROWS: tablesample(tree, "SYSTEM", 0, 0)}, seconds=1.5)
    return results | {GROWTH: _growth(lab)}


def tables(results: Results) -> dict[str, str]:
    trees = {label: case for label, case in results.items() if label != GROWTH}
    growth = results[GROWTH]
    counts = [f"{count:,}" for count in DOUBLINGS]
    return {
        "partitions": case_table("Partitions", trees, times_of([VITTER, ONE_TABLE, NO_ROWS]) | {
            "VITTER's buffers": count_of(VITTER),
            "÷ those on one table": ratio_of(VITTER, ONE_TABLE, "buffers")}),
        "partitions growth": table(
            ["Partitions", VITTER, "÷ the row above"],
            [[count, number(growth[count]["ms"]),
              number(ratio(growth, count, half)) if half else ABSENT]
             for half, count in zip(["", *counts], counts)]),
    }


SECTION = Section("partitions", measure, tables, [
    Target("buffers on 1,000 partitions ÷ those on one table (near 1)", "at most", 1.25,
           lambda r: ratio(r["1,000"], VITTER, ONE_TABLE, "buffers")),
    Target("time on 2,000 partitions ÷ time on 1,000 (linear is 2, quadratic 4)", "at most", 2.5,
           lambda r: ratio(r[GROWTH], "2,000", "1,000")),
])
