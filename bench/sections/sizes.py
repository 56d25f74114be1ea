"""1,000 rows from ever larger tables, in the OS cache since the largest needs 12 GB."""

from contextlib import nullcontext

from harness.contenders import ORDER_BY, PEERS, VITTER, peers
from harness.lab import Lab
from harness.markdown import case_table, count_of, ratio_of, times_of
from harness.results import Results, Section, Target
from harness.tables import USUAL, Table
from harness.timing import compare

DESIGNS = [Table("small", 1_000_000), USUAL, Table("triple", 30_000_000),
           Table("huge", 100_000_000)]


def measure(lab: Lab) -> Results:
    results = {}
    for design in DESIGNS:
        # Gives back the memory of large shared buffers before asking what is free.
        lab.hold_in_os_cache(lab.usual())
        if not lab.has_room_for(design):
            continue
        label = f"{design.rows // 1_000_000} million"
        # A larger copy would push the table out of the OS cache.
        with_duckdb = design.rows <= USUAL.rows
        with lab.table(design) as table, lab.duckdb_copy(table) if with_duckdb else nullcontext():
            lab.hold_in_os_cache(table)
            results[label] = compare(lab, label, peers(table, lab.scaled(1000), with_duckdb), 1)
    return results


def tables(results: Results) -> dict[str, str]:
    return {"sizes": case_table("Rows", results, times_of(PEERS) | {
        "VITTER's buffers": count_of(VITTER), "ORDER BY ÷ VITTER": ratio_of(ORDER_BY, VITTER)})}


def _buffers_target(size: str) -> Target:
    def percent_change(results: Results) -> float:
        usual, larger = (results[label][VITTER]["buffers"] for label in ("10 million", size))
        return 100 * abs(larger / usual - 1)

    return Target(f"change in buffers of `VITTER(1000)` from 10 to {size} rows, %", "at most", 10,
                  percent_change)


SECTION = Section("sizes", measure, tables,
                  [_buffers_target("30 million"), _buffers_target("100 million")])
