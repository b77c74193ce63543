"""Work in batches. How it is cut depends on the input alone, so any number of workers gives one answer."""

from __future__ import annotations

import pickle
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, cast

from lagwise.scenarios.sweep.axes import Point
from lagwise.scenarios.sweep.subjects import Subject
from lagwise.scenarios.sweep.variants import Context, Setting, Variant
from lagwise.version import __version__

_FEWEST, _MOST = 16, 128  # designs in a batch
_MOST_LINES = 64


@dataclass(frozen=True)
class Batch:
    """What comes back: plain values only, so that a checkpoint needs no pickle."""

    notes: Any  # what JSON can hold
    arrays: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Task:
    work: Callable[[Context, Task], Batch]
    subjects: Sequence[Subject]
    points: Sequence[Point]
    first: int = 0  # the place of the first point among all
    given: Any = None  # what else the work needs, for each subject

    @property
    def size(self) -> int:
        return len(self.subjects) * len(self.points)

    @property
    def place(self) -> tuple[slice, list[int]]:
        """In an array of points by lines."""
        return slice(self.first, self.first + len(self.points)), [subject.index for subject in self.subjects]

    def variants(self, context: Context) -> Iterator[tuple[int, Subject, Variant]]:
        """Point by point, each with its subject's place in the batch."""
        for point in self.points:
            setting = Setting(context, point)
            for place, subject in enumerate(self.subjects):
                yield place, subject, setting.variant(subject)


def tasks_for(
    work: Callable[[Context, Task], Batch],
    subjects: Sequence[Subject],
    points: Sequence[Point],
    given: Sequence[Any] | None = None,
) -> list[Task]:
    if not subjects:
        return []
    size = min(max(len(subjects) * len(points) // 64, _FEWEST), _MOST)
    groups = -(-len(subjects) // min(size, _MOST_LINES))
    width = -(-len(subjects) // groups)
    depth = max(size // width, 1)
    cuts = [slice(start, start + width) for start in range(0, len(subjects), width)]
    parts = [(subjects[cut], given and given[cut]) for cut in cuts]
    return [
        Task(work, some, points[first : first + depth], first, theirs)
        for first in range(0, len(points), depth)
        for some, theirs in parts
    ]


def run_packed(version: str, context: bytes, task: bytes) -> Batch:
    """In a worker. The task stays packed until the version is known to match."""
    if version != __version__:
        raise RuntimeError(f"it has Lagwise {__version__}, and this computer has {version}")
    unpacked: Task = pickle.loads(task)
    return unpacked.work(_context(context), unpacked)


@lru_cache(maxsize=4)
def _context(packed: bytes) -> Context:
    """Unpacked once, so that the optimizer's tables for its materials serve every batch."""
    return cast("Context", pickle.loads(packed))
