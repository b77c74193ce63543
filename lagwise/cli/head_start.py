"""Workers for a long list start while it is still being read, since they take a second or two to be ready."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path

from lagwise.scenarios.workers.team import Team
from lagwise.thermal.jit import needs_compiling

# A file this large holds some 2,000 lines, or else it has many columns, and then the worker only stands idle.
_BYTES_FOR_A_WORKER = 60_000


def give_head_start(team: Team, file: Path) -> None:
    with suppress(OSError):  # the reader will say what is wrong
        if (wanted := file.stat().st_size // _BYTES_FOR_A_WORKER) and not needs_compiling():
            team.hire(wanted)
            for _ in range(team.size):
                team.send(_load_solver)


def _load_solver() -> None:
    from lagwise.inputs.read import read_study
    from lagwise.scenarios.run import run_study

    run_study(read_study({"Lines": [{"size": "DN50", "temperature": 5}]}, "design"))
