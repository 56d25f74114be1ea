"""DuckDB, in a Node.js process that lives as long as the run."""

import json
import subprocess
from pathlib import Path

from harness import BenchError


class DuckDB:
    def __init__(self, spill_directory: Path) -> None:
        self._process = subprocess.Popen(
            ["node", str(Path(__file__).with_name("duckdb_worker.js")), str(spill_directory)],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
        self.version = self.run("SELECT version()")[1][0].lstrip("v")

    def run(self, statement: str) -> tuple[float, list[str]]:
        """Returns the milliseconds taken and the first row."""
        assert self._process.stdin and self._process.stdout
        print(statement, file=self._process.stdin, flush=True)
        line = self._process.stdout.readline()
        if not line:
            raise BenchError(f"DuckDB failed on: {statement}")
        answer = json.loads(line)
        return answer["ms"], answer["row"]

    def close(self) -> None:
        self._process.kill()
        self._process.wait()
