"""Batches on this computer's cores.

This process works too, so nothing waits for workers to start, and it can finish alone if they fail.
"""

from __future__ import annotations

import pickle
import time
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Future
from typing import Any, cast

from lagwise.scenarios.sweep.batches import Batch, Task, run_packed
from lagwise.scenarios.sweep.variants import Context
from lagwise.scenarios.workers.processes import WORTH_A_WORKER, most_workers, new_pool
from lagwise.study.problems import Problem
from lagwise.version import __version__

_QUEUED = 3  # batches for each worker, so that none runs dry while this process works on its own


class Local:
    def __init__(self, context: Context, workers: int | None) -> None:
        self.context, self.packed = context, pickle.dumps(context)
        self.problems: list[Problem] = []
        self._allowed = most_workers(workers)
        self._pool: Any = None
        self._started = 0

    def run(self, tasks: Mapping[int, Task], tick: Callable[[], None]) -> Iterator[tuple[int, Batch]]:
        waiting = deque(tasks)
        sent: dict[int, Future[Batch]] = {}
        spent, worked = 0.0, 0
        while waiting or sent:
            # The first batch is worked here, so the solver is compiled once and the pace is known.
            if worked and not self._pool:
                self._start(min(int(spent / worked * len(waiting) / WORTH_A_WORKER), len(waiting) - 1))
            # Towards the end the queues get shorter, so that all finish together.
            while self._pool and len(sent) < min(_QUEUED, len(waiting) - 1) * self._started:
                if future := self._send(tasks[waiting[0]]):
                    sent[waiting.popleft()] = future
            # At the end, rather than wait, take back the batch that a worker would come to last.
            number = waiting.popleft() if waiting else sent.popitem()[0]
            began = time.perf_counter()
            batch = tasks[number].work(self.context, tasks[number])
            spent, worked = spent + time.perf_counter() - began, worked + 1
            yield number, batch
            for number in [number for number, future in sent.items() if future.done()]:
                try:
                    batch = sent.pop(number).result()
                except Exception as error:  # a fault of the work itself comes again when it is done here
                    self._give_up(error)
                    waiting.append(number)
                else:
                    yield number, batch

    def close(self) -> None:
        pool, self._pool = self._pool, None
        if pool:
            pool.shutdown(wait=True, kill_workers=True)

    def _start(self, wanted: int) -> None:
        if (count := min(wanted, self._allowed)) < 1:
            return
        try:
            self._pool = new_pool(count)
            self._started = count
        except (OSError, NotImplementedError) as error:
            self._give_up(error)

    def _send(self, task: Task) -> Future[Batch] | None:
        try:
            return cast("Future[Batch]", self._pool.submit(run_packed, __version__, self.packed, pickle.dumps(task)))
        except (OSError, RuntimeError) as error:
            self._give_up(error)
            return None

    def _give_up(self, error: Exception) -> None:
        if self._allowed:
            message = f"Worker processes failed ({type(error).__name__}), so the sweep went on with one core."
            self.problems.append(Problem("note", message))
        self._allowed = 0
        self.close()
