"""The prices of the cost model: times in probes of a page in shared buffers, and pages."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from harness import markdown
from harness.contenders import Query, consume
from harness.lab import SMALL_BUFFERS_MB, Lab
from harness.results import Results, Section, ratio
from harness.rows import COLUMNS
from harness.tables import PAGE_BYTES, Table
from harness.timing import compare, compare_in_rounds

WIDE = Table("wide", 500_000, note_bytes=1500)
NARROW = Table("narrow", 5_000_000, note_bytes=0)
ROUNDS, SECONDS = 1000, 4
PROBING, OTHER = "probing", "other"

UNIT = "the unit"
MEANINGS = {
    UNIT: "a probe of a heap page in shared buffers, in microseconds",
    "DESCENT_TIME": "looking a key up in a B-tree",
    "ENTRY_TIME": "listing an index entry",
    "ROW_TIME": "counting a row of an all-visible page",
    "VISIBILITY_TIME": "more, for a row of any other page",
    "MISS_TIME": "more, for a probe of a page that is only in the OS cache",
    "SURVEY_TIME": "finding a table's one index, and the ends of its key",
    "DESCENT_PAGES": "index buffers to look a key up",
    "ROW_PAGES": "buffers for a row of Random Order, from a key range",
    "LOOKUP_PAGES": "more, for a join of that row to a key",
    "ENTRIES_PER_PAGE": "entries on a page of a newly built index of `bigint`",
    "DEFAULT_ENTRIES_PER_PAGE": "the same, of an index that grew by inserts in random order",
}


def _draw(table: Table, n: int, frame: str = "heap") -> Query:
    """Draws n rows but fetches only one, which leaves the time of the frame."""
    source = f"(SELECT * FROM {table.name} TABLESAMPLE VITTER({n}) LIMIT 1) AS sample"
    return Query(table, consume(source), min(n, 1), "Sampling: vitter ",
                 {"vitter_tsm.debug_frame": frame})


def _count(table: Table) -> Query:
    """So many rows are found by counting, without a probe."""
    return _draw(table, table.pages)


def _index_pages(lab: Lab, table: Table) -> int:
    return int(lab.server.value("SELECT pg_indexes_size(%s)", table.name)) // PAGE_BYTES


@contextmanager
def _copy(lab: Lab, table: Table, columns: str, source: str) -> Iterator[Table]:
    """Filled by INSERT and never vacuumed, so that no page is all visible."""
    lab.server.execute(f"CREATE UNLOGGED TABLE {table.name} ({columns})")
    lab.server.execute(f"INSERT INTO {table.name} {source}")
    lab.server.execute(f"ANALYZE {table.name}")
    lab.hold_in_shared_buffers(table)
    yield table
    lab.server.execute(f"DROP TABLE {table.name}")


class Yardstick:
    """Gives times in probes, without what any query spends on planning and starting."""

    def __init__(self, lab: Lab, table: Table) -> None:
        self._lab = lab
        self._probing = _draw(table, lab.scaled(500))
        self._overhead_ms = compare(lab, "no rows", {OTHER: _draw(table, 0)})[OTHER]["ms"]
        self.probe_ms = self.ms_a_buffer("the unit", self._probing)

    def ms_a_buffer(self, label: str, query: Query) -> float:
        figures = compare_in_rounds(self._lab, label, {PROBING: query}, ROUNDS, SECONDS)[PROBING]
        return (figures["ms"] - self._overhead_ms) / figures["buffers"]

    def probes(self, label: str, query: Query) -> float:
        case = compare_in_rounds(self._lab, label, {PROBING: self._probing, OTHER: query},
                                 ROUNDS, SECONDS)
        overhead = self._overhead_ms / case[PROBING]["ms"]
        return (ratio(case, OTHER, PROBING) - overhead) / (1 - overhead) * case[PROBING]["buffers"]


def _index_prices(lab: Lab, yardstick: Yardstick, table: Table) -> dict[str, float]:
    n = lab.scaled(1000)
    by_key = _draw(table, n, "key_range")
    pages = _index_pages(lab, table)
    listing = yardstick.probes("index entries", _draw(table, 1, "index_entries"))
    # The model prices a key's heap page, and the pages of a listed index, apart.
    return {"DESCENT_TIME": yardstick.probes("key range", by_key) / n - 1,
            "DESCENT_PAGES": _buffers(lab, "key range", by_key) / n - 1,
            "ENTRY_TIME": (listing - pages) / table.rows,
            "ENTRIES_PER_PAGE": table.rows / pages}


def _buffers(lab: Lab, label: str, query: Query) -> float:
    return compare(lab, label, {OTHER: query}, most_runs=5)[OTHER]["mean buffers"]


def _random_order_prices(lab: Lab, table: Table) -> dict[str, float]:
    n = lab.scaled(1000)
    settings = {"vitter_tsm.random_order": "on", "vitter_tsm.debug_frame": "key_range"}

    def buffers_a_row(label: str, select: str) -> float:
        text = consume(f"({select} ORDER BY random() LIMIT {n}) AS sample")
        return _buffers(lab, label, Query(table, text, n, "Random Order", settings)) / n

    alone = buffers_a_row("Random Order", f"SELECT * FROM {table.name}")
    joined = buffers_a_row("Random Order of a join",
                           f"SELECT a.id, b.total, b.region, b.note FROM {table.name} a "
                           f"JOIN {table.name} b ON b.id = {table.ids[-1]} - a.id")
    return {"ROW_PAGES": alone, "LOOKUP_PAGES": joined - alone}


def _counting_prices(lab: Lab, yardstick: Yardstick, wide: Table) -> dict[str, float]:
    with lab.table(NARROW) as narrow:
        lab.hold_in_shared_buffers(narrow)
        with _copy(lab, replace(narrow, name="unvacuumed"), COLUMNS,
                   f"TABLE {narrow.name}") as unvacuumed:
            few, many, checked = (yardstick.probes(f"counting {t.name}", _count(t)) / t.pages
                                  for t in (wide, narrow, unvacuumed))
    return {"ROW_TIME": (many - few) / (narrow.slots_per_page - wide.slots_per_page),
            "VISIBILITY_TIME": (checked - many) / narrow.slots_per_page}


def _scattered_key_prices(lab: Lab, yardstick: Yardstick) -> dict[str, float]:
    """These keys are too far apart for a range, so a survey ends in the heap frame too."""
    design = Table("scattered", lab.scaled(500_000), note_bytes=0)
    source = f"SELECT hashint8extended(i, 0), 0, 0, '' FROM generate_series(1, {design.rows}) i"
    with _copy(lab, design, f"{COLUMNS}, PRIMARY KEY (id)", source) as table:
        case = compare_in_rounds(lab, "survey", {
            PROBING: _draw(table, 1), OTHER: _draw(table, 1, "key_range")}, ROUNDS, SECONDS)
        survey_ms = (ratio(case, OTHER, PROBING) - 1) * case[PROBING]["ms"]
        return {"SURVEY_TIME": survey_ms / yardstick.probe_ms,
                "DEFAULT_ENTRIES_PER_PAGE": table.rows / _index_pages(lab, table)}


def _miss_price(lab: Lab, yardstick: Yardstick, table: Table) -> dict[str, float]:
    lab.hold_in_os_cache(table)
    missing = 1 - (lab.scaled(SMALL_BUFFERS_MB) << 20) / table.size
    # Few enough probes that they do not go through a ring of buffers.
    probe_ms = yardstick.ms_a_buffer("OS cache", _draw(table, lab.scaled(50)))
    return {"MISS_TIME": (probe_ms / yardstick.probe_ms - 1) / missing}


def measure(lab: Lab) -> Results:
    with lab.table(WIDE) as wide, lab.primary_key(wide, "id"):
        lab.hold_in_shared_buffers(wide)
        yardstick = Yardstick(lab, wide)
        prices = ({UNIT: 1000 * yardstick.probe_ms} | _scattered_key_prices(lab, yardstick)
                  | _index_prices(lab, yardstick, wide) | _random_order_prices(lab, wide)
                  | _counting_prices(lab, yardstick, wide) | _miss_price(lab, yardstick, wide))
    return {name: {"measured": {"value": round(prices[name], 5)}} for name in MEANINGS}


def tables(results: Results) -> dict[str, str]:
    rows = [[name if name == UNIT else f"`{name}`", MEANINGS[name],
             markdown.number(case["measured"]["value"], 2)] for name, case in results.items()]
    return {"costs": markdown.table(["Constant", "What is measured", "Measured"], rows, 2)}


SECTION = Section("costs", measure, tables, [])
