"""For work that must stay in this process, as a plan's does, and is mostly the compiled search."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from lagwise.scenarios.workers.processes import cores
from lagwise.study.results import Progress

Item = TypeVar("Item")
Answer = TypeVar("Answer")

_BATCH = 16


def in_threads(
    work: Callable[[Item], Answer],
    items: Sequence[Item],
    stage: str,
    progress: Progress | None,
) -> Iterator[Answer]:
    """In order. The compiled search frees the interpreter's lock; the rest does not, so few threads help."""
    batches = [items[start : start + _BATCH] for start in range(0, len(items), _BATCH)]
    threads = min(cores(), 4, len(batches)) if len(batches) > 1 else 1
    pool = ThreadPoolExecutor(threads) if threads > 1 else None
    done = 0
    try:
        if progress:
            progress(stage, 0, len(items))
        for answers in (pool.map if pool else map)(lambda batch: [work(item) for item in batch], batches):
            done += len(answers)
            if progress:
                progress(stage, done, len(items))
            yield from answers
    finally:
        if pool:
            pool.shutdown(wait=done == len(items), cancel_futures=True)
