"""The reservoirs against count(), in parallel, and against row_number() by group."""

from harness.contenders import TWO_WORKERS, Query, consume
from harness.lab import Lab
from harness.markdown import ABSENT, case_table, number, ratio_of, table, times_of
from harness.results import Case, Results, Section, Target, ratio
from harness.rows import REGIONS
from harness.tables import Table
from harness.timing import compare_in_rounds

WHOLE = "whole table"
COUNT = "count(total)"
SAMPLE = "reservoir_sample(total, 1000)"
WEIGHTED = "reservoir_sample_weighted(total, total, 1000)"
COUNT_TEXT = "count(note)"
SAMPLE_TEXT = "reservoir_sample(note, 1000)"
ROWS = "reservoir_rows(..., 1000)"
BASELINES = {COUNT: COUNT, SAMPLE: COUNT, WEIGHTED: COUNT, COUNT_TEXT: COUNT_TEXT,
             SAMPLE_TEXT: COUNT_TEXT, ROWS: COUNT_TEXT}

WHOLE_ROWS = "whole rows"
ONE_COLUMN = "one column"
AGGREGATE = "reservoir_sample"
BY_ADDRESS = "of `ctid`, then fetched"
GROUP_COUNT = "count"
WINDOW = "row_number()"
PER_GROUP = 10
ROUNDS = 20
GROUP_ROUNDS = 3

# So that the small table of a quick run gets its two workers too.
FREE_WORKERS = {"parallel_setup_cost": "0", "min_parallel_table_scan_size": "0"}


def _parallel(name: str) -> str:
    return f"{name}, two workers"


def _whole_table(usual: Table, n: int) -> dict[str, Query]:
    calls = {COUNT: (COUNT, usual.rows),
             SAMPLE: (f"cardinality(reservoir_sample(total, {n}))", n),
             WEIGHTED: (f"cardinality(reservoir_sample_weighted(total, total, {n}))", n),
             COUNT_TEXT: (COUNT_TEXT, usual.rows),
             SAMPLE_TEXT: (f"cardinality(reservoir_sample(note, {n}))", n)}
    contenders = {}
    for name, (call, rows) in calls.items():
        text = f"SELECT {call} FROM {usual.name}"
        contenders[name] = Query(usual, text, rows, "->  Seq Scan")
        if name in (COUNT, SAMPLE, WEIGHTED):
            contenders[_parallel(name)] = Query(
                usual, text, rows, r"Workers Planned: 2\s+->  Partial Aggregate",
                TWO_WORKERS | FREE_WORKERS)
    source = f"reservoir_rows(NULL::{usual.name}, 'TABLE {usual.name}', {n})"
    return contenders | {ROWS: Query(usual, consume(source), n, "Function Scan")}


def _by_group(usual: Table) -> dict[str, dict[str, Query]]:
    rows = REGIONS * PER_GROUP
    grouped = f"FROM {usual.name} GROUP BY region"

    def aggregate(text: str, rows: int = rows) -> Query:
        return Query(usual, text, rows, "Aggregate\n +Group Key")

    def sampled(value: str) -> str:
        return (f"(SELECT reservoir_sample({value}, {PER_GROUP}) AS kept {grouped}) AS groups, "
                "unnest(kept) AS picked")

    def counted(value: str) -> Query:
        return aggregate(f"SELECT sum(size) FROM (SELECT count({value}) AS size {grouped}) "
                         "AS groups", usual.rows)

    def numbered(columns: str) -> str:
        return (f"(SELECT {columns}, row_number() OVER (PARTITION BY region ORDER BY random()) "
                f"AS place FROM {usual.name}) AS numbered WHERE place <= {PER_GROUP}")

    fetched = f"{usual.name} WHERE ctid = ANY (ARRAY(SELECT picked FROM {sampled('ctid')}))"
    return {
        WHOLE_ROWS: {
            GROUP_COUNT: counted(usual.name),
            AGGREGATE: aggregate(consume(sampled(usual.name))),
            WINDOW: Query(usual, consume(numbered("*")), rows, "WindowAgg"),
            BY_ADDRESS: aggregate(consume(fetched))},
        ONE_COLUMN: {
            GROUP_COUNT: counted("id"),
            AGGREGATE: aggregate(f"SELECT count(*), sum(picked) FROM {sampled('id')}"),
            WINDOW: Query(usual, f"SELECT count(*), sum(id) FROM {numbered('id')}", rows,
                          "WindowAgg")}}


def measure(lab: Lab) -> Results:
    usual = lab.usual()
    lab.hold_in_shared_buffers(usual)
    calls = _whole_table(usual, lab.scaled(1000))
    results: Results = {WHOLE: {}}
    for names in ([SAMPLE, COUNT, WEIGHTED],
                  [_parallel(SAMPLE), _parallel(COUNT), _parallel(WEIGHTED)],
                  [SAMPLE_TEXT, COUNT_TEXT, ROWS]):
        results[WHOLE] |= compare_in_rounds(lab, WHOLE, {name: calls[name] for name in names},
                                            ROUNDS)
    for label, contenders in _by_group(usual).items():
        results[label] = compare_in_rounds(lab, f"by group, {label}", contenders, GROUP_ROUNDS)
    return results


def _in_parallel(case: Case, name: str) -> float:
    return ratio(case, _parallel(name), _parallel(COUNT))


def tables(results: Results) -> dict[str, str]:
    case = results[WHOLE]
    rows = [[f"`{name}`", number(case[name]["ms"]), number(ratio(case, name, baseline))]
            + ([number(case[_parallel(name)]["ms"]), number(_in_parallel(case, name))]
               if _parallel(name) in case else [ABSENT, ABSENT])
            for name, baseline in BASELINES.items()]
    return {
        "reservoirs": table(["Call", "One core", "÷ count", "Two workers", "÷ count"], rows),
        "reservoirs groups": case_table(
            "Sampled", {label: results[label] for label in (WHOLE_ROWS, ONE_COLUMN)},
            times_of([GROUP_COUNT, AGGREGATE, BY_ADDRESS, WINDOW]) | {
                f"{AGGREGATE} ÷ count": ratio_of(AGGREGATE, GROUP_COUNT),
                f"{WINDOW} ÷ {AGGREGATE}": ratio_of(WINDOW, AGGREGATE)}),
    }


SECTION = Section("reservoirs", measure, tables, [
    Target("`reservoir_sample` ÷ `count(value)`, n = 1,000", "at most", 1.05,
           lambda r: ratio(r[WHOLE], SAMPLE, COUNT)),
    Target("its speed-up with two workers ÷ that of `count` (near 1)", "at least", 0.9,
           lambda r: ratio(r[WHOLE], SAMPLE, COUNT) / _in_parallel(r[WHOLE], SAMPLE)),
    Target("`row_number()` ÷ `reservoir_sample`, 10 from each of 1,000 groups: one column",
           "at least", 4, lambda r: ratio(r[ONE_COLUMN], WINDOW, AGGREGATE)),
    Target("the same: whole rows, by `ctid`",
           "at least", 4, lambda r: ratio(r[WHOLE_ROWS], WINDOW, BY_ADDRESS)),
    Target("the same: whole rows, as values",
           "at least", 4, lambda r: ratio(r[WHOLE_ROWS], WINDOW, AGGREGATE)),
])
