"""The two databases, the tables in them, and where those tables are cached."""

import datetime
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from harness import GIGABYTE, BenchError, baseline, machine, page_cache, rows, say, tables
from harness.duckdb import DuckDB
from harness.server import Server
from harness.tables import USUAL, Table

QUICK_DIVISOR = 50
LARGE_BUFFERS_MB = 3200  # the usual table and any one other
SMALL_BUFFERS_MB = 128  # PostgreSQL's default
FULL_RUN_MEMORY = 10 * GIGABYTE
FULL_RUN_DISK = 6 * GIGABYTE
HEADROOM = 2 * GIGABYTE
INDEX_BUILD = {"maintenance_work_mem": "512MB"}


class Lab:
    def __init__(self, quick: bool, baseline_commit: str | None) -> None:
        self.quick = quick
        self.server = Server()
        if not quick and (machine.available_memory() < FULL_RUN_MEMORY
                          or self._free_disk() < FULL_RUN_DISK):
            raise BenchError(f"a full run needs {FULL_RUN_MEMORY // GIGABYTE} GB of free memory "
                             f"and {FULL_RUN_DISK // GIGABYTE} GB under TMPDIR; try --quick")
        self.duckdb = DuckDB(self.server.directory.with_name("duckdb"))
        self._baseline_commit = baseline_commit
        self.baseline = baseline.install(self.server, baseline_commit) if baseline_commit else None
        self.all_in_shared_buffers = False
        self._usual: Table | None = None

    def close(self) -> None:
        self.duckdb.close()

    def describe(self) -> dict[str, str]:
        """What the figures were measured on."""
        postgres = self.server.value("SHOW server_version").split()[0]
        compiler = re.search(r"compiled by (\w+)\D*([\d.]+)", self.server.value("SELECT version()"))
        return {
            "Machine": machine.hardware(),
            "Software": f"{machine.kernel()}, PostgreSQL {postgres}"
                        + (f" ({compiler[1]} {compiler[2]})" if compiler else "")
                        + f", DuckDB {self.duckdb.version}",
            "Tables": "shrunken by --quick" if self.quick else "full size",
            "Date": datetime.date.today().isoformat(),
        } | ({"Baseline": f"commit {self._baseline_commit}"} if self._baseline_commit else {})

    def scaled(self, count: int) -> int:
        """A number of rows, partitions or megabytes, which a quick run shrinks."""
        return -(-count // QUICK_DIVISOR) if self.quick else count

    def _free_disk(self) -> int:
        return shutil.disk_usage(self.server.directory).free

    def has_room_for(self, table: Table) -> bool:
        """Whether the table fits both the disk and the kernel's cache; says so if not."""
        needed = self.scaled(table.size + HEADROOM)
        if needed <= min(machine.available_memory(), self._free_disk()):
            return True
        say(f"  leaving out {table.loaded:,} rows, which need {needed / GIGABYTE:.0f} GB "
            "of free memory and as much disk")
        return False

    def _load(self, design: Table) -> Table:
        table = replace(design, loaded=self.scaled(design.loaded),
                        partitions=self.scaled(design.partitions))
        say(f"  loading {table.name}: {table.loaded:,} rows")
        tables.load(self.server, table)
        return table

    def usual(self) -> Table:
        """The table that most sections share."""
        self._usual = self._usual or self._load(USUAL)
        return self._usual

    @contextmanager
    def table(self, design: Table) -> Iterator[Table]:
        if design == USUAL:
            yield self.usual()
            return
        table = self._load(design)
        yield table
        self.server.execute(f"DROP TABLE {table.name}")

    @contextmanager
    def primary_key(self, table: Table, column: str) -> Iterator[None]:
        with self.server.settings(INDEX_BUILD):
            self.server.execute(f"ALTER TABLE {table.name} ADD PRIMARY KEY ({column})")
        yield
        self.server.execute(f"ALTER TABLE {table.name} DROP CONSTRAINT {table.name}_pkey, "
                            f"ALTER {column} DROP NOT NULL")

    @contextmanager
    def index(self, table: Table, column: str) -> Iterator[None]:
        with self.server.settings(INDEX_BUILD):
            self.server.execute(f"CREATE INDEX {table.name}_{column} ON {table.name} ({column})")
        yield
        self.server.execute(f"DROP INDEX {table.name}_{column}")

    @contextmanager
    def duckdb_copy(self, table: Table) -> Iterator[None]:
        query = rows.duckdb_query(table.loaded, table.note_bytes)
        self.duckdb.run(f"CREATE TABLE {table.name} AS {query}")
        yield
        self.duckdb.run(f"DROP TABLE {table.name}")

    def _settle(self, name: str, buffers_mb: int) -> None:
        self.server.set_shared_buffers(self.scaled(buffers_mb))
        self.server.execute("CHECKPOINT")
        page_cache.write_back(self.server.files(name))
        self.all_in_shared_buffers = buffers_mb >= LARGE_BUFFERS_MB

    def hold_in_shared_buffers(self, table: Table | str) -> None:
        name = table if isinstance(table, str) else table.name
        needed_mb = self.server.value("SELECT sum(pg_relation_size(p))::bigint >> 20 "
                                      "FROM parts_of(%s) AS p", name)
        self._settle(name, max(LARGE_BUFFERS_MB, needed_mb + SMALL_BUFFERS_MB))
        self.server.execute("SELECT pg_prewarm(p) FROM parts_of(%s) AS p", name)
        # A process pays a page fault when it first touches a shared buffer.
        for session in filter(None, (self.server, self.baseline)):
            with session.settings({"enable_indexonlyscan": "off"}):
                session.execute(f"SELECT count(*) FROM {name}")

    def empty_shared_buffers(self) -> None:
        """They are large enough that one query evicts nothing it has read."""
        self.server.set_shared_buffers(self.scaled(LARGE_BUFFERS_MB))
        self.server.restart()
        self.all_in_shared_buffers = False

    def hold_in_os_cache(self, table: Table) -> None:
        self._settle(table.name, SMALL_BUFFERS_MB)
        page_cache.fill(self.server.files(table.name))
        # Takes the page faults, and leaves no buffer free, as on a busy server.
        pages = min(table.pages, (self.scaled(SMALL_BUFFERS_MB) << 20) // tables.PAGE_BYTES)
        self.server.execute("SELECT pg_prewarm(%s, last_block => %s)", table.name, pages - 1)

    def make_cold(self, table: Table) -> None:
        """Holds for one query."""
        self._settle(table.name, SMALL_BUFFERS_MB)
        self.server.restart()
        page_cache.evict(self.server.files(table.name))
