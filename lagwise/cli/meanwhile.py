"""Work that goes on beside the main thread's."""

from __future__ import annotations

import multiprocessing
import os
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager, suppress

from lagwise.scenarios.threads import cores
from lagwise.scenarios.workers import prepare_worker

Job = Callable[[], str]

_MOST_WORKERS = 4
_jobs: Sequence[Job] = ()  # a forked process finds them here, so nothing has to be sent to it


@contextmanager
def meanwhile(jobs: Sequence[Job]) -> Iterator[Iterator[str]]:
    """Starts the jobs, and gives their answers in order. One that failed to run elsewhere is done here."""
    global _jobs
    _jobs, pool = jobs, None
    futures: list[Future[str]] = []
    with suppress(OSError, NotImplementedError, BrokenExecutor):
        if len(jobs) > 2 and cores() > 1:
            pool = _pool()
            futures = [pool.submit(_do, number) for number in range(len(jobs))]

    def answer(number: int) -> str:
        with suppress(BrokenExecutor):
            if futures:
                return futures[number].result()
        return jobs[number]()

    try:
        yield map(answer, range(len(jobs)))
    finally:
        if pool:
            pool.shutdown(cancel_futures=True)
        _jobs = ()


def _pool() -> Executor:
    """To send a study's results to a new process takes about as long as the jobs do, so only a fork is of use.

    Windows has none, and it is not safe on macOS or among threads. A thread shares only the compiled work.
    """
    if sys.platform != "linux" or threading.active_count() > 1:
        return ThreadPoolExecutor(1)
    fork = multiprocessing.get_context("fork")
    return ProcessPoolExecutor(min(cores(), _MOST_WORKERS), fork, prepare_worker, (os.getpid(),))


def _do(number: int) -> str:
    return _jobs[number]()
