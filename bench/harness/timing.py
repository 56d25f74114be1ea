"""Running contenders side by side, and taking medians."""

import itertools
import math
import random
import statistics
import time
from collections.abc import Callable, Mapping

from harness import say
from harness.contenders import Contender, Run
from harness.lab import Lab
from harness.markdown import number
from harness.results import Case, Figures, paired_with

MOST_RUNS = 101
QUICK_RUNS = 2
FEWEST_ROUNDS = 4


def _runs_for(first_ms: float, seconds: float, most: int) -> int:
    fewest = 5 if first_ms < 1000 else 3 if first_ms < 4000 else 1
    return min(most, max(fewest, int(1000 * seconds / first_ms)))


def _medians(runs: list[Run]) -> Figures:
    figures = {"ms": round(statistics.median(run.ms for run in runs), 3), "runs": len(runs),
               "rows": statistics.median_low(run.rows for run in runs)}
    if buffers := [run.buffers for run in runs if run.buffers is not None]:
        figures["buffers"] = statistics.median_low(buffers)
        figures["mean buffers"] = round(statistics.fmean(buffers), 1)
    return figures


def _announce(label: str, case: Case) -> None:
    say(f"  {label}: " + ", ".join(f"{name} {number(case[name]['ms'])} ms" for name in case))


def compare(lab: Lab, label: str, contenders: Mapping[str, Contender], seconds: float = 0.5,
            most_runs: int = MOST_RUNS, before_each: Callable[[], None] | None = None) -> Case:
    """Gives each contender about so many seconds of runs, all in one shuffled order."""
    runs: dict[str, list[Run]] = {name: [] for name in contenders}

    def run_once(name: str) -> None:
        if before_each:
            before_each()
            # A new session has yet to load the catalogs and libraries.
            contenders[name].check_plan(lab)
        runs[name].append(contenders[name].run(lab))

    schedule = []
    for name, contender in contenders.items():
        contender.check_plan(lab)
        run_once(name)
        wanted = _runs_for(runs[name][0].ms, seconds, QUICK_RUNS if lab.quick else most_runs)
        schedule += [name] * (wanted - 1)
    random.shuffle(schedule)
    for name in schedule:
        run_once(name)

    case = {name: _medians(runs[name]) for name in contenders}
    _announce(label, case)
    return case


def compare_in_rounds(lab: Lab, label: str, contenders: Mapping[str, Contender],
                      rounds: int, seconds: float = math.inf) -> Case:
    """For ratios finer than the machine's drift, which runs that follow each other share.

    List the contenders so that those to be divided are neighbours.  Slow ones get fewer
    rounds, so as to end in about so many seconds.
    """
    runs: dict[str, list[Run]] = {name: [] for name in contenders}
    for contender in contenders.values():
        contender.check_plan(lab)
    order = list(contenders)
    deadline = time.monotonic() + seconds
    for done in range(QUICK_RUNS if lab.quick else rounds):
        if done >= FEWEST_ROUNDS and time.monotonic() > deadline:
            break
        for name in order:
            runs[name].append(contenders[name].run(lab))
        order.reverse()

    case = {name: _medians(runs[name]) for name in contenders}
    for over, under in itertools.permutations(contenders, 2):
        ratios = (a.ms / b.ms for a, b in zip(runs[over], runs[under]))
        case[over][paired_with(under)] = round(statistics.median(ratios), 4)
    _announce(label, case)
    return case


def compare_with_close_pair(lab: Lab, label: str, contenders: Mapping[str, Contender],
                            pair: tuple[str, str], rounds: int, seconds: float = 0.5) -> Case:
    """The pair in rounds, and then the other contenders as usual."""
    others = dict(contenders)
    close = {name: others.pop(name) for name in pair}
    return compare_in_rounds(lab, label, close, rounds) | compare(lab, label, others, seconds)


def pages_read(lab: Lab, contender: Contender, runs: int = 3) -> Figures:
    """The distinct pages that a query needs: those it reads into empty shared buffers."""
    counts = []
    for _ in range(1 if lab.quick else runs):
        lab.empty_shared_buffers()
        reads = contender.run(lab).reads
        assert reads is not None
        counts.append(reads)
    contender.check_plan(lab)
    return {"pages": statistics.median_low(counts)}
