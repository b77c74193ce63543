"""A bounded pool of worker processes. Unlike the standard library's, it can end one job and keep the rest."""

from __future__ import annotations

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any, TypeVar, cast

from lagwise.study.problems import InputError
from lagwise.web.config import duration
from lagwise.web.worker import Notice, Worker, WorkerError

Answer = TypeVar("Answer")


class BusyError(Exception):
    """The queue is full."""


class Pool:
    """One worker is kept warm, and the others start when they are first needed. Jobs run in order."""

    def __init__(self, prepare: Callable[[], None], size: int, queue: int, seconds: float, remedy: str = "") -> None:
        self.capacity = size + queue
        self.warm = asyncio.Event()
        self._prepare, self.seconds, self._remedy = prepare, seconds, remedy
        self._places = asyncio.Semaphore(size)
        self._threads = ThreadPoolExecutor(size + 1)
        self._workers: set[Worker] = set()
        self._idle: list[Worker] = []
        self._starting: set[Worker] = set()
        self._jobs = 0
        self._closed = False

    async def start(self) -> None:
        with suppress(WorkerError):  # the first job tries again, and tells its user
            self._idle.append(await self._take())
        self.warm.set()

    def close(self) -> None:
        self._closed = True
        for worker in self._workers:
            worker.kill()
        self._threads.shutdown()

    async def submit(self, function: Callable[..., Answer], *arguments: Any) -> Answer:
        """As `run`, but raises BusyError where too many are waiting."""
        if self._jobs >= self.capacity:
            raise BusyError
        return await self.run(function, *arguments)

    async def run(
        self,
        function: Callable[..., Answer],
        *arguments: Any,
        started: Notice | None = None,
        progress: Notice | None = None,
    ) -> Answer:
        """Cancelling this ends the job's process. Raises InputError or WorkerError."""
        self._jobs += 1
        try:
            await self.warm.wait()
            async with self._places:
                worker = await self._take()
                return cast("Answer", await self._call(worker, function, arguments, started, progress))
        except TimeoutError:
            limit = duration(self.seconds)
            raise InputError(f"The work was stopped at the time limit of {limit}. {self._remedy}") from None
        finally:
            self._jobs -= 1

    async def _call(
        self, worker: Worker, function: Any, arguments: Any, started: Notice | None, progress: Notice | None
    ) -> Any:
        try:
            if started:
                started()
            async with asyncio.timeout(self.seconds):
                answer = await self._in_thread(worker.call, function, arguments, progress)
        except InputError:
            self._idle.append(worker)
            raise
        except BaseException:
            self._discard(worker)
            if not self._closed:  # its successor warms up meanwhile
                self._idle.insert(0, self._spawn())
            raise
        self._idle.append(worker)
        return answer

    async def _take(self) -> Worker:
        while self._idle and not self._idle[-1].alive:
            self._discard(self._idle.pop())
        worker = self._idle.pop() if self._idle else self._spawn()
        if worker in self._starting:
            try:
                await self._in_thread(worker.wait)
            except BaseException:
                self._discard(worker)
                raise
            self._starting.remove(worker)
        return worker

    def _spawn(self) -> Worker:
        if self._closed:
            raise WorkerError("The service is stopping. Try again when it is back.")
        worker = Worker(self._prepare)
        self._workers.add(worker)
        self._starting.add(worker)
        return worker

    def _discard(self, worker: Worker) -> None:
        worker.kill()
        self._workers.discard(worker)
        self._starting.discard(worker)

    async def _in_thread(self, function: Callable[..., Any], *arguments: Any) -> Any:
        return await asyncio.get_running_loop().run_in_executor(self._threads, function, *arguments)
