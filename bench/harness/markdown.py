"""Numbers and tables as the benchmarks page shows them."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence

from harness.results import Case, Results, ratio

ABSENT = "–"

Column = Callable[[Case], str]  # raises KeyError where a contender did not run


def number(value: float, digits: int = 3) -> str:
    """With at least so many significant digits."""
    decimals = max(0, digits - 1 - math.floor(math.log10(value))) if value > 0 else 0
    return f"{value:,.{decimals}f}"


def table(header: Sequence[str], rows: Iterable[Sequence[str]], text_columns: int = 1) -> str:
    rule = ["---"] * text_columns + ["--:"] * (len(header) - text_columns)
    return "\n".join("| " + " | ".join(cells) + " |" for cells in (header, rule, *rows))


def figure_of(contender: str, quantity: str = "ms") -> Column:
    return lambda case: number(case[contender][quantity])


def count_of(contender: str, quantity: str = "buffers") -> Column:
    return lambda case: f"{case[contender][quantity]:,.0f}"


def ratio_of(over: str, under: str, quantity: str = "ms") -> Column:
    return lambda case: number(ratio(case, over, under, quantity))


def times_of(contenders: Iterable[str]) -> dict[str, Column]:
    return {name: figure_of(name) for name in contenders}


def case_table(title: str, results: Results, columns: Mapping[str, Column]) -> str:
    """A row for each case.  Columns with nothing in them are left out."""
    def cell(column: Column, case: Case) -> str:
        try:
            return column(case)
        except KeyError:
            return ABSENT

    cells = {name: [cell(column, case) for case in results.values()]
             for name, column in columns.items()}
    shown = {name: column for name, column in cells.items() if set(column) != {ABSENT}}
    return table([title, *shown], zip(results, *shown.values()))
