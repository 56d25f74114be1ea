"""Another revision of the extension, in a session of its own beside the checkout's.

The two share the tables and their buffers.  Neither session loads the other's library.
"""

import subprocess
from pathlib import Path

from harness import CHECKOUT, BenchError, say
from harness.server import Server
from harness.session import Session


def find_commit(revision: str) -> str | None:
    if not (CHECKOUT / ".git").exists():
        say("Leaving out the baseline: this checkout has no git history.")
        return None
    found = subprocess.run(["git", "-C", CHECKOUT, "rev-parse", "--quiet", "--verify", "--short",
                            "--end-of-options", f"{revision}^{{commit}}"],
                           stdout=subprocess.PIPE, text=True)
    if found.returncode != 0:
        raise BenchError(f"the checkout's history has no revision {revision}")
    return found.stdout.strip()


def _build(commit: str, directory: Path) -> Path:
    say(f"Building the baseline, {commit}")
    archive = subprocess.check_output(["git", "-C", CHECKOUT, "archive", commit])
    # The server may run as another user, and has to load the library.
    if subprocess.run(["sh", "-c", 'mkdir "$0" && tar -xC "$0" && make -s -j2 -C "$0"', directory],
                      input=archive, umask=0o022).returncode != 0:
        raise BenchError(f"{commit} did not build")
    return directory / "vitter_tsm.so"


def install(server: Server, commit: str) -> Session:
    """Returns a session in which VITTER and Random Order are the commit's."""
    library = str(_build(commit, server.directory.with_name("baseline")))
    session = server.open_session({"session_preload_libraries": library,
                                   "search_path": "baseline,public"})
    symbol = server.value("SELECT prosrc FROM pg_proc WHERE proname = 'vitter'")
    session.execute("CREATE SCHEMA baseline")
    session.execute("CREATE FUNCTION baseline.vitter(internal) RETURNS tsm_handler "
                    "AS %s, %s LANGUAGE C STRICT PARALLEL RESTRICTED", library, symbol)
    return session
