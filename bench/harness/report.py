"""Rewrites what lies between the markers of the benchmarks' pages."""

import re
from pathlib import Path

from harness import CHECKOUT, BenchError, markdown
from harness.results import Record, Results, Section, Target

PAGES = [Path("docs", name) for name in ("benchmarks.md", "benchmarks-details.md",
                                         "benchmarks-method.md", "experiments.md")]


def _target_row(target: Target, results: Results) -> list[str]:
    row = [target.what, f"{target.side} {target.bound:,g}"]
    try:
        figure = target.figure(results)
    except KeyError:
        return [*row, markdown.ABSENT, "not measured"]
    # A near miss must not be rounded to the bound.
    digits = 3 if markdown.number(figure) != markdown.number(target.bound) else 5
    verdict = "met" if target.is_met_by(figure) else "**missed**"
    shown = f"{figure:,}" if isinstance(figure, int) else markdown.number(figure, digits)
    return [*row, shown, verdict]


def figures_table(targets: list[Target], results: Results) -> str:
    return markdown.table(["Figure", "Target", "Measured", "Result"],
                          [_target_row(target, results) for target in targets], 2)


def targets_table(sections: list[Section], records: dict[str, Record]) -> str:
    rows = [[section.name,
             *_target_row(target, records[section.name].results if section.name in records else {})]
            for section in sections for target in section.targets]
    return markdown.table(["Section", "Figure", "Target", "Measured", "Result"], rows, 3)


def _setup_list(records: dict[str, Record]) -> str:
    """Names the sections only where they were not all measured alike."""
    users: dict[str, dict[str, list[str]]] = {}
    for name, record in records.items():
        for aspect, value in record.setup.items():
            users.setdefault(aspect, {}).setdefault(value, []).append(name)
    return "\n".join(f"- {aspect}: {value}" + (f" ({', '.join(names)})" if len(values) > 1 else "")
                     for aspect, values in users.items() for value, names in values.items())


def _replace_block(pages: dict[Path, str], marker: str, content: str) -> None:
    begin, end = f"<!-- begin {marker} -->", f"<!-- end {marker} -->"
    found = 0
    for path, page in pages.items():
        pages[path], count = re.subn(f"{begin}.*?{end}", lambda _: f"{begin}\n\n{content}\n\n{end}",
                                     page, flags=re.DOTALL)
        found += count
    if found != 1:
        raise BenchError(f"the benchmarks' pages must hold {begin} and {end} once")


def write_pages(output: Path, sections: list[Section], records: dict[str, Record]) -> None:
    blocks = {"targets": targets_table(sections, records), "setup": _setup_list(records)}
    for section in sections:
        if section.name in records:
            blocks |= section.tables(records[section.name].results)

    pages = {path: (CHECKOUT / path).read_text(encoding="utf-8") for path in PAGES}
    for marker, content in blocks.items():
        _replace_block(pages, marker, content)
    for path, page in pages.items():
        (output / path).parent.mkdir(parents=True, exist_ok=True)
        (output / path).write_text(page, encoding="utf-8")
