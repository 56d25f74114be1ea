"""The worst case: probing finds little, and counting has to follow."""

from harness.contenders import VITTER, Query, consume, vitter
from harness.lab import Lab
from harness.markdown import case_table, count_of, ratio_of, times_of
from harness.results import Results, Section, Target, ratio
from harness.tables import USUAL, Table
from harness.timing import compare

SCAN = "Seq Scan"
LOADED = 2_000_000
# With one row on each page, a sample of them all has to read every page again.
DESIGNS = {"one row a page": Table("sparse", LOADED, keep_one_in=USUAL.slots_per_page),
           "one row in 100 pages": Table("dead", LOADED, keep_one_in=100 * USUAL.slots_per_page)}


def measure(lab: Lab) -> Results:
    results = {}
    for name, design in DESIGNS.items():
        with lab.table(design) as table:
            lab.hold_in_shared_buffers(table)
            for n in [n for n in (1, 10, 100, 1000) if n < design.rows] + [design.rows]:
                label = f"{name}, {n:,} of {design.rows:,} rows"
                results[label] = compare(lab, label, {
                    VITTER: vitter(table, lab.scaled(n)),
                    SCAN: Query(table, consume(table.name), table.rows, SCAN)}, seconds=0.2)
    return results


def tables(results: Results) -> dict[str, str]:
    return {"dead_space": case_table("Case", results, times_of([VITTER, SCAN]) | {
        "VITTER's buffers": count_of(VITTER), "In scans": ratio_of(VITTER, SCAN, "buffers")})}


def _worst_in_scans(results: Results) -> float:
    if not results:
        raise KeyError(VITTER)
    return max(ratio(case, VITTER, SCAN, "buffers") for case in results.values())


SECTION = Section("dead_space", measure, tables, [
    Target("buffers of `VITTER` ÷ those of a scan, the worst case (about two)", "at most", 2.5,
           _worst_in_scans),
])
