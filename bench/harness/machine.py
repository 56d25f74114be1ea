"""What the figures were measured on."""

import datetime
import os
import platform
import re
from pathlib import Path
from typing import TYPE_CHECKING

from harness import GIGABYTE

if TYPE_CHECKING:
    from harness.lab import Lab


def _field(file: str, name: str) -> str:
    match = re.search(rf"^{name}\s*:\s*(.*)$", Path(file).read_text(), re.MULTILINE)
    return match[1] if match else ""


def _memory(name: str) -> int:
    system = int(_field("/proc/meminfo", name).split()[0]) * 1024
    container = Path("/sys/fs/cgroup/memory.max")
    limit = container.read_text().strip() if container.exists() else ""
    return min(system, int(limit)) if limit.isdigit() else system


def available_memory() -> int:
    return _memory("MemAvailable")


def describe(lab: "Lab") -> dict[str, str]:
    processor = _field("/proc/cpuinfo", "model name") or platform.machine()
    if family := _field("/proc/cpuinfo", "cpu family"):
        processor += f" (family {family})"
    virtual = "hypervisor" in _field("/proc/cpuinfo", "flags").split()
    kernel = ".".join(platform.release().split(".")[:2])
    postgres = lab.server.value("SHOW server_version").split()[0]
    compiler = re.search(r"compiled by (\w+)\D*([\d.]+)", lab.server.value("SELECT version()"))
    return {
        "Machine": f"{processor}, {len(os.sched_getaffinity(0))} cores, "
                   f"{_memory('MemTotal') / GIGABYTE:.0f} GB" + (", virtual" if virtual else ""),
        "Software": f"Linux {kernel}, PostgreSQL {postgres}"
                    + (f" ({compiler[1]} {compiler[2]})" if compiler else "")
                    + f", DuckDB {lab.duckdb.version}",
        "Tables": "shrunken by --quick" if lab.quick else "full size",
        "Date": datetime.date.today().isoformat(),
    }
