"""The same batches on the workers of a Dask scheduler."""

from __future__ import annotations

import pickle
import time
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from typing import Any, cast

from lagwise.scenarios.sweep.batches import Batch, Task, run_packed
from lagwise.scenarios.sweep.variants import Context
from lagwise.study.problems import InputError, Problem
from lagwise.version import __version__

# In seconds.
CONNECT_WITHIN = 10.0
WITHOUT_WORKERS = 60.0
_LOOK_EVERY = 1.0
_QUEUED = 3  # batches for each of the cluster's threads


class Cluster:
    def __init__(self, context: Context, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError(
                'A scheduler needs Dask, which is not installed. Install it with: pip install "lagwise[cluster]"'
            ) from None
        self.address, self.packed = address, pickle.dumps(context)
        self.problems: list[Problem] = []
        try:
            self.client = Client(address, timeout=CONNECT_WITHIN, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            cause = str(error).partition("\n")[0] or type(error).__name__
            raise InputError(
                f"No Dask scheduler answers at {address} ({cause}). Start one with "
                "'dask scheduler' and give the address that it prints, or leave out --scheduler."
            ) from None

    def run(self, tasks: Mapping[int, Task], tick: Callable[[], None]) -> Iterator[tuple[int, Batch]]:
        waiting = deque(tasks)
        sent: dict[int, Any] = {}
        threads, looked, staffed = 0, -_LOOK_EVERY, time.monotonic()
        while waiting or sent:
            if (now := time.monotonic()) >= looked + _LOOK_EVERY:
                threads, looked = self._ask(lambda: sum(self.client.nthreads().values())), now
                staffed = now if threads else staffed
                if now - staffed > WITHOUT_WORKERS:
                    raise InputError(
                        f"The scheduler at {self.address} has no workers. Start some with 'dask worker "
                        f"{self.address} --nthreads 1 --nworkers -1', and run the sweep again."
                    )
                tick()
            while waiting and len(sent) < _QUEUED * threads:
                arguments = __version__, self.packed, pickle.dumps(tasks[waiting[0]])
                sent[waiting.popleft()] = self._ask(self.client.submit, run_packed, *arguments, pure=False)
            finished = [number for number, future in sent.items() if future.done()]
            for number in finished:
                # None: its worker has gone since, and another is doing the batch again.
                if batch := self._ask(_result, sent[number]):
                    del sent[number]
                    yield number, batch
            if not finished:
                time.sleep(0.01)

    def close(self) -> None:
        """The scheduler drops a client's work when it leaves."""
        with suppress(OSError):
            self.client.close()

    def _ask(self, call: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
        try:
            return call(*arguments, **options)
        except Exception as error:
            raise InputError(
                f"The cluster at {self.address} could not finish the sweep ({type(error).__name__}: {error}). "
                f"Check that the scheduler and each worker are running and have Lagwise {__version__}. "
                "Then run the sweep again."
            ) from error


def _result(future: Any) -> Batch | None:
    try:
        return cast("Batch", future.result(timeout=_LOOK_EVERY))
    except TimeoutError:
        return None
