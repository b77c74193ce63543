"""Worker processes. They come from loky, which does not run the caller's script again as `multiprocessing` does."""

from __future__ import annotations

import gc
import multiprocessing
import os
import signal
import sys
import threading
import time
from pathlib import Path
from typing import Any

# Seconds of work in hand for each worker that is started: about what its start costs.
WORTH_A_WORKER = 1.5
_MOST_ON_WINDOWS = 60


def cores() -> int:
    """Those that this process may use, within a container's limit too."""
    from loky import cpu_count

    return int(cpu_count())


def most_workers(processes: int | None = None) -> int:
    """Beside this process, if there are to be that many in all, or else one for each core."""
    # Inside another program, such as Excel, a worker would be a second copy of that program.
    embedded = getattr(sys, "frozen", False) or not Path(sys.executable or "").name.lower().startswith(
        ("python", "pypy")
    )
    # Except on Windows, loky flushes both streams before it starts a process.
    silent = sys.platform != "win32" and any(
        not stream or getattr(stream, "closed", False) for stream in (sys.stdout, sys.stderr)
    )
    if embedded or silent or multiprocessing.current_process().daemon:  # a daemon may have no children
        return 0
    most = (processes or cores()) - 1
    return min(most, _MOST_ON_WINDOWS) if sys.platform == "win32" else most


def new_pool(count: int) -> Any:
    from loky import ProcessPoolExecutor

    one_thread = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
    return ProcessPoolExecutor(count, initializer=_prepare, initargs=(os.getpid(),), env=one_thread)


def _prepare(parent: int) -> None:
    """Ctrl-C is for the parent, which ends its workers. If the parent is killed, they end themselves."""
    gc.set_threshold(200_000, 20, 20)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()


def _end_with(parent: int) -> None:
    if sys.platform == "win32":
        import _winapi

        _winapi.WaitForSingleObject(_winapi.OpenProcess(_winapi.SYNCHRONIZE, False, parent), _winapi.INFINITE)
    else:
        while os.getppid() == parent:
            time.sleep(0.5)
    os._exit(1)
