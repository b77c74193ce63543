"""This process and its workers, doing a list of jobs together.

Most of a line's work is Python, which threads cannot share. This process never waits for a worker: it does the jobs
from the far end, and any that a worker fails at, so the answers are the same with any number of workers.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from statistics import median_low
from typing import Any, Generic, TypeVar

from lagwise.scenarios.workers.processes import WORTH_A_WORKER, most_workers, new_pool
from lagwise.scenarios.workers.sending import Channel

Answer = TypeVar("Answer")

# Each takes some 200 MB, and this process cannot feed more.
_MOST_WORKERS = 5
_JOBS_TO_TIME = 4  # the first also loads the compiled code
_in_a_worker = Channel(numbers_new_ones=False)


class Sent:
    """A job on its way, which arrives as bytes. It is pickled only when a worker is about to need it."""

    def __init__(self, job: Callable[[], object], channel: Channel) -> None:
        self._job, self._channel = job, channel
        self.future: Future[bytes] | None = None
        self.taken_back = False  # a cancelled future would make loky's shutdown raise

    def __reduce__(self) -> tuple[type, tuple[bytes]]:
        return bytes, (b"" if self.taken_back else self._channel.dumps(self._job),)

    def answer(self) -> bytes:
        """Empty until it is back, and where it failed: a fault of the work itself comes again when it is done here."""
        future = self.future
        if not future or not future.done() or future.exception():
            return b""
        self.future = None
        return future.result()


class Team:
    def __init__(self, allowed: bool) -> None:
        self._allowed, self.size = allowed, 0
        self._pool: Any = None
        self.channel = Channel(numbers_new_ones=True)

    def hire(self, wanted: int) -> None:
        """Starts up to this many workers, unless there are some already."""
        if self._allowed and wanted > 0:
            self._allowed = False
            if count := min(wanted, most_workers(), _MOST_WORKERS):
                with suppress(OSError, NotImplementedError):
                    self._pool, self.size = new_pool(count), count

    def send(self, job: Callable[[], object]) -> Sent | None:
        """None where there is no worker. The job must be a module's own function, or a `partial` of one."""
        sent = Sent(job, self.channel)
        with suppress(OSError, RuntimeError):
            sent.future = self._pool.submit(_do, sent) if self._pool else None
        return sent if sent.future else None

    def close(self) -> None:
        if self._pool:
            self._pool.shutdown(wait=True, kill_workers=True)


_team: ContextVar[Team | None] = ContextVar("team", default=None)


@contextmanager
def with_workers(allowed: bool = True) -> Iterator[Team]:
    """Only within this block are workers started, and they serve all its stages."""
    team = Team(allowed)
    token = _team.set(team)
    try:
        yield team
    finally:
        _team.reset(token)
        team.close()


class Jobs(Generic[Answer]):
    """Any workers that there are start on them at once."""

    def __init__(self, jobs: Sequence[Callable[[], Answer]]) -> None:
        self._jobs, self._team = jobs, _team.get() or Team(allowed=False)
        self._sent: list[Sent | None] = []
        self._send(len(jobs))

    def finish(self, tell: Callable[[int], None] = lambda _: None) -> list[Answer]:
        """The answers, in order. `tell` is given the number of each job that is done."""
        answers: dict[int, Answer] = {}
        first, seconds = 0, []  # the first job that has not come back
        for last in reversed(range(len(self._jobs))):
            while first <= last and (content := self._returned(first)):
                answers[first] = self._team.channel.loads(content)
                tell(first)
                first += 1
            if first > last:
                break
            if content := self._returned(last, take_back=True):
                answers[last] = self._team.channel.loads(content)
            else:
                began = time.perf_counter()
                answers[last] = self._jobs[last]()
                seconds.append(time.perf_counter() - began)
            tell(last)
            if len(seconds) >= _JOBS_TO_TIME and not self._sent:
                self._team.hire(int(median_low(seconds[-_JOBS_TO_TIME:]) * last / WORTH_A_WORKER))
                self._send(last)
        return [answers[number] for number in range(len(self._jobs))]

    def _send(self, count: int) -> None:
        if count > 1 and self._team.size:
            self._sent = list(map(self._team.send, self._jobs[:count]))

    def _returned(self, number: int, take_back: bool = False) -> bytes:
        if number >= len(self._sent) or not (sent := self._sent[number]):
            return b""
        sent.taken_back = take_back
        return sent.answer()


def _do(job: bytes) -> bytes:
    return job and _in_a_worker.dumps(_in_a_worker.loads(job)())
