"""The schema and the queries in bench/application/, and how those are measured."""

import re
import subprocess
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, NamedTuple

from harness import CHECKOUT, BenchError, say
from harness.contenders import Run, check_misses
from harness.lab import Lab
from harness.session import Session

SOURCE = CHECKOUT / "bench" / "application"
ITEMS = 1_000_000
# Applications seldom raise work_mem, so this is PostgreSQL's default.
SETTINGS = {"search_path": "application", "work_mem": "4MB"}
PLANS_IN_A_RUN = 20  # EXPLAIN gives whole microseconds, and a plan may take only a few


class Pick(NamedTuple):
    kind: str  # "fast" or "no slower"
    label: str
    text: str


def picks() -> list[Pick]:
    script = (SOURCE / "queries.sql").read_text()
    return [Pick(*fields) for fields
            in re.findall(r"^-- (fast|no slower): (.*)\n([^;]+);", script, re.MULTILINE)]


@contextmanager
def loaded(lab: Lab) -> Iterator[None]:
    """With every table and index in shared buffers."""
    say(f"  loading the application: {lab.scaled(ITEMS):,} items")
    if subprocess.run(["psql", "-Xq", "--set=ON_ERROR_STOP=1", f"--set=items={lab.scaled(ITEMS)}",
                       f"--file={SOURCE / 'schema.sql'}"]).returncode != 0:
        raise BenchError("the application's schema did not load")
    for (name,) in lab.server.rows("SELECT 'application.' || tablename FROM pg_tables "
                                   "WHERE schemaname = 'application'"):
        lab.hold_in_shared_buffers(name)
    yield
    lab.server.execute("DROP SCHEMA application CASCADE")


@contextmanager
def _rolled_back(session: Session, settings: Mapping[str, str]) -> Iterator[None]:
    session.execute("BEGIN")
    for name, value in {**SETTINGS, **settings}.items():
        session.execute(f"SET LOCAL {name} = %s", value)
    yield
    session.execute("ROLLBACK")


def _explain(session: Session, options: str, text: str) -> Any:
    return session.value(f"EXPLAIN ({options}, FORMAT json) {text}")[0]


@dataclass(frozen=True)
class Execution:
    """Runs under EXPLAIN, which counts the buffers of every table and of the workers too."""

    text: str
    settings: Mapping[str, str]
    session: Session | None = None  # other than the main one

    def _explained(self, lab: Lab, options: str) -> Any:
        session = self.session or lab.server
        with _rolled_back(session, self.settings):
            return _explain(session, options, self.text)

    def plan(self, lab: Lab) -> str:
        return str(self._explained(lab, "COSTS off"))

    def check_plan(self, lab: Lab) -> None:
        """Any plan will do; making one loads the catalogs that it needs."""
        self.plan(lab)

    def run(self, lab: Lab) -> Run:
        result = self._explained(lab, "ANALYZE, BUFFERS, TIMING off")
        hits, reads = (result["Planning"][count] + result["Plan"][count]
                       for count in ("Shared Hit Blocks", "Shared Read Blocks"))
        check_misses(lab, self.text, hits + reads, reads)
        return Run(result["Planning Time"] + result["Execution Time"],
                   round(result["Plan"]["Actual Rows"]), None, hits + reads, reads)


@dataclass(frozen=True)
class Planning:
    text: str
    settings: Mapping[str, str]
    session: Session

    def check_plan(self, lab: Lab) -> None:
        """Any plan will do; making one loads the catalogs that it needs."""
        self.run(lab)

    def run(self, lab: Lab) -> Run:
        with _rolled_back(self.session, self.settings):
            total = sum(_explain(self.session, "SUMMARY", self.text)["Planning Time"]
                        for _ in range(PLANS_IN_A_RUN))
        return Run(total / PLANS_IN_A_RUN, 0, None)
