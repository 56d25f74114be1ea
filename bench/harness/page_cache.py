"""Moving files into and out of the kernel's cache, without touching other files."""

import os
import subprocess
from pathlib import Path


def can_evict(directory: Path) -> bool:
    kind = subprocess.check_output(["stat", "--file-system", "--format=%T", directory], text=True)
    return kind.strip() not in ("tmpfs", "ramfs", "zfs")


def _flush(files: list[Path], advice: int) -> None:
    for path in files:
        with path.open("rb") as file:
            os.fdatasync(file.fileno())
            os.posix_fadvise(file.fileno(), 0, 0, advice)


def write_back(files: list[Path]) -> None:
    """So that the kernel is not writing them while something is being timed."""
    _flush(files, os.POSIX_FADV_NORMAL)


def evict(files: list[Path]) -> None:
    _flush(files, os.POSIX_FADV_DONTNEED)


def fill(files: list[Path]) -> None:
    buffer = bytearray(1 << 20)
    for path in files:
        with path.open("rb", buffering=0) as file:
            while file.readinto(buffer):
                pass
