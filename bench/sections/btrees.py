"""Sampling through a B-tree: by the kind of key, the size of the table, and n."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from harness import say
from harness.contenders import FLOOR, VITTER, Query, floor, order_by_random, vitter
from harness.lab import INDEX_BUILD, Lab
from harness.markdown import Column, case_table, count_of, figure_of, ratio_of, times_of
from harness.results import Case, Figures, Results, Section, Target, ratio, starting_with
from harness.rows import REGIONS
from harness.tables import USUAL, Table
from harness.timing import compare, compare_in_rounds, pages_read
from sections import shapes

KEY_RANGE, HEAP, RANDOM_ORDER = "key range", "heap frame", "Random Order"
KEYS, FILTERS, SIZES, HEADLINE = "keys: ", "filters: ", "sizes: ", "headline: "

MILLION, TEN_MILLION = "1 million", "10 million"
DESIGNS = {MILLION: replace(shapes.WIDE, name="keyed", has_uuid=True),
           TEN_MILLION: replace(shapes.WIDE, name="keyed", has_uuid=True, loaded=10_000_000)}

# Random keys leave a growing index's leaves about 70% full.
SERIAL, UUID, NOT_UNIQUE = "serial key", "uuid key", "uuid, not unique"
INDEXES = {SERIAL: "ALTER TABLE {0} ADD CONSTRAINT {0}_index PRIMARY KEY (id)",
           UUID: "ALTER TABLE {0} ADD CONSTRAINT {0}_index PRIMARY KEY (uuid) "
                 "WITH (fillfactor = 70)",
           NOT_UNIQUE: "CREATE INDEX {0}_index ON {0} (uuid) WITH (fillfactor = 70)"}
MOST_PAGES = {1: 30, 100: 400, 1000: 3000}
PAGE_RUNS = 5

NARROW = replace(USUAL, name="narrow", loaded=1_000_000)
LARGE_SIZES = [3000, 7000, 10_000, 30_000, 100_000, 500_000, 1_000_000]


@contextmanager
def _index(lab: Lab, table: Table, definition: str) -> Iterator[None]:
    with lab.server.settings(INDEX_BUILD):
        lab.server.execute(definition.format(table.name))
    yield
    lab.server.execute(f"ALTER TABLE {table.name} DROP CONSTRAINT IF EXISTS {table.name}_index")
    lab.server.execute(f"DROP INDEX IF EXISTS {table.name}_index")


def _in_frame(table: Table, n: int, frame: str) -> Query:
    return vitter(table, n, {"vitter_tsm.debug_frame": frame})


def _random_order(table: Table, n: int, condition: str = "true") -> Query:
    return Query(table, order_by_random(table, n, condition), n, RANDOM_ORDER,
                 {"vitter_tsm.random_order": "on"})


def _pages_and_times(lab: Lab, table: Table, cases: dict[str, dict[str, Query]]) -> Results:
    pages: dict[str, dict[str, Figures]] = {
        label: {name: pages_read(lab, query, PAGE_RUNS)
                for name, query in contenders.items() if name != FLOOR}
        for label, contenders in cases.items()}
    lab.hold_in_shared_buffers(table)
    results = {}
    for label, contenders in cases.items():
        say(f"  {label}: " + ", ".join(f"{name} {figures['pages']:,} pages"
                                       for name, figures in pages[label].items()))
        times = compare_in_rounds(lab, label, contenders, 300, seconds=3)
        results[label] = {name: times[name] | pages[label].get(name, {}) for name in times}
    return results


def _by_key(lab: Lab, size: str, table: Table, key: str) -> Results:
    cases = {}
    for wanted in MOST_PAGES:
        n = lab.scaled(wanted)
        contenders = {RANDOM_ORDER: _random_order(table, n), FLOOR: floor(table, n),
                      VITTER: vitter(table, n)}
        if key == SERIAL:
            contenders[KEY_RANGE] = _in_frame(table, n, "key_range")
        cases[f"{KEYS}{wanted:,} of {size}, {key}"] = contenders
    with _index(lab, table, INDEXES[key]):
        return _pages_and_times(lab, table, cases)


def _by_filter(lab: Lab, table: Table) -> Results:
    """Each matches a tenth of the rows."""
    tenant, tenth = f"region / {REGIONS // 10}", table.rows // 10
    filters = {"one tenant": (f"(({tenant}))", f"{tenant} = 3"),
               "a range": ("(id)", f"id BETWEEN {3 * tenth} AND {4 * tenth - 1}"),
               "a partial index": (f"(id) WHERE {tenant} = 3", f"{tenant} = 3")}
    results: Results = {}
    for name, (columns, condition) in filters.items():
        with _index(lab, table, "CREATE INDEX {0}_index ON {0} " + columns):
            lab.server.execute(f"ANALYZE {table.name}")
            results |= _pages_and_times(lab, table, {
                f"{FILTERS}{n:,} of {name}": {
                    FLOOR: floor(table, lab.scaled(n)),
                    RANDOM_ORDER: _random_order(table, lab.scaled(n), condition)}
                for n in (10, 1000)})
    return results


def _by_size(lab: Lab) -> Results:
    results = {}
    with lab.table(NARROW) as table, lab.primary_key(table, "id"):
        lab.server.execute(f"VACUUM {table.name}")
        lab.hold_in_shared_buffers(table)
        for n in LARGE_SIZES:
            case = compare(lab, f"n = {n:,}", {VITTER: vitter(table, lab.scaled(n)),
                                               HEAP: _in_frame(table, lab.scaled(n), "heap")}, 1)
            for figures in case.values():
                figures["scans"] = figures["buffers"] / table.pages
            results[f"{SIZES}{n:,}"] = case
    return results


def _headline(lab: Lab) -> Results:
    def against_floor(label: str) -> Results:
        lab.hold_in_shared_buffers(table)
        contenders = {VITTER: vitter(table, n), FLOOR: floor(table, n)}
        return {HEADLINE + label: compare_in_rounds(lab, label, contenders, 500, seconds=5)}

    table, n = lab.usual(), lab.scaled(1000)
    results = against_floor("no index")
    with lab.primary_key(table, "id"):
        return results | against_floor(SERIAL)


def measure(lab: Lab) -> Results:
    results = _headline(lab) | _by_size(lab)
    for size, design in DESIGNS.items():
        if size == TEN_MILLION and (lab.quick or not lab.has_room_for(design)):
            continue
        with lab.table(design) as table:
            for key in INDEXES:
                results |= _by_key(lab, size, table, key)
            if size == MILLION:
                results |= _by_filter(lab, table)
    return results


def tables(results: Results) -> dict[str, str]:
    def against_floor(name: str) -> dict[str, Column]:
        return {f"{name}, pages": count_of(name, "pages"), f"{name} ÷ floor": ratio_of(name, FLOOR)}

    return {
        "btrees keys": case_table("Rows", starting_with(KEYS, results), against_floor(VITTER)
                                  | against_floor(RANDOM_ORDER) | against_floor(KEY_RANGE)),
        "btrees filters": case_table("Rows", starting_with(FILTERS, results),
                                     against_floor(RANDOM_ORDER)),
        "btrees sizes": case_table("n", starting_with(SIZES, results), {
            "Scans": figure_of(VITTER, "scans"),
            "Scans, heap frame": figure_of(HEAP, "scans")} | times_of([VITTER, HEAP])),
        "btrees headline": case_table("Table", starting_with(HEADLINE, results), {
            "Buffers": count_of(VITTER), "VITTER ÷ floor": ratio_of(VITTER, FLOOR)}),
    }


def _case(results: Results, n: int, size: str, key: str) -> Case:
    return results[f"{KEYS}{n:,} of {size}, {key}"]


def _pages(results: Results, n: int, size: str, key: str) -> float:
    return _case(results, n, size, key)[VITTER]["pages"]


def _pages_target(n: int, key: str, factor: int) -> Target:
    return Target(f"pages for {n:,} of {MILLION}, {key}", "at most", factor * MOST_PAGES[n],
                  lambda r: _pages(r, n, MILLION, key))


def _floor_target(size: str, key: str) -> Target:
    return Target(f"`VITTER` ÷ the floor, {size}, {key}, the worst n", "at most", 3,
                  lambda r: max(ratio(_case(r, n, size, key), VITTER, FLOOR) for n in MOST_PAGES))


def _growth_target(key: str) -> Target:
    return Target(f"pages for {TEN_MILLION} ÷ those for {MILLION}, {key}, n = 100 or 1,000",
                  "at most", 2, lambda r: max(_pages(r, n, TEN_MILLION, key)
                                              / _pages(r, n, MILLION, key) for n in (100, 1000)))


def _headline_target(label: str) -> Target:
    return Target(f"`VITTER(1000)` of the usual table ÷ the floor, {label}", "at most", 1.5,
                  lambda r: ratio(r[HEADLINE + label], VITTER, FLOOR))


SECTION = Section("btrees", measure, tables, [
    *(_pages_target(n, key, factor) for key, factor in ((UUID, 1), (NOT_UNIQUE, 3))
      for n in MOST_PAGES),
    _growth_target(UUID), _growth_target(NOT_UNIQUE),
    *(_floor_target(size, key) for key in (UUID, NOT_UNIQUE) for size in DESIGNS),
    _headline_target("no index"), _headline_target(SERIAL),
    Target("scans that a sample takes, the worst n", "at most", 1.25,
           lambda r: max(case[VITTER]["scans"] for case in starting_with(SIZES, r).values())),
])
