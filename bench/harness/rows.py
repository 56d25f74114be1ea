"""The rows of every benchmark table, for PostgreSQL's COPY and as DuckDB's SQL."""

import io
import struct
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer

COLUMNS = "id bigint, total float8, region int, note text"
REGIONS = 1000

_TOTALS = 100_000
_SCATTER = 7919  # a prime, so that neighbours differ and all values are equally common
_NOTE_DIGITS = 9
_CHUNK_BYTES = 1 << 20


def duckdb_query(rows: int, note_bytes: int) -> str:
    digits = min(_NOTE_DIGITS, note_bytes)
    note = f"repeat('x', {note_bytes - digits}) || lpad(id::text, {digits}, '0')"
    return (f"SELECT id, (id * {_SCATTER} % {_TOTALS})::float8 AS total, "
            f"(id * {_SCATTER} % {REGIONS})::int AS region, {note} AS note "
            f"FROM range({rows}) AS ids(id)")


def _binary_copy(ids: range, note_bytes: int) -> Iterator[bytes]:
    layout = np.dtype([("fields", ">i2"),
                       ("id_bytes", ">i4"), ("id", ">i8"),
                       ("total_bytes", ">i4"), ("total", ">f8"),
                       ("region_bytes", ">i4"), ("region", ">i4"),
                       ("note_bytes", ">i4"), ("note", "u1", (note_bytes,))])
    template = np.zeros(min(len(ids), _CHUNK_BYTES // layout.itemsize), layout)
    template["fields"] = 4
    template["note"] = ord("x")
    for column in ("id", "total", "region", "note"):
        template[f"{column}_bytes"] = layout[column].itemsize

    yield b"PGCOPY\n\xff\r\n\0" + struct.pack(">ii", 0, 0)
    for first in range(ids.start, ids.stop, len(template)):
        chunk = template[:ids.stop - first]
        numbers = np.arange(first, first + len(chunk))
        chunk["id"] = numbers
        chunk["total"] = numbers * _SCATTER % _TOTALS
        chunk["region"] = numbers * _SCATTER % REGIONS
        for place in range(min(_NOTE_DIGITS, note_bytes)):
            chunk["note"][:, -1 - place] = ord("0") + numbers // 10**place % 10
        yield chunk.tobytes()
    yield struct.pack(">h", -1)


class CopySource(io.RawIOBase):
    """A file of the rows with these ids, in COPY's binary format."""

    def __init__(self, ids: range, note_bytes: int) -> None:
        self._chunks = _binary_copy(ids, note_bytes)
        self._chunk = io.BytesIO()

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: "WriteableBuffer") -> int:
        if size := self._chunk.readinto(buffer):
            return size
        self._chunk = io.BytesIO(next(self._chunks, b""))
        return self._chunk.readinto(buffer)
