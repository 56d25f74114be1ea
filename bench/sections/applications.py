"""Queries of the kinds that applications send, with vitter_tsm.random_order on and off."""

from collections.abc import Callable

from harness import BenchError, application
from harness.application import Execution, Pick, Planning
from harness.contenders import BASELINE, TWO_WORKERS, Query, in_baseline, order_by_random
from harness.lab import Lab
from harness.markdown import case_table, count_of, figure_of, ratio_of
from harness.report import figures_table
from harness.results import Case, Results, Section, Target, ratio, starting_with
from harness.rows import REGIONS
from harness.timing import compare, compare_in_rounds, pages_read
from sections.random_order import NODE, SWITCHED_ON

ON, OFF, ON_WORKERS, OFF_WORKERS = "on", "off", "on, workers", "off, workers"
PAIRS = [(ON, OFF), (ON_WORKERS, OFF_WORKERS)]
SETTINGS: dict[str, dict[str, str]] = {
    ON: SWITCHED_ON, OFF: {}, OFF_WORKERS: TWO_WORKERS, ON_WORKERS: SWITCHED_ON | TWO_WORKERS}
NOT_LOADED = "not loaded"
BUFFERS = "mean buffers"  # a median would hide the calls that give up

FAST, NO_SLOWER, PLANNING = "fast: ", "no slower: ", "planning: "
INDEXED = "indexed filter"
SMALL_TABLE = "small table"
SMALL_TABLE_CALLS = 2000
WITHOUT_RANDOM = {
    "one row by its key": "SELECT * FROM item WHERE id = 7",
    "ORDER BY with a LIMIT": "SELECT * FROM item WHERE owner_id = 2 ORDER BY score LIMIT 10",
    "the same over two joins": "SELECT * FROM item i JOIN account a ON a.id = i.owner_id "
                               "JOIN category g ON g.id = i.category_id ORDER BY score LIMIT 10",
}


def _pick(lab: Lab, pick: Pick) -> Case:
    contenders = {name: Execution(pick.text, settings) for name, settings in SETTINGS.items()}
    case = (compare(lab, pick.label, contenders, seconds=0.2) if pick.kind == "fast"
            else compare_in_rounds(lab, pick.label, contenders, rounds=100, seconds=3))
    if len({figures["rows"] for figures in case.values()}) > 1:
        raise BenchError(f"the number of rows depends on the settings for: {pick.text}")
    case[ON]["planned"] = NODE in contenders[ON].plan(lab)
    return case


def _small_table(lab: Lab) -> Case:
    pick = Execution("SELECT * FROM subscriber WHERE token IS NOT NULL ORDER BY random() LIMIT 1",
                     SWITCHED_ON)
    pick.check_plan(lab)
    pages = lab.server.value("SELECT relpages FROM pg_class WHERE relname = 'subscriber'")
    calls = lab.scaled(SMALL_TABLE_CALLS)
    passes = sum((pick.run(lab).buffers or 0) >= pages for _ in range(calls))
    return {ON: {"percent of full passes": 100 * passes / calls}}


def _planning(lab: Lab) -> Results:
    bare = lab.server.open_session({"session_preload_libraries": ""})
    return {PLANNING + label: compare_in_rounds(lab, f"planning {label}", {
        OFF: Planning(text, {}, lab.server), ON: Planning(text, SWITCHED_ON, lab.server),
        NOT_LOADED: Planning(text, {}, bare)}, rounds=100, seconds=3)
        for label, text in WITHOUT_RANDOM.items()}


def _indexed_filter(lab: Lab) -> Case:
    table, n = lab.usual(), lab.scaled(100)
    text = order_by_random(table, n, f"region < {REGIONS // 100}")
    on = Query(table, text, n, "", SWITCHED_ON)  # any plan: its pages are what is judged
    contenders = {OFF: Query(table, text, n, "Sort"), ON: on, **in_baseline(lab, on)}
    with lab.index(table, "region"):
        lab.hold_in_shared_buffers(table)
        case = compare_in_rounds(lab, INDEXED, contenders, rounds=30, seconds=5)
        for name, contender in contenders.items():
            case[name] |= pages_read(lab, contender, runs=3 if name == ON else 1)
    return case


