"""The two kinds of plot.  The same figures give the same file."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import matplotlib  # type: ignore[import]
from matplotlib.figure import Figure  # type: ignore[import]

from harness.markdown import number

OURS = "#d55e00"
OTHERS = ["#0072b2", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#555555", "#000000"]
MARKERS = "s^vDPX*"

matplotlib.rcParams.update({
    "svg.hashsalt": "vitter_tsm", "svg.fonttype": "none", "font.size": 10,
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
    "axes.spines.top": False, "axes.spines.right": False, "axes.titlelocation": "left",
})


def _axes(title: str, height: float) -> Any:
    figure = Figure(figsize=(8, height), layout="constrained")
    figure.suptitle(title, x=0.01, ha="left", fontweight="bold")
    return figure.add_subplot()


def _save(axes: Any, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    axes.figure.savefig(path, metadata={"Date": None, "Creator": None})


def _plain(value: float, _position: object) -> str:
    return f"{value / 1e6:g}M" if value >= 1e6 else f"{value:,g}"


def time_bars(path: Path, title: str, times: Mapping[str, float], ours: str) -> None:
    """On a linear scale, so that lengths can be compared."""
    names = sorted(times, key=times.__getitem__, reverse=True)
    axes = _axes(title, 0.7 + 0.45 * len(names))
    bars = axes.barh(names, [times[name] for name in names], height=0.65, zorder=3,
                     color=[OURS if name == ours else "#8c96a0" for name in names])
    labels = axes.bar_label(bars, [f"{number(times[name])} ms" for name in names], padding=4)
    for label in (labels[names.index(ours)], axes.get_yticklabels()[names.index(ours)]):
        label.set(color=OURS, fontweight="bold")
    axes.margins(x=0.15)
    axes.xaxis.set_visible(False)
    axes.spines["bottom"].set_visible(False)
    axes.tick_params(left=False)
    _save(axes, path)


def log_lines(path: Path, title: str, x_label: str, y_label: str,
              lines: Mapping[str, Sequence[tuple[float, float]]]) -> None:
    """The first line is ours."""
    axes = _axes(title, 4.5)
    for (name, points), color, marker in zip(lines.items(), [OURS, *OTHERS], "o" + MARKERS):
        axes.loglog(*zip(*points), label=name, color=color, marker=marker, markersize=4,
                    linewidth=2.5 if color == OURS else 1.2, zorder=3 if color == OURS else 2)
    axes.set(xlabel=x_label, ylabel=y_label)
    axes.xaxis.set_major_formatter(_plain)
    axes.yaxis.set_major_formatter(_plain)
    axes.grid(color="#e4e4e4")
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    _save(axes, path)
