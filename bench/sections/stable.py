"""stable_random: its plan against its peers, and against PostgreSQL's plan for the same call."""

import re

from harness import BenchError, application
from harness.application import Execution
from harness.contenders import TWO_WORKERS
from harness.lab import Lab
from harness.markdown import case_table, count_of, figure_of, ratio_of, times_of
from harness.results import Case, Results, Section, Target, ratio, starting_with
from harness.session import Session
from harness.timing import compare

OURS, PLUS_ZERO = "stable_random", "+ 0"
MD5, HASH, SETSEED = "md5", "hashint8extended", "setseed()"
PEERS, QUERIES = "peers: ", "queries: "

# Each contender's expression for a key, with its median and its 0.05% point.
SPELLINGS = {
    OURS: ("public.stable_random({}, 42)", "0.5", "0.0005"),
    PLUS_ZERO: ("(public.stable_random({}, 42) + 0)", "0.5", "0.0005"),
    MD5: ("md5({} || ':42')", "'8'", "'0020c5'"),
    HASH: ("hashint8extended({}, 42)", "0", str(-2**63 + 2**64 // 2000)),
    SETSEED: ("random()", "0.5", "0.0005"),
}

# @id stands for the expression.  The number is the most buffers that it may take.
BESIDE_PEERS = {
    "first page of 20": ("SELECT * FROM item ORDER BY @id LIMIT 20", 200),
    "a filter of 90%, a tie-breaker, `OFFSET 200`":
        ("SELECT * FROM item WHERE visible ORDER BY @id, id LIMIT 20 OFFSET 200", 1500),
    "the page after the middle":
        ("SELECT * FROM item WHERE @id > :median ORDER BY @id LIMIT 20", 200),
    "a sample of 0.05%": ("SELECT * FROM item WHERE @id < :low", 3000),
    "every value, for keys in order": ("SELECT count(@id) FROM item", None),
    "every value, for scattered keys": ("SELECT count(@item_id) FROM event", None),
}
FAST = {
    "the page after 0.1%": ("SELECT * FROM item WHERE @id > 0.001 ORDER BY @id LIMIT 20", 200),
    "the last page": ("SELECT * FROM item WHERE @id > 0.99999 ORDER BY @id LIMIT 20", 200),
    "a filter of 30%, joined to a parent":
        ("SELECT * FROM item i JOIN account a ON a.id = owner_id WHERE status = 1 "
         "ORDER BY @i.id LIMIT 20", 500),
    "0.05%, joined and grouped":
        ("SELECT name, avg(score) FROM item i JOIN category c ON c.id = category_id "
         "WHERE @i.id < 0.0005 GROUP BY name", 3000),
    "0.02% of a child table": ("SELECT * FROM event WHERE @item_id < 0.0002", 1500),
    "a sample of 1%": ("SELECT * FROM item WHERE @id < 0.01", None),
}
NO_DEARER = {
    "one integer in 32 is a key": "SELECT * FROM spread ORDER BY @shard_key LIMIT 20",
    "random 64-bit keys": "SELECT * FROM spread ORDER BY @random_key LIMIT 20",
    "the same with a filter": "SELECT * FROM spread WHERE visible ORDER BY @random_key LIMIT 20",
    "no match": "SELECT * FROM item WHERE score + votes < 0 ORDER BY @id LIMIT 20",
    "no match in an indexed 10%":
        "SELECT * FROM item WHERE collection_id = 1 AND score + votes < 0 ORDER BY @id LIMIT 20",
    "a rare indexed filter": "SELECT * FROM item WHERE owner_id = 777 ORDER BY @id LIMIT 20",
}
SPREAD = """
    CREATE UNLOGGED TABLE application.spread AS
    SELECT id * 32 AS shard_key, hashint8extended(id, 0) AS random_key, visible, title, body
    FROM application.item;
    CREATE INDEX ON application.spread (shard_key);
    CREATE INDEX ON application.spread (random_key);
    ANALYZE application.spread"""


def _spell(query: str, contender: str) -> str:
    expression, median, low = SPELLINGS[contender]
    return re.sub(r"@([\w.]+)", lambda key: expression.format(key[1]),
                  query.replace(":median", median).replace(":low", low))


def _beside_peers(lab: Lab, label: str, query: str, seeded: Session) -> Case:
    contenders = {name: Execution(_spell(query, name), {}) for name in SPELLINGS if name != SETSEED}
    # random() has no value that a later page could start from.
    if ":median" not in query:
        contenders[SETSEED] = Execution(_spell(query, SETSEED), {"seed": "0.42"}, seeded)
    return compare(lab, label, contenders)


def _against_scan(lab: Lab, label: str, query: str) -> Case:
    case = compare(lab, label, {name: Execution(_spell(query, name), TWO_WORKERS)
                                for name in (OURS, PLUS_ZERO)})
    if case[OURS]["rows"] != case[PLUS_ZERO]["rows"]:
        raise BenchError(f"the number of rows depends on the plan for: {query}")
    return case


def measure(lab: Lab) -> Results:
    seeded = lab.server.open_session({})
    queries = {label: query for label, (query, _) in FAST.items()} | NO_DEARER
    with application.loaded(lab):
        lab.server.execute(SPREAD)
        lab.hold_in_shared_buffers("application.spread")
        return ({PEERS + label: _beside_peers(lab, label, query, seeded)
                 for label, (query, _) in BESIDE_PEERS.items()} |
                {QUERIES + label: _against_scan(lab, label, query)
                 for label, query in queries.items()})


def tables(results: Results) -> dict[str, str]:
    return {
        "stable peers": case_table("Query", starting_with(PEERS, results), times_of(SPELLINGS) | {
            "Buffers": count_of(OURS), "with md5": count_of(MD5)}),
        "stable queries": case_table("Query", starting_with(QUERIES, results), {
            "Buffers": count_of(OURS), "with + 0": count_of(PLUS_ZERO), "Time": figure_of(OURS),
            "+ 0 ÷ stable_random": ratio_of(PLUS_ZERO, OURS)}),
    }


def _buffer_target(prefix: str, label: str, most: int) -> Target:
    return Target(f"buffers, {label}", "at most", most,
                  lambda r: r[prefix + label][OURS]["buffers"])


SECTION = Section("stable", measure, tables, [
    *(_buffer_target(prefix, label, most)
      for prefix, cases in ((PEERS, BESIDE_PEERS), (QUERIES, FAST))
      for label, (_, most) in cases.items() if most),
    Target("buffers ÷ those with `+ 0`, the worst of sparse keys and rare filters", "at most", 1.25,
           lambda r: max(ratio(r[QUERIES + label], OURS, PLUS_ZERO, "buffers")
                         for label in NO_DEARER)),
])
