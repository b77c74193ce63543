"""One worker process, seen from both ends of its pipe."""

from __future__ import annotations

import logging
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any, cast

import psutil

from lagwise.study.problems import InputError

log = logging.getLogger("lagwise")

Notice = Callable[..., None]


class WorkerError(Exception):
    """The work failed through no fault of the request. The message is for the user."""


class Worker:
    """The service's end. `wait` and `call` block, so they belong in a thread; `kill` ends them."""

    def __init__(self, prepare: Callable[[], None]) -> None:
        context = multiprocessing.get_context("spawn")
        self._pipe, far_end = context.Pipe()
        # Not a daemon, since a daemon may not start a solver's process.
        self._process = context.Process(target=_work, args=(far_end, prepare), name="lagwise-worker")
        self._process.start()
        self._killed = False
        far_end.close()

    @property
    def alive(self) -> bool:
        return self._process.is_alive()

    def call(self, function: Callable[..., Any], arguments: tuple[Any, ...], progress: Notice | None) -> Any:
        with suppress(OSError):  # `wait` finds that the process has gone
            self._pipe.send((function, arguments, progress is not None))
        return self.wait(progress)

    def wait(self, progress: Notice | None = None) -> Any:
        """The next answer. The first one only says that the worker is ready."""
        while True:
            kind, value = self._receive()
            if kind == "answer":
                return value
            if kind == "error":
                raise value
            if progress:
                progress(*value)

    def kill(self) -> None:
        self._killed = True
        if self.alive and self._process.pid:
            _kill_children(self._process.pid)
            self._process.kill()

    def _receive(self) -> tuple[str, Any]:
        with suppress(EOFError, OSError):
            # A child of a dead worker may hold the pipe open, so its closing alone is no sure sign.
            while not self._pipe.poll(1) and self.alive:
                pass
            if self._pipe.poll():
                return cast("tuple[str, Any]", self._pipe.recv())
        if not self._killed:
            self._process.join(1)
            log.error("A worker stopped, with exit code %s.", self._process.exitcode)
        raise WorkerError(
            "The process that did this work stopped, perhaps for want of memory. Try again, or split the list."
        )


def _work(pipe: Any, prepare: Callable[[], None]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the service, which ends its workers
    threading.Thread(target=_end_with_parent, daemon=True).start()
    try:
        prepare()
    except Exception:
        log.exception("A worker could not warm up.")
    with suppress(EOFError, OSError):
        pipe.send(("answer", None))
        while True:
            function, arguments, reports = pipe.recv()
            options = {"progress": lambda *step: pipe.send(("progress", step))} if reports else {}
            pipe.send(_attempt(function, arguments, options))


def _attempt(function: Callable[..., Any], arguments: Any, options: dict[str, Any]) -> tuple[str, Any]:
    try:
        return "answer", function(*arguments, **options)
    except InputError as error:
        return "error", error
    except MemoryError:
        return "error", WorkerError("The service ran out of memory. Split the list, or make the sweep smaller.")
    except Exception as error:
        log.exception("Lagwise itself failed.")
        return "error", WorkerError(own_fault(error))


def own_fault(error: Exception) -> str:
    """The details may name the server's files, so they go only to its log."""
    if isinstance(error, OSError) and error.strerror:
        return f"The service could not use its files ({error.strerror.lower()}). Tell whoever runs it."
    return f"Lagwise itself failed ({type(error).__name__}). Please report this, with the service's log."


def _end_with_parent() -> None:
    """A service that is killed must leave no worker behind, writing into its runs."""
    if parent := multiprocessing.parent_process():
        parent.join()
        _kill_children(os.getpid())
        os._exit(1)


def _kill_children(pid: int) -> None:
    with suppress(psutil.Error):
        for child in psutil.Process(pid).children(recursive=True):
            with suppress(psutil.Error):
                child.kill()
