"""The life of a run: accepted, queued, run, kept for a time, and taken up again after a restart."""

from __future__ import annotations

import asyncio
import sqlite3
import time
from collections.abc import Iterable
from datetime import UTC, datetime
from typing import Any, BinaryIO

from lagwise.reports.document import problem_document
from lagwise.study.problems import InputError, Problem
from lagwise.web import jobs
from lagwise.web.order import Order
from lagwise.web.pool import BusyError, Pool
from lagwise.web.store import Run, Status, Store, remove
from lagwise.web.worker import WorkerError, log, own_fault

# A run that was under way at two stops may be what brings the service down.
_MOST_ATTEMPTS = 2
_TIDY_SECONDS = 600


class Runs:
    def __init__(self, store: Store, readers: Pool, solvers: Pool, keep_seconds: float) -> None:
        self.store = store
        self._readers, self._solvers, self._keep_seconds = readers, solvers, keep_seconds
        self._arriving = 0
        self._active: dict[str, tuple[Run, asyncio.Task[None]]] = {}
        self._progress: dict[str, dict[str, Any]] = {}

    async def accept(self, order: Order, upload: BinaryIO, earlier: BinaryIO | None = None) -> Run:
        """The file is read first, so that an unusable one is refused and never becomes a run."""
        if self._arriving + len(self._active) >= self._solvers.capacity:
            raise BusyError
        self._arriving += 1
        try:
            with self.store.scratch() as folder:
                await order.receive(upload, folder)
                if earlier:
                    await order.receive(earlier, folder, old=True)
                await self._readers.submit(jobs.require_readable, order, folder)
                run = Run(order, folder.name)
                self._queue(run)
        finally:
            self._arriving -= 1
        return run

    def find(self, run_id: str) -> Run | None:
        return self._active[run_id][0] if run_id in self._active else self.store.find(run_id)

    def cancel(self, run: Run) -> None:
        """A run that has ended stays as it is."""
        if run.id in self._active:
            self._active[run.id][1].cancel()
            self._end(run, "cancelled")

    def document(self, run: Run) -> dict[str, Any]:
        links = {kind: f"/api/v1/runs/{run.id}/result.{kind}" for kind in jobs.RESULT_KINDS}
        if run.order.fill and jobs.filled_in(self.store.folder(run)):
            links["filled"] = f"/api/v1/runs/{run.id}/filled"
        return {
            "id": run.id,
            "command": run.order.command,
            "file": run.order.name,
            "status": run.status,
            "progress": self._progress.get(run.id),
            "ok": run.ok,
            "problems": run.problems,
            "downloads": links if run.status == "done" else None,
            "created": _moment(run.created),
            "expires": None if run.expires is None else _moment(run.expires),
        }

    def resume(self) -> None:
        for run in self.store.unfinished():
            if run.attempts < _MOST_ATTEMPTS:
                self._queue(run)
            else:
                self._fail(run, "The service stopped twice during this run. Send the file again.")

    def suspend(self) -> None:
        """The index keeps these as unfinished, for `resume`."""
        for _, task in self._active.values():
            task.cancel()

    async def keep_tidy(self) -> None:
        while True:
            try:
                for folder in self.store.forget_expired():
                    await asyncio.to_thread(remove, folder)
            except (OSError, sqlite3.Error):
                log.exception("Old runs could not be removed.")
            await asyncio.sleep(min(_TIDY_SECONDS, self._keep_seconds))

    def _queue(self, run: Run) -> None:
        run.status = "queued"
        self.store.save(run)
        self._active[run.id] = run, asyncio.create_task(self._carry_out(run))

    async def _carry_out(self, run: Run) -> None:
        steps: dict[str, Any] = {"stage": "Reading the file", "done": 0, "total": 0}

        def started() -> None:
            run.status, run.attempts = "running", run.attempts + 1
            self._progress[run.id] = steps
            self.store.save(run)

        def progress(stage: str, done: int, total: int) -> None:
            steps.update(stage=stage, done=int(done), total=int(total))

        try:
            work = (run.order, self.store.folder(run), self._solvers.seconds)
            run.ok, problems = await self._solvers.run(jobs.run_file, *work, started=started, progress=progress)
        except InputError as error:
            self._end(run, "failed", error.problems)
        except WorkerError as error:
            self._fail(run, str(error))
        except Exception as error:
            log.exception("A run could not be carried out.")
            self._fail(run, own_fault(error))
        else:
            self._end(run, "done", problems)

    def _fail(self, run: Run, message: str) -> None:
        self._end(run, "failed", [Problem("error", message)])

    def _end(self, run: Run, status: Status, problems: Iterable[Problem] = ()) -> None:
        run.status, run.expires = status, time.time() + self._keep_seconds
        run.problems = [problem_document(problem) for problem in problems]
        self._progress.pop(run.id, None)
        self.store.save(run)  # if the disk is full, the run stays in memory, and its user still sees it end
        self._active.pop(run.id, None)


def _moment(seconds: float) -> str:
    return datetime.fromtimestamp(seconds, UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
