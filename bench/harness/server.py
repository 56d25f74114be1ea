"""The throwaway PostgreSQL server: its main session, and restarts."""

import os
import subprocess
from collections.abc import Mapping
from pathlib import Path

from harness.session import Session


class Server(Session):
    def __init__(self) -> None:
        super().__init__({})
        self.directory = Path(os.environ["PGDATA"])
        self._sessions: list[Session] = [self]
        self.execute(Path(__file__).with_name("timed.sql").read_text())

    def open_session(self, startup_settings: Mapping[str, str]) -> Session:
        """A further session, which connects again after each restart."""
        self._sessions.append(Session(startup_settings))
        return self._sessions[-1]

    def restart(self) -> None:
        for session in self._sessions:
            session.close()
        subprocess.run(["server-ctl", "restart"], check=True)
        for session in self._sessions:
            session.connect()

    def set_shared_buffers(self, megabytes: int) -> None:
        current = self.value("SELECT pg_size_bytes(current_setting('shared_buffers'))")
        if current != megabytes << 20:
            self.execute(f"ALTER SYSTEM SET shared_buffers = '{megabytes}MB'")
            self.restart()

    def files(self, table: str) -> list[Path]:
        """The segment files of a table, its partitions and their indexes."""
        files = []
        for (name,) in self.rows("SELECT pg_relation_filepath(p) FROM parts_of(%s) AS p", table):
            path, segment = self.directory / name, 0
            while path.exists():
                files.append(path)
                segment += 1
                path = self.directory / f"{name}.{segment}"
        return files
