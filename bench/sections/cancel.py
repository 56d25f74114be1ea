"""How long a query runs on after its statement_timeout, at several points of its work."""

import time

from psycopg2.errors import QueryCanceled

from harness import say
from harness.contenders import consume, order_by_random
from harness.lab import Lab
from harness.markdown import number, table
from harness.results import Figures, Results, Section, Target
from harness.tables import Table

CANCEL = "cancel"
POINTS = 5
LONGEST_MS = 1500  # a query's later work is not tried
SERIES = "sample_series"
LONGEST_SERIES_MS = 300  # these would run for years, all alike
SLOW_METHODS = ["s", "a", "b", "c", "r", "x", "y", "z", "l", "sg_star", "hidden_shuffle"]


def _queries(lab: Lab, usual: Table) -> dict[str, str]:
    def vitter(n: int) -> str:
        return consume(f"{usual.name} TABLESAMPLE VITTER({lab.scaled(n)})")

    def series(method: str) -> str:
        n = 10**6 if method in ("r", "x", "y", "z", "l") else 10**10
        return (f"SELECT count(*) FROM (SELECT sample_series(1, {10**15}, {n}, "
                f"method => '{method}')) AS series")

    million = lab.scaled(1_000_000)
    return {
        "VITTER, probing": vitter(10_000),
        "VITTER, counting": vitter(50_000),
        "VITTER, half the table": vitter(5_000_000),
        "Random Order, probing": order_by_random(usual, lab.scaled(10_000)),
        "Random Order, with a pass": order_by_random(usual, 10, "region + 0 < 0"),
        "reservoir_sample of a million":
            f"SELECT cardinality(reservoir_sample(note, {million})) FROM "
            f"(TABLE {usual.name} LIMIT {2 * million}) AS head",
        "reservoir_rows of a million": consume(
            f"reservoir_rows(NULL::{usual.name}, 'TABLE {usual.name} LIMIT {2 * million}', "
            f"{million})"),
    } | {f"{SERIES}, `{method}`": series(method) for method in SLOW_METHODS}


def _run_for(lab: Lab, query: str, timeout_ms: int) -> float:
    """The milliseconds until the query's result or its error reached the client."""
    lab.server.execute("BEGIN")
    lab.server.execute("SET LOCAL vitter_tsm.random_order = on")
    start = time.perf_counter()
    try:
        lab.server.execute(f"SET LOCAL statement_timeout = {timeout_ms}; {query}")
    except QueryCanceled:
        pass
    elapsed = 1000 * (time.perf_counter() - start)
    lab.server.execute("ROLLBACK")
    return elapsed


def _worst_delay(lab: Lab, query: str, longest: int) -> Figures:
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
