"""Progress on standard error: a bar on a terminal, and a line now and then in a log."""

from __future__ import annotations

import time
from collections.abc import Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, TextColumn, TimeElapsedColumn
from rich.progress import Progress as Bar

from lagwise.cli.console import tell
from lagwise.study.results import Progress

# In seconds. Quick work shows nothing at all.
_BAR_DELAY = 1.0
_BAR_STEP = 0.1
_LOG_STEP = 10.0


@contextmanager
def shown_progress() -> Iterator[Progress]:
    console = Console(stderr=True)
    columns = TextColumn("{task.description}", markup=False), BarColumn(), TextColumn("{task.fields[count]}")
    # No thread redraws it: worker processes may be forked while it shows.
    bar = Bar(*columns, TimeElapsedColumn(), console=console, transient=True, auto_refresh=False)
    task = bar.add_task("", count="")
    due = time.monotonic() + (_BAR_DELAY if console.is_terminal else _LOG_STEP)

    def report(stage: str, done: int, total: int) -> None:
        nonlocal due
        if time.monotonic() < due:
            return
        due = time.monotonic() + (_BAR_STEP if console.is_terminal else _LOG_STEP)
        count = f"{done:,} of {total:,}" if total else ""
        if console.is_terminal:
            bar.tasks[0].total = total or None  # with none, the bar only shows that work goes on
            bar.update(task, description=stage, completed=done, count=count)
            bar.start()
            bar.refresh()
        else:
            tell(f"{stage}: {count or 'still at work'}")

    try:
        yield report
    finally:
        if bar.live.is_started:
            bar.stop()
