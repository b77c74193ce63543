"""A list's lines as jobs, in which alike lines stay together."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import TypeVar

from lagwise.optimizer.alike import likeness
from lagwise.optimizer.line import Line
from lagwise.scenarios.workers.team import Jobs
from lagwise.study.results import Progress

Item = TypeVar("Item")
Answer = TypeVar("Answer")

# A job has this many searches, or else this many lines. A short list is cut finer, since a line may take seconds.
_SEARCHES, _LINES, _FEWEST_JOBS = 40, 120, 16


def by_likeness(
    work: Callable[[Sequence[Item]], list[Answer]],
    items: Sequence[Item],
    lines: Sequence[Line],
    stage: str,
    progress: Progress | None,
) -> list[Answer]:
    """An answer for each item, which has the line in its place. `work` answers items whose lines are alike."""
    alike: dict[Hashable, list[int]] = {}
    for place, line in enumerate(lines):
        alike.setdefault(likeness(line), []).append(place)
    groups = [group[start : start + _LINES] for group in alike.values() for start in range(0, len(group), _LINES)]
    batches: list[list[list[int]]] = []
    sizes: list[int] = []
    for group in groups:
        if not batches or sizes[-1] >= _LINES or len(batches[-1]) >= min(_SEARCHES, len(groups) / _FEWEST_JOBS):
            batches.append([])
            sizes.append(0)
        batches[-1].append(group)
        sizes[-1] += len(group)
    done = 0

    def tell(number: int) -> None:
        nonlocal done
        done += sizes[number]
        if progress:
            progress(stage, done, len(items))

    if progress:
        progress(stage, 0, len(items))
    jobs = Jobs([partial(_each, work, [[items[place] for place in group] for group in batch]) for batch in batches])
    found = (answer for answers in jobs.finish(tell) for answer in answers)
    by_place = dict(zip((place for group in groups for place in group), found, strict=True))
    return [by_place[place] for place in range(len(items))]


def _each(work: Callable[[Sequence[Item]], list[Answer]], groups: Sequence[Sequence[Item]]) -> list[Answer]:
    return [answer for group in groups for answer in work(group)]
