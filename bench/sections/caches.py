"""1,000 rows of the usual table from each level of cache, with and without read-ahead."""

from harness import page_cache, say
from harness.contenders import PEERS, VITTER, peers, vitter
from harness.lab import Lab
from harness.markdown import case_table, ratio_of, times_of
from harness.results import Case, Results, Section, Target, ratio
from harness.timing import compare, compare_with_close_pair

SHARED = "shared buffers"
OS_CACHE = "OS cache"
COLD = "cold"
NO_READ_AHEAD = "VITTER, no read-ahead"
COLD_RUNS = 9  # each needs a restart
CACHED_ROUNDS = 100


def measure(lab: Lab) -> Results:
    table = lab.usual()
    n = lab.scaled(1000)
    contenders = peers(table, n) | {
        NO_READ_AHEAD: vitter(table, n, {"effective_io_concurrency": "0"})}
    results = {}

    def cached(label: str) -> Case:
        return compare_with_close_pair(lab, label, contenders, (VITTER, NO_READ_AHEAD),
                                       CACHED_ROUNDS, seconds=1)

    lab.hold_in_shared_buffers(table)
    results[SHARED] = cached(SHARED)
    lab.hold_in_os_cache(table)
    results[OS_CACHE] = cached(OS_CACHE)
    if page_cache.can_evict(lab.server.directory):
        results[COLD] = compare(lab, COLD, contenders, seconds=4, most_runs=COLD_RUNS,
                                before_each=lambda: lab.make_cold(table))
    else:
        say("  leaving out cold runs: this file system keeps files in memory; set TMPDIR")
    return results


def tables(results: Results) -> dict[str, str]:
    return {"caches": case_table(
        "Table is in", results, times_of([VITTER, NO_READ_AHEAD, *PEERS])
        | {"Gain from read-ahead": ratio_of(NO_READ_AHEAD, VITTER)})}


SECTION = Section("caches", measure, tables, [
    Target("cold, without read-ahead ÷ with", "at least", 1.5,
           lambda r: ratio(r[COLD], NO_READ_AHEAD, VITTER)),
    Target("cached, with read-ahead ÷ without, the worse of both caches", "at most", 1.1,
           lambda r: max(ratio(r[cache], VITTER, NO_READ_AHEAD) for cache in (SHARED, OS_CACHE))),
])
