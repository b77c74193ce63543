"""What stands behind the routes: the pools of workers, and the runs."""

from __future__ import annotations

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import Annotated, cast

from fastapi import Depends, Request

from lagwise.thermal.jit import needs_compiling
from lagwise.web import jobs
from lagwise.web.config import Config
from lagwise.web.pool import Pool
from lagwise.web.runs import Runs
from lagwise.web.store import Store


class Service:
    """Each kind of work has a pool of its own, so that slow work never holds up quick work."""

    def __init__(self, config: Config, store: Store) -> None:
        self.config = config
        queue, brief = config.queue, config.call_seconds
        self.form = Pool(jobs.warm_solver, 1, queue, brief, "Choose from fewer materials or layers.")
        self.files = Pool(jobs.warm_reader, 2, queue + config.workers, brief, "Split the file.")
        self.calls = Pool(jobs.warm_solver, 2, queue, brief, "Send long work as a file, to /api/v1/runs.")
        remedy = "Split the work, or use the command line, which has no limit."
        self._solvers = Pool(jobs.warm_solver, config.workers, queue, config.run_seconds, remedy)
        self._pools = (self.form, self.files, self.calls, self._solvers)
        self.runs = Runs(store, self.files, self._solvers, config.keep_seconds)

    @property
    def ready(self) -> bool:
        return all(pool.warm.is_set() for pool in self._pools)

    @asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        self.runs.resume()
        chores = [asyncio.create_task(work) for work in (self._warm_up(), self.runs.keep_tidy())]
        try:
            yield
        finally:
            self.runs.suspend()
            for chore in chores:
                chore.cancel()
            for pool in self._pools:
                pool.close()

    async def _warm_up(self) -> None:
        first: tuple[Pool, ...] = (self.form, self.files) if needs_compiling() else ()
        # One worker compiles the solver, and the others then load what it made.
        await asyncio.gather(*(pool.start() for pool in first))
        await asyncio.gather(*(pool.start() for pool in self._pools if pool not in first))


async def _service(request: Request) -> Service:
    return cast("Service", request.app.state.service)


TheService = Annotated[Service, Depends(_service)]
