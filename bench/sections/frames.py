"""VITTER through a table's key: where that should gain, and where it must not lose."""

from contextlib import nullcontext
from dataclasses import replace

from harness import page_cache, say
from harness.contenders import BASELINE, FLOOR, VITTER, Query, floor, in_baseline, vitter
from harness.lab import Lab
from harness.markdown import case_table, count_of, figure_of, ratio_of, times_of
from harness.results import Results, Section, Target, ratio, starting_with
from harness.tables import Table
from harness.timing import compare, compare_in_rounds, pages_read
from sections import dead_space, shapes

HEAP = "heap frame"
PAGES, TIME, NO_LOSS = "pages: ", "time: ", "no loss: "

WIDE = shapes.WIDE
AGED = replace(WIDE, name="aged", oldest_deleted=0.9)

SERIAL = "1,000 of 1 million, serial key"
COLD = f"{SERIAL}, cold"
DELETED = "1,000 of the newest tenth of 1 million, serial key"
COLD_RUNS = 5  # each needs a restart

OTHER_SECTIONS_TABLES = [*shapes.SHAPES, *dead_space.DESIGNS.values(),
                         Table("tree_of_1000", partitions=1000)]
SIZES = [1, 1000, 30_000]  # the last is past the switch from probing to counting


def _by_heap(table: Table, n: int) -> Query:
    return vitter(table, n, {"vitter_tsm.debug_frame": "heap"})


def _pages(lab: Lab, label: str, table: Table, n: int) -> Results:
    case = {VITTER: pages_read(lab, vitter(table, n)),
            HEAP: pages_read(lab, _by_heap(table, n), runs=1),
            FLOOR: pages_read(lab, floor(table, n), runs=1)}
    say(f"  {label}: " + ", ".join(f"{name} {case[name]['pages']:,} pages" for name in case))
    return {PAGES + label: case}


def _contenders(table: Table, n: int) -> dict[str, Query]:
    return {HEAP: _by_heap(table, n), VITTER: vitter(table, n), FLOOR: floor(table, n)}


def _warm(lab: Lab, label: str, table: Table, n: int) -> Results:
    lab.hold_in_shared_buffers(table)
    return {TIME + label: compare_in_rounds(lab, label, _contenders(table, n), 100, seconds=3)}


def _cold(lab: Lab, table: Table, n: int) -> Results:
    if not page_cache.can_evict(lab.server.directory):
        say("  leaving out cold runs: this file system keeps files in memory; set TMPDIR")
        return {}
    return {TIME + COLD: compare(lab, COLD, _contenders(table, n), most_runs=COLD_RUNS,
                                 before_each=lambda: lab.make_cold(table))}


def _gains(lab: Lab) -> Results:
    n = lab.scaled(1000)
    with lab.table(WIDE) as table, lab.primary_key(table, "id"):
        results = _pages(lab, SERIAL, table, n) | _warm(lab, SERIAL, table, n)
        results |= _cold(lab, table, n)
    with lab.table(AGED) as table, lab.primary_key(table, "id"):
        results |= _pages(lab, DELETED, table, n)
    return results


def _no_loss(lab: Lab, table: Table, with_key: bool) -> Results:
    lab.hold_in_shared_buffers(table)
    results = {}
    for size in SIZES:
        label = f"{table.name}, {'serial' if with_key else 'no'} key, n = {size:,}"
        query = vitter(table, lab.scaled(size))
        contenders = {HEAP: _by_heap(table, lab.scaled(size))} if with_key else {}
        contenders |= {VITTER: query, **in_baseline(lab, query)}
        baseline_core = lab.baseline.on_one_core() if lab.baseline else nullcontext()
        with lab.server.on_one_core(), baseline_core:
            results[NO_LOSS + label] = compare_in_rounds(lab, label, contenders, 1000, seconds=3)
    return results


def measure(lab: Lab) -> Results:
    results = _gains(lab)
    for design in OTHER_SECTIONS_TABLES:
        with lab.table(design) as table:
            if lab.baseline:
                results |= _no_loss(lab, table, with_key=False)
            with lab.primary_key(table, "id"):
                results |= _no_loss(lab, table, with_key=True)
    return results


def _by_table(results: Results) -> Results:
    """A row for each table, with the contenders of all its sizes side by side."""
    rows: Results = {}
    for label, case in starting_with(NO_LOSS, results).items():
        table, size = label.rsplit(", ", 1)
        rows.setdefault(table, {}).update(
            {f"÷ {name}, {size}": {"ratio": ratio(case, VITTER, name)}
             for name in case if name != VITTER})
    return rows


def tables(results: Results) -> dict[str, str]:
    columns = [f"÷ {name}, n = {size:,}" for name in (BASELINE, HEAP) for size in SIZES]
    return {
        "frames pages": case_table("Pages read for", starting_with(PAGES, results), {
            name: count_of(name, "pages") for name in (VITTER, HEAP, FLOOR)}),
        "frames times": case_table("Time for", starting_with(TIME, results), times_of([VITTER]) | {
            "VITTER ÷ floor": ratio_of(VITTER, FLOOR),
            "heap frame ÷ VITTER": ratio_of(HEAP, VITTER)}),
        "frames no loss": case_table("VITTER on", _by_table(results), {
            name: figure_of(name, "ratio") for name in columns}),
    }


def _pages_target(label: str, most: int) -> Target:
    return Target(f"pages for {label}", "at most", most,
                  lambda r: r[PAGES + label][VITTER]["pages"])


def _same_pages_target(label: str) -> Target:
    return Target(f"pages for {label} ÷ those of 1 million (about the same)", "at most", 1.25,
                  lambda r: r[PAGES + label][VITTER]["pages"] / r[PAGES + SERIAL][VITTER]["pages"])


def _floor_target(label: str, most: float) -> Target:
    return Target(f"`VITTER` ÷ the floor, {label}", "at most", most,
                  lambda r: ratio(r[TIME + label], VITTER, FLOOR))


SECTION = Section("frames", measure, tables, [
    _pages_target(SERIAL, 2200), _floor_target(SERIAL, 3), _floor_target(COLD, 1.5),
    _same_pages_target(DELETED),
    Target("`VITTER` ÷ the baseline, the worst table and n, with or without a key", "at most", 1.1,
           lambda r: max(ratio(case, VITTER, BASELINE)
                         for case in starting_with(NO_LOSS, r).values())),
])
