"""The papers' experiments, which the programs in bench/sampler/ carry out."""

import csv
import subprocess
from collections.abc import Iterator
from pathlib import Path

from harness import CHECKOUT, BenchError, plots, say
from harness.lab import Lab
from harness.markdown import ABSENT, number, table
from harness.results import Case, Figures, Results, Section, Target, ratio

SOURCE = CHECKOUT / "bench" / "sampler"
BY_SIZE = ["ascending", "vitter_1983", "vitter_1985", "vitter_1987", "hidden_shuffle",
           "reservoir_skips"]
BY_METHOD = "every_method"
PLOTTED = ["auto", "hidden_shuffle", "d", "textbook_d", "z", "a", "s", "gsl_ran_choose"]
PLOTTED_POPULATION = 10**6


def _build(directory: Path) -> None:
    # The server may run as another user, and has to load the module.
    if subprocess.run(["make", "-s", "-j2", "-C", SOURCE, f"BUILD={directory}", "all", "module"],
                      umask=0o022).returncode != 0:
        raise BenchError("bench/sampler did not build")


def _csv_rows(command: list[str]) -> Iterator[dict[str, str]]:
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout
        yield from csv.DictReader(process.stdout)
    if process.returncode != 0:
        raise BenchError(f"{command[0]} failed")


def measure(lab: Lab) -> Results:
    build = lab.server.directory.with_name("sampler")
    _build(build)
    results: Results = {}
    for command in ([str(build / "sampler_bench"), *["--quick"] * lab.quick],
                    ["psql", "-Xq", f"--set=module={build / 'reservoir_skips.so'}",
                     f"--file={SOURCE / 'reservoir_skips.sql'}"]):
        for row in _csv_rows(command):
            if not _cases(results, row["experiment"]):
                say(f"  {row['experiment']}")
            figures = {"ns": float(row["ns_per_position"])}
            if row["variates"]:
                figures["variates"] = round(float(row["variates"]) / int(row["n"]), 3)
            label = f"{row['experiment']} {row['N']} {row['n']}"
            results.setdefault(label, {})[row["method"]] = figures
    return results


def _cases(results: Results, experiment: str) -> dict[tuple[int, int], Case]:
    """By N and n."""
    labels = (label.split() for label in results)
    return {(int(N), int(n)): case
            for (name, N, n), case in zip(labels, results.values()) if name == experiment}


def _methods(cases: dict[tuple[int, int], Case]) -> list[str]:
    return list(dict.fromkeys(method for case in cases.values() for method in case))


def _size(count: int) -> str:
    mantissa, exponent = f"{count:e}".split("e")
    return f"{count:,}" if count < 10_000 else f"{float(mantissa):g}e{int(exponent)}"


def _cell(figures: Figures | None) -> str:
    if figures is None:
        return ABSENT
    variates = f" ({number(figures['variates'])})" if "variates" in figures else ""
    return number(figures["ns"]) + variates


def _row_for_each_size(cases: dict[tuple[int, int], Case]) -> str:
    methods = _methods(cases)
    return table(["N", "n", *(f"`{method}`" for method in methods)],
                 [[_size(N), _size(n), *(_cell(case.get(method)) for method in methods)]
                  for (N, n), case in cases.items()], text_columns=2)


def _row_for_each_method(cases: dict[tuple[int, int], Case]) -> str:
    return table(["Method", *(f"{_size(n)} of {_size(N)}" for N, n in cases)],
                 [[f"`{method}`", *(_cell(case.get(method)) for case in cases.values())]
                  for method in _methods(cases)])


def tables(results: Results) -> dict[str, str]:
    blocks = {name: _row_for_each_size(_cases(results, name)) for name in BY_SIZE}
    blocks[BY_METHOD] = _row_for_each_method(_cases(results, BY_METHOD))
    return {f"algorithms {name}": block for name, block in blocks.items()}


def plot(results: Results, directory: Path) -> None:
    cases = _cases(results, BY_METHOD)
    plots.log_lines(directory / "algorithms.svg", "n ascending positions of a million",
                    "n", "nanoseconds for each position",
                    {method: [(n, case[method]["ns"]) for (N, n), case in cases.items()
                              if N == PLOTTED_POPULATION] for method in PLOTTED})


SECTION = Section("algorithms", measure, tables, [
    Target("textbook Algorithm D ÷ `auto`, 1e7 ascending positions of 1e9", "at least", 4,
           lambda r: ratio(_cases(r, "ascending")[10**9, 10**7], "textbook_d", "auto", "ns")),
], plot)
