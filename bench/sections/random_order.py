"""WHERE ... ORDER BY random() LIMIT n, with vitter_tsm.random_order on and off."""

from harness.contenders import TWO_WORKERS, Query, order_by_random
from harness.lab import Lab
from harness.markdown import case_table, count_of, ratio_of, times_of
from harness.results import Results, Section, Target, ratio
from harness.rows import REGIONS
from harness.timing import compare

ON = "Random Order"
SERIAL = "Ordinary, one core"
DEFAULT = "Ordinary, workers allowed"

NODE = "Random Order"
SWITCHED_ON = {"vitter_tsm.random_order": "on"}

ALL = "none, n = 1,000"
FEW = "1% match, n = 100"
NONE = "nothing matches, n = 10"

MATCHES = 100_000  # in a quick run too, where 1% would be too few to probe for
# The planner has no statistics for this and expects a third of the rows to pass.
MISJUDGED = "region + 0 < 0"


def measure(lab: Lab) -> Results:
    table = lab.usual()
    lab.hold_in_shared_buffers(table)
    results = {}
    few = f"region < {REGIONS * MATCHES // table.rows}"
    for label, condition, n in ((ALL, "true", 1000), (FEW, few, 100), (NONE, MISJUDGED, 10)):
        text = order_by_random(table, lab.scaled(n), condition)
        rows = 0 if label == NONE else lab.scaled(n)
        contenders = {
            ON: Query(table, text, rows, NODE, SWITCHED_ON),
            SERIAL: Query(table, text, rows, "->  Seq Scan"),
            DEFAULT: Query(table, text, rows, "Seq Scan", TWO_WORKERS)}
        results[label] = compare(lab, label, contenders, seconds=2)
        results[label][DEFAULT]["parallel"] = "Gather" in contenders[DEFAULT].explain(lab)
    return results


def tables(results: Results) -> dict[str, str]:
    return {"random_order": case_table("Filter", results, times_of([ON, SERIAL, DEFAULT]) | {
        "Workers used": lambda case: "yes" if case[DEFAULT]["parallel"] else "no",
        "One core ÷ Random Order": ratio_of(SERIAL, ON),
        "Workers allowed ÷ Random Order": ratio_of(DEFAULT, ON),
        "Random Order's buffers": count_of(ON)})}


SECTION = Section("random_order", measure, tables, [
    Target("ordinary plan ÷ Random Order, no filter, n = 1,000", "at least", 200,
           lambda r: ratio(r[ALL], SERIAL, ON)),
    Target(f"ordinary plan ÷ Random Order, {FEW}", "at least", 5,
           lambda r: ratio(r[FEW], SERIAL, ON)),
    Target(f"Random Order ÷ ordinary plan, {NONE}", "at most", 1.3,
           lambda r: ratio(r[NONE], ON, SERIAL)),
])
