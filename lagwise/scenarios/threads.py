"""Working through many lines on all cores, with progress."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from lagwise.optimizer.alike import likeness
from lagwise.optimizer.line import Line
from lagwise.study.results import Progress

Item = TypeVar("Item")
Answer = TypeVar("Answer")

_BATCH = 16


def cores() -> int:
    """Those that this process may use, within a container's limit too."""
    from loky import cpu_count

    return int(cpu_count())


def in_threads(
    work: Callable[[Item], Answer],
    items: Sequence[Item],
    stage: str,
    progress: Progress | None,
    threads: int | None = None,
) -> Iterator[Answer]:
    """In order. The compiled search frees the interpreter's lock; the rest does not, so few threads help."""
    batches = [items[start : start + _BATCH] for start in range(0, len(items), _BATCH)]
    threads = min(threads or min(cores(), 4), len(batches)) if len(batches) > 1 else 1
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


def once_for_alike(
    work: Callable[[Line], Answer],
    adapt: Callable[[Line, Line, Answer], Answer],
    lines: Sequence[Line],
    stage: str,
    progress: Progress | None,
    threads: int | None = None,
) -> list[Answer]:
    """`work` answers the first line of each likeness. `adapt` takes another line, that model and the model's answer."""
    firsts: dict[Hashable, int] = {}
    models = [firsts.setdefault(likeness(line), place) for place, line in enumerate(lines)]

    def after(start: int) -> Progress | None:
        return (lambda name, done, _: progress(name, start + done, len(lines))) if progress else None

    worked = in_threads(work, [lines[place] for place in firsts.values()], stage, after(0), threads)
    answers = dict(zip(firsts.values(), worked, strict=True))
    if others := [place for place in range(len(lines)) if place not in answers]:
        adapted = in_threads(
            lambda place: adapt(lines[place], lines[models[place]], answers[models[place]]),
            others,
            stage,
            after(len(firsts)),
            1,
        )
        answers.update(list(zip(others, adapted, strict=True)))
    return [answers[place] for place in range(len(lines))]
