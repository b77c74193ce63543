"""Running a plan's searches: in parallel, with progress, and within its limits of time and work."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Protocol, TypeVar

from lagwise.optimizer.plant.pool import Stopped

Item = TypeVar("Item")
Answer = TypeVar("Answer")

OUT_OF_TIME = "the time limit was reached"
_FIRST_BATCH, _LARGEST_BATCH = 4, 128


class Mapper(Protocol):
    """Like `map`: the answers come in the order of the items."""

    def __call__(self, work: Callable[[Item], Answer], items: Sequence[Item]) -> Iterable[Answer]: ...


def _serial_map(work: Callable[[Item], Answer], items: Sequence[Item]) -> Iterable[Answer]:
    return map(work, items)


@dataclass
class RunControl:
    """How the work is run, shown and cut short."""

    deadline: float = math.inf  # on the monotonic clock
    searches_left: float = math.inf  # how many more may be made
    stage: str = "Planning"
    progress: Callable[[str, int, int], None] | None = None
    parallel_map: Mapper = _serial_map

    def seconds_left(self) -> float:
        """Raises `Stopped` where there are none."""
        left = self.deadline - time.monotonic()
        if left <= 0:
            raise Stopped(OUT_OF_TIME)
        return left

    def in_batches(self, work: Callable[[Item], Answer], items: Sequence[Item]) -> Iterator[tuple[Item, Answer]]:
        """In growing batches, each finished before it is given out, so the caller may leave at any point."""

        def attempt(item: Item) -> Answer | Stopped:
            try:
                self.seconds_left()
                return work(item)
            except Stopped as stop:
                return stop

        done, size = 0, _FIRST_BATCH
        while done < len(items):
            if self.progress:
                self.progress(self.stage, done, len(items))
            if self.searches_left <= 0:
                raise Stopped("the allowance of searches was used up")
            batch = items[done : done + size]
            self.searches_left -= len(batch)
            for item, answer in zip(batch, list(self.parallel_map(attempt, batch)), strict=True):
                if isinstance(answer, Stopped):
                    raise answer
                yield item, answer
            done, size = done + size, min(2 * size, _LARGEST_BATCH)
