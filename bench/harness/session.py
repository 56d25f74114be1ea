"""One connection to the throwaway server."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import IO, Any

import psycopg2

COPY_CHUNK_BYTES = 1 << 17


class Session:
    """Once one has seeded random(), vitter_tsm.random_order = on stands aside in it."""

    def __init__(self, startup_settings: Mapping[str, str]) -> None:
        self._options = " ".join(f"-c {name}={value}" for name, value in startup_settings.items())
        self.connect()

    def connect(self) -> None:
        self._connection = psycopg2.connect(options=self._options)
        self._connection.autocommit = True
        self._cursor = self._connection.cursor()

    def close(self) -> None:
        self._connection.close()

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

    @contextmanager
    def on_one_core(self) -> Iterator[None]:
        """For comparing sessions: cores differ in speed, and a backend tends to stay on one."""
        backend = self.value("SELECT pg_backend_pid()")
        cores = os.sched_getaffinity(backend)
        os.sched_setaffinity(backend, {max(cores)})
        yield
        os.sched_setaffinity(backend, cores)
