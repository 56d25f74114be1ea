"""Reads t/planted_bugs.toml for scripts/planted-bugs, in the current directory."""

import sys
import tomllib
from pathlib import Path
from typing import NamedTuple

CATALOGUE = Path("t/planted_bugs.toml")
NOT_THE_EXTENSION = ("bench", "sampler/test", "t")


class Bug(NamedTuple):
    rule: str
    find: str
    replace: str
    tests: list[str]


def read_sources() -> dict[Path, str]:
    return {
        path: path.read_text()
        for path in sorted(Path().rglob("*.[ch]"))
        if not any(path.is_relative_to(other) for other in NOT_THE_EXTENSION)
    }


def places_of(bug: Bug, sources: dict[Path, str]) -> list[Path]:
    return [path for path, text in sources.items() for _ in range(text.count(bug.find))]


def faults_of(bug: Bug, sources: dict[Path, str]) -> list[str]:
    faults = [f"there is no {test}" for test in bug.tests if not Path(test).is_file()]
    places = places_of(bug, sources)
    if len(places) != 1:
        faults.append(" ".join([f'"{bug.find}" occurs {len(places)} times', *map(str, places)]))
    if not bug.tests:
        faults.append("it names no test")
    return faults


def list_bugs(bugs: dict[str, Bug], names: list[str]) -> None:
    """Prints each bug's name, file and tests, unless one of them is out of date."""
    sources = read_sources()
    faults = [
        f"{CATALOGUE}: {name}: {fault}"
        for name in names
        for fault in (faults_of(bugs[name], sources) if name in bugs else ["no such bug"])
    ]
    if faults:
        sys.exit("\n".join(faults))
    for name in names:
        print(name, *places_of(bugs[name], sources), *bugs[name].tests)


def plant(bug: Bug, path: Path) -> None:
    path.write_text(path.read_text().replace(bug.find, bug.replace))


def main() -> None:
    entries = tomllib.loads(CATALOGUE.read_text())
    bugs = {name: Bug(**entry) for name, entry in entries.items()}
    match sys.argv[1:]:
        case ["list", *names]:
            list_bugs(bugs, names or list(bugs))
        case ["plant", name, path]:
            plant(bugs[name], Path(path))
        case _:
            sys.exit(f"usage: {sys.argv[0]} list [NAME]... | plant NAME FILE")


if __name__ == "__main__":
    main()
