"""How long a query runs on after its statement_timeout, at several points of its work."""

import time
from contextlib import suppress

from psycopg2.errors import QueryCanceled

from harness import say
from harness.contenders import Query, consume, order_by_random, vitter
from harness.lab import Lab
from harness.markdown import number, table
from harness.results import Figures, Results, Section, Target
from harness.tables import Table
from sections.random_order import MISJUDGED, NODE, SWITCHED_ON

CANCEL = "cancel"
POINTS = 5
LONGEST_MS = 1500  # a query's later work is not tried
SERIES = "sample_series"
LONGEST_SERIES_MS = 300  # these would run for years, all alike
SLOW_METHODS = ["s", "a", "b", "c", "r", "x", "y", "z", "l", "sg_star", "hidden_shuffle"]


def _queries(lab: Lab, usual: Table) -> dict[str, Query]:
    def shuffled(n: int, condition: str, rows: int) -> Query:
        return Query(usual, order_by_random(usual, n, condition), rows, NODE, SWITCHED_ON)

    def series(method: str) -> Query:
        n = 10**6 if method in ("r", "x", "y", "z", "l") else 10**10
        return Query(usual, f"SELECT count(*) FROM (SELECT sample_series(1, {10**15}, {n}, "
                     f"method => '{method}')) AS series", n, "ProjectSet")

    many, million = lab.scaled(10_000), lab.scaled(1_000_000)
    head = f"TABLE {usual.name} LIMIT {2 * million}"
    return {
        "VITTER, probing": vitter(usual, many),
        "VITTER, counting": vitter(usual, 5 * many),
        "VITTER, half the table": vitter(usual, 5 * million),
        "Random Order, probing": shuffled(many, "true", many),
        "Random Order, with a pass": shuffled(10, MISJUDGED, 0),
        "reservoir_sample of a million": Query(
            usual, f"SELECT cardinality(reservoir_sample(note, {million})) FROM ({head}) AS head",
            million, "Aggregate"),
        "reservoir_rows of a million": Query(
            usual, consume(f"reservoir_rows(NULL::{usual.name}, '{head}', {million})"),
            million, "Function Scan"),
    } | {f"{SERIES}, `{method}`": series(method) for method in SLOW_METHODS}


def _run_for(lab: Lab, query: Query, timeout_ms: int) -> float:
    """The milliseconds until the query's result or its error reached the client."""
    with lab.server.settings(query.settings):
        start = time.perf_counter()
        # One message is one transaction, so the timeout ends with the query.
        with suppress(QueryCanceled):
            lab.server.execute(f"SET LOCAL statement_timeout = {timeout_ms}; {query.text}")
        elapsed = 1000 * (time.perf_counter() - start)
        # A timeout that fires as the query ends cancels the next statement instead.
        with suppress(QueryCanceled):
            lab.server.execute("SELECT 1")
    return elapsed


def _worst_delay(lab: Lab, query: Query, longest: int) -> Figures:
    query.check_plan(lab)
    first = _run_for(lab, query, longest)
    delays = [first - longest]
    for point in range(POINTS):
        timeout = max(1, round(min(first, longest) * (point + 0.5) / POINTS))
        delays.append(_run_for(lab, query, timeout) - timeout)
    return {"ms": round(max(delays), 3)}


def measure(lab: Lab) -> Results:
    usual = lab.usual()
    lab.hold_in_shared_buffers(usual)
    case = {}
    for name, query in _queries(lab, usual).items():
        longest = LONGEST_SERIES_MS if name.startswith(SERIES) else LONGEST_MS
        case[name] = _worst_delay(lab, query, lab.scaled(longest))
        say(f"  {name}: {number(case[name]['ms'])} ms")
    return {CANCEL: case}


def _worst(results: Results, prefix: str = "") -> float:
    return max(figures["ms"] for name, figures in results[CANCEL].items()
               if name.startswith(prefix))


def tables(results: Results) -> dict[str, str]:
    names = dict.fromkeys(SERIES if name.startswith(SERIES) else name for name in results[CANCEL])
    return {CANCEL: table(["Query", "Longest delay"],
                          [[name, number(_worst(results, name))] for name in names])}


SECTION = Section(CANCEL, measure, tables, [
    Target("the longest delay of a `statement_timeout`, ms", "at most", 500, _worst),
])
