"""The throwaway PostgreSQL server: one session, and restarts."""

import os
import subprocess
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

import psycopg2

COPY_CHUNK_BYTES = 1 << 17


class Server:
    def __init__(self) -> None:
        self.directory = Path(os.environ["PGDATA"])
        self._connect()
        self.execute(Path(__file__).with_name("timed.sql").read_text())

    def _connect(self) -> None:
        self._connection = psycopg2.connect("")
        self._connection.autocommit = True
        self._cursor = self._connection.cursor()

    def execute(self, statement: str, *parameters: object) -> None:
        self._cursor.execute(statement, parameters or None)

    def rows(self, query: str, *parameters: object) -> list[tuple[Any, ...]]:
        self.execute(query, *parameters)
        return self._cursor.fetchall()

    def value(self, query: str, *parameters: object) -> Any:
        return self.rows(query, *parameters)[0][0]

    def copy_in(self, statement: str, source: IO[bytes]) -> None:
        self._cursor.copy_expert(statement, source, COPY_CHUNK_BYTES)

    @contextmanager
    def settings(self, values: Mapping[str, str]) -> Iterator[None]:
        for name, value in values.items():
            self.execute(f"SET {name} = %s", value)
        yield
        for name in values:
            self.execute(f"RESET {name}")

    def restart(self) -> None:
        self._connection.close()
        subprocess.run(["server-ctl", "restart"], check=True)
        self._connect()

    def set_shared_buffers(self, megabytes: int) -> None:
        current = self.value("SELECT pg_size_bytes(current_setting('shared_buffers'))")
        if current != megabytes << 20:
            self.execute(f"ALTER SYSTEM SET shared_buffers = '{megabytes}MB'")
            self.restart()

    def files(self, table: str) -> list[Path]:
        """The segment files of a table, or of its partitions."""
        files = []
        for (name,) in self.rows("SELECT pg_relation_filepath(h) FROM heaps_of(%s) AS h", table):
            path, segment = self.directory / name, 0
            while path.exists():
                files.append(path)
                segment += 1
                path = self.directory / f"{name}.{segment}"
        return files
