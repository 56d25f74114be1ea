"""Runs the benchmark sections against the server that bench/run has started."""

import argparse
import os
import sys
import time
from contextlib import closing
from pathlib import Path

from harness import CHECKOUT, BenchError, baseline, report, say
from harness.lab import Lab
from harness.results import Record, Section, load_records, save_records
from sections import SECTIONS


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="bench/run", add_help=False, allow_abbrev=False)
    parser.add_argument("--check-arguments", action="store_true", help=argparse.SUPPRESS)
    parser.add_argument("--quick", action="store_true")
    parser.add_argument("--output", type=Path, metavar="DIRECTORY")
    parser.add_argument("--baseline", metavar="REVISION")
    parser.add_argument("sections", nargs="*", metavar="SECTION")
    arguments = parser.parse_intermixed_args()
    for name in arguments.sections:
        if name not in (section.name for section in SECTIONS):
            parser.error(f"no section is named {name}; try --help")
    return arguments


def run(sections: list[Section], quick: bool, commit: str | None, output: Path) -> None:
    results_file = output / "bench" / "results.json"
    records = load_records(results_file)
    with closing(Lab(quick, commit)) as lab:
        for number, section in enumerate(sections, 1):
            say(f"[{number}/{len(sections)}] {section.name}")
            start = time.monotonic()
            results = section.measure(lab)
            records[section.name] = Record(lab.describe(), results)
            # After each section, so that an interrupted run keeps what it has.
            save_records(results_file, records)
            report.write_pages(output, SECTIONS, records)
            if section.plot:
                section.plot(results, output / "docs" / "plots")
            if sections != SECTIONS:
                print(*section.tables(results).values(), "", sep="\n\n", end="", flush=True)
            say(f"  {section.name} took {time.monotonic() - start:.0f} s")
    print(report.targets_table(sections, records))


def main() -> None:
    arguments = parse_arguments()
    if arguments.check_arguments:
        return
    # The server's directory is removed when it stops.
    default_output = Path(os.environ["PGHOST"], "report") if arguments.quick else CHECKOUT
    output = (arguments.output or default_output).resolve()
    if arguments.quick and output == CHECKOUT:
        raise BenchError("--quick does not write to the checkout")
    wanted = [s for s in SECTIONS if s.name in arguments.sections] or SECTIONS
    commit = None
    if arguments.baseline and arguments.quick:
        say("Leaving out the baseline under --quick.")
    elif arguments.baseline:
        commit = baseline.find_commit(arguments.baseline)
    run(wanted, arguments.quick, commit, output)
    if arguments.quick:
        say("These figures come from shrunken tables and say nothing about the targets.")
    if arguments.output or not arguments.quick:
        say(f"Wrote the pages in {output / 'docs'}")


if __name__ == "__main__":
    try:
        main()
    except BenchError as error:
        sys.exit(f"bench/run: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
