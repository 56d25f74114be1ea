"""What the benchmark sections share: servers, tables, timing and reporting."""

import sys
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[2]
GIGABYTE = 1024**3


class BenchError(Exception):
    """The benchmark cannot go on, or would measure something other than it says."""


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)