def measure(lab: Lab) -> Results:
    with application.loaded(lab):
        results = {f"{pick.kind}: {pick.label}": _pick(lab, pick) for pick in application.picks()}
        results[SMALL_TABLE] = _small_table(lab)
        results |= _planning(lab)
    return results | {INDEXED: _indexed_filter(lab)}


def _count(kind: str, holds: Callable[[Case, str, str], bool],
           pair: tuple[str, str]) -> Callable[[Results], float]:
    return lambda r: sum(holds(case, *pair) for case in starting_with(kind, r).values())


def _five_times_fewer(case: Case, on: str, off: str) -> bool:
    return 5 * case[on][BUFFERS] <= case[off][BUFFERS]


def _few_more_buffers(case: Case, on: str, off: str) -> bool:
    return case[on][BUFFERS] <= 1.25 * case[off][BUFFERS] + 50


def _little_more_time(case: Case, on: str, off: str) -> bool:
    return ratio(case, on, off) <= 1.3


def _query_targets() -> list[Target]:
    targets = []
    for kind, what, holds in (
            (FAST, "queries to speed up: at least 5 times fewer buffers", _five_times_fewer),
            (NO_SLOWER, "other queries: within 1.25 times the buffers, plus 50", _few_more_buffers),
            (NO_SLOWER, "other queries: within 1.3 times the time", _little_more_time)):
        total = sum(f"{pick.kind}: " == kind for pick in application.picks())
        targets += [Target(f"of {total} {what}{remark}", "at least", total,
                           _count(kind, holds, pair))
                    for pair, remark in zip(PAIRS, ("", "; workers allowed"))]
    return targets


TARGETS = [
    *_query_targets(),
    Target("100 of the 1% of 10 million rows that an index finds: pages", "at most", 400,
           lambda r: r[INDEXED][ON]["pages"]),
    Target("the same: baseline ÷ on", "at least", 5, lambda r: ratio(r[INDEXED], BASELINE, ON)),
    Target("one common row of a small table: calls that take a full pass, %", "at most", 1,
           lambda r: r[SMALL_TABLE][ON]["percent of full passes"]),
    Target("planning a query without `random()`: on ÷ off, the worst", "at most", 1.05,
           lambda r: max(ratio(case, ON, OFF) for case in starting_with(PLANNING, r).values())),
]


def _queries_table(results: Results) -> str:
    return case_table("Query", results, {
        "Random Order": lambda case: "yes" if case[ON]["planned"] else "no",
        "Buffers, off": count_of(OFF, BUFFERS), "on": count_of(ON, BUFFERS),
        "Time, off": figure_of(OFF), "off ÷ on": ratio_of(OFF, ON),
        "With workers: buffers, off": count_of(OFF_WORKERS, BUFFERS),
        "buffers, on": count_of(ON_WORKERS, BUFFERS),
        "time, off ÷ on": ratio_of(OFF_WORKERS, ON_WORKERS)})


def tables(results: Results) -> dict[str, str]:
    return {
        "applications": figures_table(TARGETS, results),
        "applications fast": _queries_table(starting_with(FAST, results)),
        "applications no slower": _queries_table(starting_with(NO_SLOWER, results)),
        "applications indexed": case_table("Case", {INDEXED: results[INDEXED]}, {
            **{f"Pages, {name}": count_of(name, "pages") for name in (ON, OFF, BASELINE)},
            "off ÷ on": ratio_of(OFF, ON), "baseline ÷ on": ratio_of(BASELINE, ON)}),
        "applications planning": case_table("Query", starting_with(PLANNING, results), {
            "on ÷ off": ratio_of(ON, OFF), "on ÷ library not loaded": ratio_of(ON, NOT_LOADED)}),
    }


SECTION = Section("applications", measure, tables, TARGETS)
