"""Rewrites what lies between the markers of the benchmarks page."""

import re
from pathlib import Path

from harness import CHECKOUT, BenchError, markdown
from harness.results import Record, Results, Section, Target

PAGE = Path("docs", "benchmarks.md")


def _target_row(section: Section, target: Target, results: Results) -> list[str]:
    row = [section.name, target.what, f"{target.side} {target.bound:,g}"]
    try:
        figure = target.figure(results)
    except KeyError:
        return [*row, markdown.ABSENT, "not measured"]
    # A near miss must not be rounded to the bound.
    digits = 3 if markdown.number(figure) != markdown.number(target.bound) else 5
    verdict = "met" if target.is_met_by(figure) else "**missed**"
    return [*row, markdown.number(figure, digits), verdict]


def targets_table(sections: list[Section], records: dict[str, Record]) -> str:
    rows = [_target_row(section, target,
                        records[section.name].results if section.name in records else {})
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


def _replace_block(page: str, marker: str, content: str) -> str:
    begin, end = f"<!-- begin {marker} -->", f"<!-- end {marker} -->"
    page, found = re.subn(f"{begin}.*?{end}", lambda _: f"{begin}\n\n{content}\n\n{end}", page,
                          flags=re.DOTALL)
    if found != 1:
        raise BenchError(f"{PAGE} must hold {begin} and {end} once")
    return page


def write_page(output: Path, sections: list[Section], records: dict[str, Record]) -> None:
    blocks = {"targets": targets_table(sections, records), "setup": _setup_list(records)}
    for section in sections:
        if section.name in records:
            blocks |= section.tables(records[section.name].results)

    page = (CHECKOUT / PAGE).read_text(encoding="utf-8")
    for marker, content in blocks.items():
        page = _replace_block(page, marker, content)
    (output / PAGE).parent.mkdir(parents=True, exist_ok=True)
    (output / PAGE).write_text(page, encoding="utf-8")
