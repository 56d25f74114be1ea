"""1,000 rows from tables with many and with few rows on a page."""

from contextlib import nullcontext

from harness.contenders import BERNOULLI, PEERS, VITTER, peers
from harness.lab import Lab
from harness.markdown import case_table, count_of, ratio_of, times_of
from harness.results import Results, Section
from harness.tables import USUAL, Table
from harness.timing import compare

NARROW = Table("narrow", note_bytes=0)
WIDE = Table("wide", 1_000_000, note_bytes=1500)
SHAPES = [NARROW, USUAL, WIDE, Table("bloated", keep_one_in=10)]


def measure(lab: Lab) -> Results:
    results = {}
    for shape in SHAPES:
        label = f"{shape.name}: {shape.rows:,} rows, {shape.rows / shape.pages:.0f} a page"
        with_duckdb = shape.keep_one_in == 1
        with lab.table(shape) as table, lab.duckdb_copy(table) if with_duckdb else nullcontext():
            lab.hold_in_shared_buffers(table)
            results[label] = compare(lab, shape.name, peers(table, lab.scaled(1000), with_duckdb))
    return results


def tables(results: Results) -> dict[str, str]:
    return {"shapes": case_table("Table", results, times_of(PEERS) | {
        "VITTER's buffers": count_of(VITTER), "VITTER ÷ BERNOULLI": ratio_of(VITTER, BERNOULLI)})}


SECTION = Section("shapes", measure, tables, [])
