"""On a new machine, a second process compiles the search while this one reads the file and compiles the rating.

Each takes from the cache what the other has finished. If the second one fails, this one compiles all that it needs.
"""

from __future__ import annotations

import gc
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from lagwise.scenarios.workers.processes import most_workers
from lagwise.thermal.jit import needs_compiling
from lagwise.thermal.machine_code import code_folder

# In seconds. A process that hangs is not waited for longer than it would take to do its work here.
_TICK, _LONGEST_WAIT = 0.1, 90.0
# Between held faces a bare wall has no heat flow to rate, so its search starts without the rating.
_SEARCH_ALONE = {"shape": "wall", "temperature": 100, "outside temperature": 20}
_EVERY_RATING = [
    {"shape": "tank", "outer diameter": 2000, "height": 2, "temperature": 60},
    {"size": "DN50", "temperature": 60, "hold temperature": 40},
]

Wait = Callable[[Callable[[], None]], None]


@contextmanager
def compiling_search() -> Iterator[Wait]:
    """Gives a function that waits until the search is compiled, and calls its argument meanwhile."""
    process = _start()

    def wait(tick: Callable[[], None]) -> None:
        if process is None:
            return
        _compile_rating()
        for _ in range(round(_LONGEST_WAIT / _TICK)):
            with suppress(subprocess.TimeoutExpired):
                process.wait(_TICK)
                return
            tick()

    try:
        yield wait
    finally:
        if process:
            process.kill()
            process.wait()


def _start() -> subprocess.Popen[bytes] | None:
    if code_folder() is None or not needs_compiling():
        return None
    if not most_workers():
        return None
    quiet = subprocess.DEVNULL
    try:  # -P: a file in the user's folder must not be taken for a module
        return subprocess.Popen([sys.executable, "-P", "-m", __name__], stdin=quiet, stdout=quiet, stderr=quiet)
    except OSError:
        return None


def _compile_rating() -> None:
    from lagwise.inputs.read import read_study
    from lagwise.scenarios.run import run_study

    run_study(read_study({"Lines": _EVERY_RATING}, "check"))


def _compile_search() -> None:
    from lagwise.inputs.read import read_study
    from lagwise.optimizer.design import open_search
    from lagwise.optimizer.search.search import Weights

    (row,) = read_study({"Lines": [_SEARCH_ALONE]}, "design").rows
    assert row.line
    open_search(row.line).best(Weights(cost=1))


if __name__ == "__main__":
    gc.disable()
    _compile_search()
