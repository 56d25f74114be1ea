"""Sections, their targets, and the file that keeps their figures between runs."""

import json
from collections.abc import Callable
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Literal

from harness.lab import Lab

Figures = dict[str, float]  # by quantity, such as "ms" or "buffers"
Case = dict[str, Figures]  # by contender
Results = dict[str, Case]  # by the case's label


@dataclass(frozen=True)
class Target:
    what: str
    side: Literal["at least", "at most"]
    bound: float
    figure: Callable[[Results], float]  # raises KeyError if a case was left out

    def is_met_by(self, figure: float) -> bool:
        return figure >= self.bound if self.side == "at least" else figure <= self.bound


@dataclass(frozen=True)
class Section:
    name: str
    measure: Callable[[Lab], Results]
    tables: Callable[[Results], dict[str, str]]  # Markdown, by the page's marker
    targets: list[Target]
    plot: Callable[[Results, Path], None] | None = None


@dataclass(frozen=True)
class Record:
    setup: dict[str, str]
    results: Results


def paired_with(name: str) -> str:
    """The quantity that holds the median ratio of times, round by round."""
    return f"over {name}"


def ratio(case: Case, over: str, under: str, quantity: str = "ms") -> float:
    if quantity == "ms" and paired_with(under) in case[over]:
        return case[over][paired_with(under)]
    return case[over][quantity] / case[under][quantity]


def starting_with(prefix: str, results: Results) -> Results:
    """Those cases, by the rest of their labels.  Raises KeyError if there are none."""
    cases = {label.removeprefix(prefix): case for label, case in results.items()
             if label.startswith(prefix)}
    if not cases:
        raise KeyError(prefix)
    return cases


def load_records(path: Path) -> dict[str, Record]:
    if not path.exists():
        return {}
    return {name: Record(**fields) for name, fields in json.loads(path.read_text()).items()}


def save_records(path: Path, records: dict[str, Record]) -> None:
    """One line for each section, so that a diff shows which were measured again."""
    lines = [f"{json.dumps(name)}: {json.dumps(asdict(records[name]))}" for name in sorted(records)]
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n")
