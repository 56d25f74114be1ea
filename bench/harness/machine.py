"""The hardware and the kernel."""

import os
import platform
import re
from pathlib import Path

from harness import GIGABYTE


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


def hardware() -> str:
    processor = _field("/proc/cpuinfo", "model name") or platform.machine()
    if family := _field("/proc/cpuinfo", "cpu family"):
        processor += f" (family {family})"
    virtual = "hypervisor" in _field("/proc/cpuinfo", "flags").split()
    return (f"{processor}, {len(os.sched_getaffinity(0))} cores, "
            f"{_memory('MemTotal') / GIGABYTE:.0f} GB" + (", virtual" if virtual else ""))


def kernel() -> str:
    return "Linux " + ".".join(platform.release().split(".")[:2])
