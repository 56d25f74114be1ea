"""1,000 rows from the usual table's rows, spread over more and more partitions."""

from harness.contenders import VITTER, tablesample, vitter
from harness.lab import Lab
from harness.markdown import case_table, count_of, ratio_of, times_of
from harness.results import Results, Section, Target, ratio
from harness.tables import Table
from harness.timing import compare

PARTITIONS = [10, 100, 1000, 2000]
ONE_TABLE = "VITTER on one table"
NO_ROWS = "SYSTEM(0)"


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
    return results


def tables(results: Results) -> dict[str, str]:
    return {"partitions": case_table(
        "Partitions", results, times_of([VITTER, ONE_TABLE, NO_ROWS]) | {
            "VITTER's buffers": count_of(VITTER),
            "÷ those on one table": ratio_of(VITTER, ONE_TABLE, "buffers")})}


SECTION = Section("partitions", measure, tables, [
    Target("buffers on 1,000 partitions ÷ those on one table (near 1)", "at most", 1.25,
           lambda r: ratio(r["1,000"], VITTER, ONE_TABLE, "buffers")),
    Target("time on 2,000 partitions ÷ time on 1,000 (linear is 2, quadratic 4)", "at most", 2.5,
           lambda r: r["2,000"][VITTER]["ms"] / r["1,000"][VITTER]["ms"]),
])
