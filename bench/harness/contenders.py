"""The queries that are compared, and the checks that each did what it stands for."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Protocol

from harness import BenchError
from harness.lab import Lab
from harness.session import Session
from harness.tables import Table

VITTER = "VITTER"
FLOOR = "TID scan (floor)"
ORDER_BY = "ORDER BY random()"
BERNOULLI = "BERNOULLI"
SYSTEM_ROWS = "SYSTEM_ROWS"
DUCKDB = "DuckDB"
BASELINE = "baseline"
PEERS = [VITTER, FLOOR, SYSTEM_ROWS, BERNOULLI, DUCKDB, ORDER_BY]

TWO_WORKERS = {"max_parallel_workers_per_gather": "2"}  # PostgreSQL's default
MOST_ADDRESSES = 100_000  # beyond this, a scan is the cheaper way to fetch known rows
UNHELD_PAGES = 50  # catalogs and visibility maps are not put in shared buffers beforehand


class Run(NamedTuple):
    ms: float
    rows: int
    id_sum: float | None
    buffers: int | None = None
    reads: int | None = None  # the buffers that had to be read in


class Contender(Protocol):
    def check_plan(self, lab: Lab) -> None: ...

    def run(self, lab: Lab) -> Run: ...


def consume(source: str, length: str = "octet_length") -> str:
    """The query that reads every column of a sample and returns one row."""
    return f"SELECT count(*), sum(id), sum(total), sum(region), sum({length}(note)) FROM {source}"


def _check_rows(query: str, rows: int, wanted: int, slack: float = 0) -> None:
    if abs(rows - wanted) > slack:
        raise BenchError(f"got {rows:,} rows instead of {wanted:,} from: {query}")


def check_misses(lab: Lab, query: str, buffers: int, misses: int) -> None:
    if lab.all_in_shared_buffers and misses > buffers / 100 + UNHELD_PAGES:
        raise BenchError(f"{misses:,} pages were not in shared buffers for: {query}")


@dataclass(frozen=True)
class Query:
    table: Table
    text: str
    rows: int
    plan: str  # a regular expression that EXPLAIN's output must contain
    settings: Mapping[str, str] = field(default_factory=dict)
    slack: float = 0  # by how many rows the result may miss
    takes_addresses: bool = False
    session: Session | None = None  # other than the main one

    def explain(self, lab: Lab) -> str:
        session = self.session or lab.server
        with session.settings(self.settings):
            lines = session.rows("EXPLAIN (COSTS off) " + self.text.replace("$1", "'{}'::tid[]"))
        return "\n".join(line for (line,) in lines)

    def check_plan(self, lab: Lab) -> None:
        plan = self.explain(lab)
        if not re.search(self.plan, plan):
            raise BenchError(f'the plan lacks "{self.plan}":\n{self.text}\n{plan}')

    def run(self, lab: Lab) -> Run:
        addresses = self.table.random_addresses(self.rows) if self.takes_addresses else None
        session = self.session or lab.server
        with session.settings(self.settings):
            [(ms, rows, id_sum, buffers, misses)] = session.rows(
                "SELECT * FROM timed(%s, %s, %s)", self.text, self.table.name, addresses)
        _check_rows(self.text, rows, self.rows, self.slack)
        check_misses(lab, self.text, buffers, misses)
        return Run(ms, rows, id_sum, buffers, misses)


@dataclass(frozen=True)
class DuckDBSample:
    table: Table
    n: int

    @property
    def text(self) -> str:
        sample = f"(SELECT * FROM {self.table.name} USING SAMPLE reservoir({self.n} ROWS))"
        return consume(sample, length="strlen")

    def check_plan(self, lab: Lab) -> None:
        if "reservoir" not in lab.duckdb.run(f"EXPLAIN {self.text}")[1][1].lower():
            raise BenchError(f"DuckDB's plan has no reservoir: {self.text}")

    def run(self, lab: Lab) -> Run:
        ms, row = lab.duckdb.run(self.text)
        _check_rows(self.text, int(row[0]), self.n)
        return Run(ms, int(row[0]), float(row[1]))


def tablesample(table: Table, method: str, argument: float, rows: int, slack: float = 0,
                settings: Mapping[str, str] | None = None) -> Query:
    return Query(table, consume(f"{table.name} TABLESAMPLE {method}({argument})"), rows,
                 f"Sampling: {method.lower()} ", settings or {}, slack)


def vitter(table: Table, n: int, settings: Mapping[str, str] | None = None) -> Query:
    return tablesample(table, VITTER, n, min(n, table.rows), settings=settings)


def bernoulli(table: Table, percent: float) -> Query:
    n = round(table.rows * percent / 100)
    # A binomial count strays this far less than once in 10^12 runs.
    return tablesample(table, BERNOULLI, percent, n, 8 * math.sqrt(n) + 10)


def floor(table: Table, n: int) -> Query:
    # The subquery hides the array from the planner, which would estimate each element.
    source = f"{table.name} WHERE ctid = ANY ((SELECT $1)::tid[])"
    return Query(table, consume(source), n, "Tid Scan", takes_addresses=True)


def in_baseline(lab: Lab, query: Query) -> dict[str, Query]:
    """The same query under the revision given with --baseline, if any."""
    return {BASELINE: replace(query, session=lab.baseline)} if lab.baseline else {}


def order_by_random(table: Table, n: int, condition: str = "true") -> str:
    return consume(f"(SELECT * FROM {table.name} WHERE {condition} "
                   f"ORDER BY random() LIMIT {n}) AS sample")


def peers(table: Table, n: int, with_duckdb: bool = False) -> dict[str, Contender]:
    """Every way to get n rows of the table.  DuckDB needs Lab.duckdb_copy()."""
    contenders: dict[str, Contender] = {
        VITTER: vitter(table, n),
        SYSTEM_ROWS: tablesample(table, SYSTEM_ROWS, n, n),
        BERNOULLI: bernoulli(table, 100 * n / table.rows),
        ORDER_BY: Query(table, order_by_random(table, n), n, r"Sort Key: \(random\(\)\)"),
    }
    if n <= MOST_ADDRESSES:
        contenders[FLOOR] = floor(table, n)
    if with_duckdb:
        contenders[DUCKDB] = DuckDBSample(table, n)
    return contenders
