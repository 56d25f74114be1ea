"""Describing a benchmark table, and loading it into PostgreSQL."""

import io
import random
from dataclasses import dataclass

from harness.rows import COLUMNS, CopySource
from harness.server import Server

PAGE_BYTES = 8192


@dataclass(frozen=True)
class Table:
    name: str
    loaded: int = 10_000_000  # rows, with ids from 0 in physical order
    note_bytes: int = 80
    keep_one_in: int = 1  # the other rows are deleted, and vacuumed away
    partitions: int = 0
    oldest_deleted: float = 0  # this share of the rows, and vacuumed away
    has_uuid: bool = False  # a further column of that name, with random values

    @property
    def ids(self) -> range:
        return range(round(self.oldest_deleted * self.loaded), self.loaded, self.keep_one_in)

    @property
    def rows(self) -> int:
        return len(self.ids)

    @property
    def slots_per_page(self) -> int:
        page_header, line_pointer, row_header, fixed_columns = 24, 4, 24, 20
        length_word = 1 if self.note_bytes < 127 else 4
        row = row_header + fixed_columns + length_word + self.note_bytes + 16 * self.has_uuid
        return (PAGE_BYTES - page_header) // (line_pointer + (row + 7) // 8 * 8)

    @property
    def pages(self) -> int:
        return -(-self.loaded // self.slots_per_page)

    @property
    def size(self) -> int:
        return self.pages * PAGE_BYTES

    def random_addresses(self, n: int) -> str:
        """A tid[] of n live rows, in order, found without touching the table."""
        places = (divmod(i, self.slots_per_page) for i in sorted(random.sample(self.ids, n)))
        return "{" + ",".join(f'"({page},{slot + 1})"' for page, slot in places) + "}"


USUAL = Table("usual")


def _load_heap(server: Server, name: str, definition: str, ids: range, note_bytes: int) -> None:
    """FREEZE leaves the pages as VACUUM would, without a second pass."""
    server.execute("BEGIN")
    server.execute(f"CREATE UNLOGGED TABLE {name} {definition}")
    server.copy_in(f"COPY {name} (id, total, region, note) FROM STDIN (FORMAT binary, FREEZE)",
                   io.BufferedReader(CopySource(ids, note_bytes)))
    server.execute("COMMIT")


def _load_tree(server: Server, table: Table) -> None:
    server.execute(f"CREATE TABLE {table.name} ({COLUMNS}) PARTITION BY RANGE (id)")
    for part in range(table.partitions):
        low, high = (table.loaded * edge // table.partitions for edge in (part, part + 1))
        _load_heap(server, f"{table.name}_{part}",
                   f"PARTITION OF {table.name} FOR VALUES FROM ({low}) TO ({high})",
                   range(low, high), table.note_bytes)
    # At the usual target, ANALYZE would sort every row of every partition.
    with server.settings({"default_statistics_target": "1"}):
        server.execute(f"ANALYZE {table.name}")


def load(server: Server, table: Table) -> None:
    if table.partitions:
        _load_tree(server, table)
        return
    columns = COLUMNS + ", uuid uuid DEFAULT gen_random_uuid()" * table.has_uuid
    _load_heap(server, table.name, f"({columns})", range(table.loaded), table.note_bytes)
    if table.rows < table.loaded:
        server.execute(f"DELETE FROM {table.name} WHERE id < {table.ids.start} "
                       f"OR (id - {table.ids.start}) % {table.keep_one_in} <> 0")
        server.execute(f"VACUUM (FREEZE, TRUNCATE false) {table.name}")
    server.execute(f"ANALYZE {table.name}")
